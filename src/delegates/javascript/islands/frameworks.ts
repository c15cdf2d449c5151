// The frameworks that islands can be written in. Supporting another takes only
// an entry here.
import { browserCode } from "../../../browser_code/mod.ts";
import { ISLANDS_FOLDER, LOADER_PATH } from "../../../islands/paths.ts";
import type { BuildOptions } from "../../../options.ts";

/** The two modules that render the components of a framework. */
interface Framework {
  /** Its default export is a `Renderer`; see browser/islands/renderers.ts. */
  browser(options: BuildOptions): string;
  /**
   * Its default export takes a component, props and a prefix for ids, and
   * returns HTML.
   */
  server(): string;
}

/** The frameworks, by the name of the package that their components import. */
export const FRAMEWORKS: Readonly<Record<string, Framework>> = {
  react: {
    browser: ({ dev }) =>
      `import { createElement, startTransition } from "react";
import { createRoot, hydrateRoot } from "react-dom/client";
${browserCode("reactRenderer")}
export default reactRenderer({ createElement, startTransition, createRoot, hydrateRoot }, ${dev});
`,
    server: () =>
      `import { createElement } from "react";
import { renderToString } from "react-dom/server";
export default (component, props, identifierPrefix) =>
  renderToString(createElement(component, props), { identifierPrefix });
`,
  },
  preact: {
    browser: () =>
      `import { createElement, hydrate, render } from "preact";
${browserCode("preactRenderer")}
export default preactRenderer({ createElement, hydrate, render });
`,
    server: () =>
      `import { createElement } from "preact";
import { renderToString } from "preact-render-to-string";
${browserCode("PreactIds")}
export default (component, props, prefix) =>
  renderToString(
    createElement(PreactIds, { counter: [prefix, 0] }, createElement(component, props)),
  );
`,
  },
};

/** The logical paths of the modules of the framework `name`. */
export function renderersOf(name: string): Record<keyof Framework, string> {
  const stem = `${ISLANDS_FOLDER}/${name}`;
  return { browser: `${stem}-renderer.js`, server: `${stem}-server.js` };
}

/** The code of the loader, the script that starts islands in the browser. */
export function writeLoader(): string {
  return `${browserCode("defineIslands")}defineIslands();\n`;
}

/** The loader and the modules of each framework, for a delegate's `provides`. */
export const ISLAND_SCRIPTS: Readonly<
  Record<string, (options: BuildOptions) => string>
> = {
  [LOADER_PATH]: writeLoader,
  ...Object.fromEntries(
    Object.entries(FRAMEWORKS).flatMap(([name, { browser, server }]) => [
      [renderersOf(name).browser, browser],
      [renderersOf(name).server, server],
    ]),
  ),
};
