// `javascript: "concat"`: files joined in one scope, dependencies first.
import { AssetError, type Place } from "../../errors.ts";
import type {
  Bundle,
  Linked,
  Module,
  Source,
} from "../../pipeline/contexts.ts";
import { endLine, type Part } from "../../text/code.ts";
import { nearest } from "../../text/nearest.ts";
import { outlineSource, removeStatements } from "./outline.ts";
import { refuse, resolveSpecifier } from "./specifiers.ts";
import type { Link, Outline } from "./syntax/outline.ts";

interface Script
  extends Pick<Outline, "declarations" | "exports" | "isStrict"> {
  /** The names that it imports. */
  readonly needs: readonly { path: string; name: string; start: number }[];
  locate(offset: number): Place;
}

const USE_MODULES = 'Set the "javascript" option to "iife" or "importmap"';

/** Finds a file's imports, and leaves a plain script. */
export function scanScript(source: Source): Script {
  const outline = outlineSource(source, false);
  const needs = outline.links.flatMap((link) => scanLink(source, link));
  refuseModuleFeatures(source, outline);
  removeStatements(source, [...outline.links, ...outline.exportSyntax]);
  if (outline.namelessDefault) {
    const { start, valueStart, end } = outline.namelessDefault;
    source.replace(start, valueStart, "void (");
    source.replace(end, end, ");");
  }
  const { declarations, exports, isStrict } = outline;
  return { declarations, exports, isStrict, needs, locate: source.locator() };
}

/** Joins scripts so that no statement runs on into the next file. */
export function linkScripts(bundle: Bundle): Linked {
  const modules = [...bundle.modules.values()];
  checkCollisions(bundle, modules);
  for (const module of modules) checkNeeds(bundle, module);

  // One file's "use strict" must not make the others strict.
  const strictCount = modules.filter((m) => scriptOf(m)?.isStrict).length;
  const isMixed = strictCount > 0 && strictCount < modules.length;
  const parts = modules.flatMap(({ code, path }): Part[] =>
    path === bundle.path ? [code] : [code, `${endLine(code)};\n`]
  );
  return { parts: isMixed ? [";\n", ...parts] : parts };
}

function scanLink(source: Source, link: Link): Script["needs"] {
  const { specifier, bindings, kind } = link;
  const cannot = (what: string, offset: number, fix = USE_MODULES): [] => {
    refuseInConcat(source, offset, { what, fix });
    return [];
  };
  if (kind !== "import") return cannot("re-export", link.start);
  const target = resolveSpecifier(source, specifier);
  if (!target) return [];
  if (!target.asset) {
    const fix = 'Set the "javascript" option to "importmap"';
    return cannot(`import the URL "${target.url}"`, specifier.start, fix);
  }
  const { path, contentType } = target.asset;
  if (contentType !== "text/javascript") {
    const fix = contentType === "text/css"
      ? 'Load it with a tag of its own, or use javascript: "bundle"'
      : USE_MODULES;
    return cannot(`import ${contentType}`, specifier.start, fix);
  }
  source.import(path, specifier.start);
  return bindings.flatMap(({ imported, name, start }) => {
    if (imported === name) return [{ path, name, start }];
    if (imported === undefined) return cannot("import a namespace", start);
    return imported === "default"
      ? cannot("import a default export", start)
      : cannot(`rename the import "${imported}"`, start);
  });
}

function refuseModuleFeatures(source: Source, outline: Outline): void {
  const refuseAt = (offset: number | undefined, what: string): void => {
    if (offset === undefined) return;
    refuseInConcat(source, offset, { what, fix: USE_MODULES });
  };
  refuseAt(outline.topLevelAwait, 'use "await" at the top level');
  refuseAt(outline.metas[0]?.start, 'use "import.meta"');
  for (const { specifier, start } of outline.dynamicImports) {
    const isLocal = /^\.{0,2}\/(?!\/)/.test(specifier?.value ?? "");
    if (isLocal) refuseAt(start, "load an asset with import()");
  }
}

function refuseInConcat(
  source: Source,
  offset: number,
  { what, fix }: { what: string; fix: string },
): void {
  const reason = `Cannot ${what} in "concat" mode, where files share one scope`;
  refuse(source, offset, { reason, fix });
}

/** The facts of a script; none if its delegate has no scanner. */
function scriptOf(module: Module): Script | undefined {
  return module.facts as Script | undefined;
}

function checkCollisions(bundle: Bundle, modules: readonly Module[]): void {
  const owners = new Map<string, { path: string; kind: string }>();
  for (const module of modules) {
    const script = scriptOf(module);
    for (const [name, { kind, start }] of script?.declarations ?? []) {
      if (kind === "import") continue;
      const earlier = owners.get(name);
      owners.set(name, { path: module.path, kind });
      if (!earlier || kind === "var" && earlier.kind === "var") continue;
      const problem = new AssetError(
        `"${name}" is also declared in "${earlier.path}", and "concat" mode gives them one scope`,
        {
          ...script!.locate(start),
          fix: 'Rename one, or set the "javascript" option to "iife"',
        },
      );
      if (kind === "lexical" || earlier.kind === "lexical") {
        bundle.report(problem);
      } else bundle.warn(problem);
    }
  }
}

function checkNeeds(bundle: Bundle, module: Module): void {
  const script = scriptOf(module);
  for (const { path, name, start } of script?.needs ?? []) {
    const other = scriptOf(bundle.modules.get(path)!);
    if (!other) continue;
    const exported = other.exports.find((each) => each.exported === name);
    const isMet = exported
      ? exported.local === name
      : other.declarations.has(name);
    if (isMet) continue;
    const match = nearest(name, other.declarations.keys());
    const [reason, fix] = exported
      ? [
        `Cannot import "${name}" in "concat" mode: "${path}" exports it under another name than it has`,
        USE_MODULES,
      ]
      : [
        `"${path}" does not declare "${name}"`,
        match
          ? `Did you mean "${match}"?`
          : 'Declare it, correct the name, or set the "javascript" option to "iife"',
      ];
    bundle.report(new AssetError(reason, { ...script!.locate(start), fix }));
  }
}
