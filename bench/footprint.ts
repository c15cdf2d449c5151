import { range } from "../tests/support/random.ts";
import { folder } from "../tests/support/site.ts";
import { COLLECTING_RUNTIMES, program, report, resultOf } from "./support.ts";

/** 25 rules, in about 2.8 kB. */
function stylesheet(n: number): string {
  return range(25).map((rule) => {
    const color = ((n * 977 + rule * 131) % 4096).toString(16).padStart(3, "0");
    return `.card-${n} .part-${rule} {
  margin: ${rule}px ${n % 40}px;
  color: #${color};
  border: 1px solid currentColor;
  display: flex;
}

`;
  }).join("");
}

export async function footprint(): Promise<void> {
  console.log(
    "Live memory after a build of 5,000 stylesheets, against what is served",
  );
  using root = folder(Object.fromEntries(
    range(5000).map((n) => [`${n % 50}/card-${n}.css`, stylesheet(n)]),
  ));

  for (const [name, runtime] of Object.entries(COLLECTING_RUNTIMES)) {
    for (const minify of [false, true]) {
      const { added, served } = await resultOf(
        [
          ...runtime,
          program("footprint.ts"),
          root.dir,
          JSON.stringify({ minify }),
        ],
      );
      report(`Added on ${name}${minify ? ", minified" : ""}`, added, {
        unit: "MB",
        base: served,
        bar: ["≤", 3],
      });
    }
  }
}
