// What a file's name says to Sprockets: its stem, and what it compiles to.
import { guessContentType } from "../../assets/common_types.ts";
import type { BuildContext } from "../../pipeline/interface/mod.ts";
import { withoutErb } from "../../sources/erb.ts";
import { extensionOf } from "../../sources/paths.ts";
import type { Kind } from "./header.ts";

/** The content type and the plain extension of each kind. */
export const KINDS: Readonly<
  Record<Kind, { type: string; extension: string }>
> = {
  script: { type: "text/javascript", extension: ".js" },
  stylesheet: { type: "text/css", extension: ".css" },
};

/** What Rails apps compile. One with no delegate must not be passed over. */
const COMPILED: Readonly<Record<Kind, RegExp>> = {
  script:
    /\.(?:js|coffee|litcoffee|cjsx|es6|eco|ejs|hbs|handlebars|hamlc|mustache|jst\.\w+)$/i,
  stylesheet: /\.(?:css|s[ac]ss|less|styl)$/i,
};

/** The kind of asset that the file at `path` is or would be, if either. */
export function kindOfFile(
  context: BuildContext,
  path: string,
): Kind | undefined {
  const type = context.find(path, path)?.contentType;
  return (["script", "stylesheet"] as const).find((kind) =>
    type ? type === KINDS[kind].type : COMPILED[kind].test(withoutErb(path))
  );
}

/** `path` without its extensions: `/a.min` for `/a.min.js` or `/a.min.js.coffee.erb`. */
export function stemOf(path: string): string {
  return withoutErb(path)
    .replace(/\.(?:js|css)$|(?:\.(?:js|css|jst))?\.[^./]+$/i, "");
}

/** Whether the file at `path` is of a type, given as `.js`, `js` or `image/*`. */
export function hasType(
  context: BuildContext,
  path: string,
  wanted: string,
): boolean {
  const kind = kindOfFile(context, path);
  if (!wanted.includes("/")) {
    const extension = wanted.replace(/^\.?/, ".");
    return extensionOf(withoutErb(path)).replace(".jpeg", ".jpg") ===
        extension.replace(".jpeg", ".jpg") ||
      kind !== undefined && KINDS[kind].extension === extension;
  }

  const type = kind
    ? KINDS[kind].type
    : context.find(path, path)?.contentType ??
      guessContentType(withoutErb(path));
  const pattern = wanted.replace("application/javascript", KINDS.script.type)
    .split("/");
  return type.split("/").every((part, index) =>
    pattern[index] === "*" || pattern[index] === part
  );
}
