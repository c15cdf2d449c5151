// What a file's name says to Sprockets: its stem, and what it compiles to.
import { guessContentType } from "../../assets/common_types.ts";
import type { BuildContext } from "../../pipeline/interface/mod.ts";
import { railsExtensionOf, withoutErb } from "../../sources/erb.ts";
import { extensionOf } from "../../sources/paths.ts";
import type { Kind } from "./header.ts";

/** The content type and the plain extension of each kind. */
export const KINDS: Readonly<
  Record<Kind, { type: string; extension: string }>
> = {
  script: { type: "text/javascript", extension: ".js" },
  stylesheet: { type: "text/css", extension: ".css" },
};

/** Both kinds, in the order in which they are tried. */
export const KIND_NAMES: readonly Kind[] = ["script", "stylesheet"];

/**
 * Whether the file at `path` is a script or a stylesheet. A file that Rails would
 * compile counts even if no delegate does, so that it is reported, not skipped.
 */
export function kindOfFile(
  context: BuildContext,
  path: string,
): Kind | undefined {
  const type = context.find(path, path)?.contentType;
  if (type) return KIND_NAMES.find((kind) => KINDS[kind].type === type);

  const extension = railsExtensionOf(path);
  return KIND_NAMES.find((kind) => KINDS[kind].extension === extension);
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
    if (kind && KINDS[kind].extension === extension) return true;
    const actual = extensionOf(withoutErb(path));
    return actual.replace(".jpeg", ".jpg") ===
      extension.replace(".jpeg", ".jpg");
  }

  const type = kind ? KINDS[kind].type : contentTypeOf(context, path);
  const pattern = wanted
    .replace("application/javascript", KINDS.script.type)
    .split("/");
  return type.split("/").every((part, index) =>
    pattern[index] === "*" || pattern[index] === part
  );
}

function contentTypeOf(context: BuildContext, path: string): string {
  return context.find(path, path)?.contentType ??
    guessContentType(withoutErb(path));
}
