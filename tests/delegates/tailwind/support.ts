import { join } from "node:path";
import { run } from "../../support/programs.ts";
import { packages, ROOT } from "../../support/site.ts";

export const IMPORT = '@import "tailwindcss";\n';

/** A project around the load path of a site, with Tailwind installed. */
export const PROJECT = {
  "../package.json": "{}",
  ...packages("tailwindcss", "@tailwindcss/typography", "daisyui"),
};

/** What Tailwind's own command line makes of a stylesheet of a site. */
export function fromCommandLine(s, path) {
  const cli = join(ROOT, "node_modules/@tailwindcss/cli/dist/index.mjs");
  return run(["node", cli, "--input", `assets/${path}`], { cwd: s.root.dir });
}

/** Those of `names` that the stylesheet of a site has a rule for. */
export function classesIn(s, names, path = "app.css") {
  const css = s.text(path).replaceAll("\\", "");
  return names.filter((name) => css.includes(`.${name} {`));
}
