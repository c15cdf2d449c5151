// `javascript: "importmap"`: each module stays a file. It names the others by
// their unversioned URLs, which the page's import map turns into versioned
// ones; so cycles work, and an edit changes one URL.
import type {
  BrowserImport,
  Bundle,
  Linked,
  Loading,
  Source,
} from "../../pipeline/contexts.ts";
import { escapeSuffix } from "../../pipeline/reference_url.ts";
import { encodePath } from "../../sources/paths.ts";
import { outlineSource } from "./outline.ts";
import {
  isImportedAsUrl,
  refuse,
  resolveSpecifier,
  type Target,
  versionUrls,
} from "./specifiers.ts";
import { hasModuleSyntax, type Link } from "./syntax/outline.ts";

type Facts = Pick<Loading, "isModule" | "imports">;

/** Points a module's imports at the URLs that the import map knows. */
export async function scanNativeModule(source: Source): Promise<Facts> {
  // A page may still load it as a classic script, so sloppy code is allowed.
  const outline = outlineSource(source, false);
  const imports: BrowserImport[] = [];
  function address(target: Target, isStatic: boolean): string {
    if (!target.asset) return JSON.stringify(target.url);
    const { path, contentType } = target.asset;
    const preload = isStatic && contentType === "text/javascript";
    if (target.suffix === "") imports.push({ path, preload });
    return JSON.stringify(source.publish(path) + escapeSuffix(target.suffix));
  }

  for (const link of outline.links) {
    const target = resolveSpecifier(source, link.specifier);
    if (target?.asset && link.type === undefined) {
      if (isImportedAsUrl(target.asset)) {
        await importUrl(source, link, target.asset.path, target.suffix);
        continue;
      }
      checkUntyped(source, link, target.asset.contentType);
    }
    if (!target) continue;
    const { start, end } = link.specifier;
    const needsType = target.asset?.contentType === "application/json" &&
      link.type === undefined;
    const attributes = needsType ? ' with { type: "json" }' : "";
    source.replace(start, end, address(target, true) + attributes);
  }
  for (const { specifier } of outline.dynamicImports) {
    const target = specifier && resolveSpecifier(source, specifier);
    if (!target) continue;
    source.replace(specifier.start, specifier.end, address(target, false));
  }
  await versionUrls(source, outline);
  return { isModule: hasModuleSyntax(outline), imports };
}

/** Leaves a module on its own; what its delegate's rules import, it imports. */
export function linkNativeModule(bundle: Bundle): Linked {
  const { code, facts, imports: paths } = bundle.entry;
  const { isModule = false, imports = [] } = facts as Facts | undefined ?? {};
  const added = paths.map((path) => `import "${bundle.publish(path)}";\n`);
  return {
    parts: [...added, code],
    isModule: isModule || added.length > 0,
    imports: [...paths.map((path) => ({ path, preload: true })), ...imports],
  };
}

/** Turns a default import of an image or a font into a constant. */
async function importUrl(
  source: Source,
  { start, end, kind, bindings, specifier, separates }: Link,
  path: string,
  suffix: string,
): Promise<void> {
  if (kind !== "import" || bindings.some((b) => b.imported !== "default")) {
    return refuse(source, start, {
      reason: `"${path}" has only a default export, its URL`,
      fix: `Write: import url from ${JSON.stringify(specifier.value)}`,
    });
  }
  const reference = await source.reference(
    encodePath(path) + suffix,
    () => source.locate(specifier.start),
  );
  source.replace(start, end, separates ? ";" : "");
  // At the top, as an import is hoisted.
  for (const { name } of bindings) {
    source.replace(0, 0, `const ${name} = "${reference?.url}";`);
  }
}

function checkUntyped(source: Source, link: Link, contentType: string): void {
  if (/^(?:text\/javascript|application\/json)$/.test(contentType)) return;
  refuse(source, link.specifier.start, {
    reason: `Cannot import ${contentType} as JavaScript`,
    fix: contentType === "text/css"
      ? 'Add with { type: "css" }, give it a tag of its own, or use javascript: "bundle"'
      : 'Fetch it from new URL("…", import.meta.url)',
  });
}
