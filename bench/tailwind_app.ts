import { range } from "../tests/support/random.ts";
import type { reactApp } from "./react_app.ts";

const SPACES = "0 1 2 3 4 5 6 8 10 12";
const HUES = "slate red amber emerald sky violet";

/** An element takes one class of each group. There are 384 in all. */
const GROUPS = {
  section: [
    classes("p px py mt mb gap", SPACES),
    classes("bg", HUES, "50 100 200"),
    classes("dark:bg dark:border", HUES, "800 900"),
    classes("rounded shadow", "xs sm md lg xl 2xl"),
    classes("sm:p md:px lg:py md:gap", SPACES),
  ],
  h2: [
    classes("text md:text", "xs sm base lg xl 2xl 3xl"),
    classes("font", "light normal medium semibold bold mono"),
    classes("text dark:text", HUES, "400 500 600 700"),
  ],
  button: [
    classes("h min-w ml mr", SPACES),
    classes("bg hover:bg", HUES, "500 600 700/90"),
    classes("border focus-visible:ring", HUES, "300 400 500/50"),
    classes("opacity disabled:opacity duration", "50 75 100"),
    classes("transition", "all colors opacity shadow transform"),
    classes("hover:scale active:scale", "95 100 105"),
    classes("size w md:w", SPACES),
  ],
};

/** Each way to join one word of each list. */
function classes(...lists: string[]): string[] {
  return lists.map((list) => list.split(" ")).reduce((starts, words) =>
    starts.flatMap((start) => words.map((word) => `${start}-${word}`))
  );
}

/** Gives the React app Tailwind, as its guide for Vite does, and classes. */
export function addTailwind(
  root: ReturnType<typeof reactApp>,
  components: number,
): void {
  root.write({
    ".gitignore": root.read("_gitignore"),
    "src/index.css": '@import "tailwindcss";\n',
    "vite.config.ts": `import tailwindcss from "@tailwindcss/vite";\n${
      root.read("vite.config.ts").replace("react()", "react(), tailwindcss()")
    }`,
  });
  for (const n of range(components)) {
    const pick = (groups: string[][]) =>
      groups.map((group) => group[n % group.length]).join(" ");
    const file = `src/components/Card${n}.tsx`;
    root.write({
      [file]: root.read(file)
        .replace('className="', `className="${pick(GROUPS.section)} `)
        .replace("<h2", `<h2 className="${pick(GROUPS.h2)}"`)
        .replace("<button", `<button className="${pick(GROUPS.button)}"`),
    });
  }
}
