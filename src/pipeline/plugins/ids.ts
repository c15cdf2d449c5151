// Plugins know a module by an id: its file's absolute path, or a name of theirs.
import { dirname, isWithin, realPath } from "../../platform/files.ts";
import { extensionOf, logicalPath, sectionPath } from "../../sources/paths.ts";
import { quickHash } from "../../text/quick_hash.ts";
import type { Language } from "../registry/registry.ts";
import type { Run } from "../run.ts";

/** A module as plugins know it. */
export interface Identity {
  readonly id: string;
  /** The logical path of the file that the id starts with, if there is one. */
  readonly host: string | undefined;
}

/** The extensions for the kinds of module that a hook may say it gives. */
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

/** The part of `id` whose ending gives it a language of scripts or styles. */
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

/** Rolldown's name for the kind of module that `id` suggests. */
export function moduleTypeOf(id: string, run: Run): string {
  const extension = extensionOf(codeNameOf(id, run) ?? withoutQuery(id));
  return extension.slice(1).replace(/^[cm](?=[jt]s$)/, "") || "js";
}

/** The logical path for a module that a plugin made. It is the same anywhere. */
export function virtualPathOf(
  { id, host }: Identity,
  { moduleType, run }: { moduleType?: string | undefined; run: Run },
): string {
  const { loadPaths, workingDirectory } = run.settings;
  const projects = run.inventory.resolver.projectFolders();
  const portable = [...loadPaths, ...projects, workingDirectory]
    .filter((folder) => dirname(folder) !== folder)
    .reduce((text, folder) => text.replaceAll(folder, ""), id)
    .replaceAll("\\", "/");
  const ending = /(?:\.module(?=\.s?css$))?\.\w+$/.exec(
    codeNameOf(id, run) ?? "",
  )?.[0];
  const extension = EXTENSIONS[moduleType ?? ""] ?? ending ?? ".js";
  const hashOf = (text: string) => quickHash(text).slice(0, 8);

  if (host !== undefined) {
    const query = /\?.*/s.exec(portable)?.[0];
    return sectionPath(host, (query ? hashOf(query) : "plugin") + extension);
  }
  // An id that looks like a file's has that file's neighbours.
  const beside = pathInLoadPaths(withoutQuery(id).replace("\0", ""), run);
  const folder = beside?.slice(0, beside.lastIndexOf("/")) ?? "/~virtual";
  const words = portable.replace(/\.\w+$/, "").match(/[a-z\d]+/gi) ?? [];
  const name = [...words.slice(-3), hashOf(portable)].join("-");
  return `${folder}/${name}${extension}`;
}

/** The logical path that `file` has or would have, if it lies in a load path. */
export function pathInLoadPaths(
  file: string,
  { settings }: Run,
): string | undefined {
  const folder = settings.loadPaths.flatMap((each) => [each, realPath(each)])
    .find((each) => isWithin(file, each));
  return folder && logicalPath(file.slice(folder.length).replaceAll("\\", "/"));
}

function withoutQuery(id: string): string {
  return id.replace(/\?.*/s, "");
}
