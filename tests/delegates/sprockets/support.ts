import * as fs from "node:fs";
import { Darkroom, delegates } from "../../../mod.ts";
import { folder, quietly, site } from "../../support/site.ts";

/** A site under the option, with the files of `site`. */
export function rails(files, options = {}) {
  return site(files, { sprockets: true, ...options });
}

/** Scripts that log their own names, each after the header that is given for it. */
export function scripts(headers) {
  return Object.fromEntries(
    Object.entries(headers).map(([name, directives]) => [
      name,
      directives.split(";").filter(Boolean).map((each) =>
        `//= ${each.trim()}\n`
      ).join("") +
      `log(${JSON.stringify(name.replace(/\.js$/, ""))})`,
    ]),
  );
}

/** A stand-in for CoffeeScript, whose comments it drops: `log "a"`. */
export function registerCoffee(darkroom) {
  darkroom.register(".coffee", {
    extension: ".js",
    compile: {
      delegate: delegates.javascript,
      handler: ({ content }) =>
        [...content.matchAll(/^log (.*)/gm)].map(([, text]) => `log(${text});`)
          .join("\n"),
    },
  });
}

/** A built instance with several load paths; bind it with `await using`. */
export async function app(loadPaths, files, { setUp, ...options } = {}) {
  const root = folder(files);
  for (const path of loadPaths) {
    fs.mkdirSync(root.path(path), { recursive: true });
  }
  const darkroom = new Darkroom(loadPaths.map((path) => root.path(path)), {
    sprockets: true,
    minProcessInterval: 0,
    onError() {},
    ...options,
  });
  setUp?.(darkroom);
  await quietly(() => darkroom.process());
  return {
    root,
    darkroom,
    text: (path) => darkroom.asset(darkroom.assetPath(path)).text,
    problems: () =>
      [...darkroom.errors, ...darkroom.warnings].map(({ message }) => message),
    async [Symbol.asyncDispose]() {
      await darkroom.close();
      root[Symbol.dispose]();
    },
  };
}
