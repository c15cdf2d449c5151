// Translates between logical paths and the ids that plugins use. An id is a
// file's absolute path, or a name that a plugin made up.
import { realPath } from "../../platform/files.ts";
import { dirname, isWithin } from "../../platform/paths.ts";
import { extensionOf, logicalPath, sectionPath } from "../../sources/paths.ts";
import { quickHash } from "../../text/quick_hash.ts";
import type { Language } from "../registry/language.ts";
import type { Run } from "../run.ts";

/** A module as plugins know it. */
export interface Identity {
  readonly id: string;
  /** The logical path of the file that the id starts with, if there is one. */
  readonly host: string | undefined;
}

/** The extension for each `moduleType` that a hook may return. */
const EXTENSIONS: Readonly<Record<string, string>> = {
  js: ".js",
  jsx: ".jsx",
  ts: ".ts",
  tsx: ".tsx",
  css: ".css",
};

/** Whether scripts import files of `language` as code, and not as values. */
export function isCode(language: Language | undefined): language is Language {
  return language !== undefined && !language.isVerbatim &&
    /^text\/(?:javascript|css)$/.test(language.contentType);
}

/** `id` with or without its query: whichever ends like a script or a stylesheet. */
function codeNameOf(id: string, { registry }: Run): string | undefined {
  // A query may end in an extension of its own, as in "x.tsx?lang.css".
  return [id, withoutQuery(id)].find((name) =>
    isCode(registry.languageOf(name))
  );
}

/** Whether the module `id` has a language that compiles to another. */
export function isCompiled(id: string, run: Run): boolean {
  const name = codeNameOf(id, run);
  return name !== undefined &&
    run.registry.languageOf(name)!.next !== undefined;
}

/** The `moduleType` that Rolldown would infer from `id`. */
export function moduleTypeOf(id: string, run: Run): string {
  const extension = extensionOf(codeNameOf(id, run) ?? withoutQuery(id));
  return extension.slice(1).replace(/^[cm](?=[jt]s$)/, "") || "js";
}

/** The logical path for a module that a plugin made. It is the same on any machine. */
export function virtualPathOf(
  { id, host }: Identity,
  { moduleType, run }: { moduleType?: string | undefined; run: Run },
): string {
  const portableId = withoutLocalFolders(id, run);
  const extension = EXTENSIONS[moduleType ?? ""] ?? codeExtensionOf(id, run);

  if (host !== undefined) {
    const query = /\?.*/s.exec(portableId)?.[0];
    return sectionPath(host, (query ? shortHash(query) : "plugin") + extension);
  }

  // An id that looks like a file stays in that folder, for its relative imports.
  const path = pathInLoadPaths(withoutQuery(id).replace("\0", ""), run);
  const folder = path?.slice(0, path.lastIndexOf("/")) ?? "/~virtual";
  const words = portableId.replace(/\.\w+$/, "").match(/[a-z\d]+/gi) ?? [];
  const name = [...words.slice(-3), shortHash(portableId)].join("-");
  return `${folder}/${name}${extension}`;
}

/** The logical path that `file` has or would have, if it lies in a load path. */
export function pathInLoadPaths(
  file: string,
  { settings }: Run,
): string | undefined {
  const folder = settings.loadPaths
    .flatMap((loadPath) => [loadPath, realPath(loadPath)])
    .find((loadPath) => isWithin(file, loadPath));
  return folder && logicalPath(file.slice(folder.length).replaceAll("\\", "/"));
}

/** An id without its `?query`. */
export function withoutQuery(id: string): string {
  return id.replace(/\?.*/s, "");
}

/** Removes from `id` the folders that differ from one machine to another. */
function withoutLocalFolders(id: string, run: Run): string {
  const { loadPaths, workingDirectory } = run.settings;
  const projects = run.inventory.resolver.projectFolders();

  let portableId = id;
  for (const folder of [...loadPaths, ...projects, workingDirectory]) {
    const isRoot = dirname(folder) === folder;
    if (!isRoot) portableId = portableId.replaceAll(folder, "");
  }
  return portableId.replaceAll("\\", "/");
}

/** The extension of a script's or stylesheet's id, with the ".module" of a CSS Module. */
function codeExtensionOf(id: string, run: Run): string {
  const name = codeNameOf(id, run) ?? "";
  return /(?:\.module(?=\.s?css$))?\.\w+$/.exec(name)?.[0] ?? ".js";
}

function shortHash(text: string): string {
  return quickHash(text).slice(0, 8);
}
