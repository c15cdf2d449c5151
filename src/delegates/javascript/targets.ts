// Resolves an import in a script to its target: a module, a stylesheet, or a value.
import type { AssetKind } from "../../assets/content_type.ts";
import { withAssetHost } from "../../assets/reference_urls.ts";
import {
  AssetError,
  type Place,
  UnrecognizedExtensionError,
} from "../../errors.ts";
import type { BuildContext } from "../../pipeline/interface/mod.ts";
import { findMapping } from "../../resolver/config/import_map.ts";
import type {
  ImportRequest,
  Resolution,
  ResolvedFile,
} from "../../resolver/resolution.ts";
import { isPath } from "../../resolver/specifiers.ts";
import { isErb } from "../../sources/erb.ts";
import { packageOf, sectionPath } from "../../sources/paths.ts";
import { isCssModule, NAMES } from "../css/modules/paths.ts";
import { prefersLoadPaths } from "./modes.ts";
import { pageImportsOf } from "./plan/notes.ts";
import {
  type FileTarget,
  scriptTarget,
  type Target,
  type ValueForm,
} from "./script.ts";

/** An import in a script. */
export interface ScriptImport {
  readonly specifier: string;
  readonly importer: string;
  readonly kind?: "import" | "require";
  /** The `type` among its import attributes. */
  readonly type?: string | undefined;
  /** Whether it is an `import()` with attributes, which may be computed. */
  readonly hasOptions?: boolean;
}

/** An import that does not resolve, or whose file cannot be imported that way. */
export interface Miss {
  readonly kind: "miss";
  /** Whether nothing is there, as opposed to a file that cannot be imported. */
  readonly isAbsent: boolean;
  /** Whether it names a module of the server's runtime. */
  readonly isBuiltIn: boolean;
  explain(place: Place): AssetError;
}

/**
 * The suffix that tells a stylesheet imported as a `CSSStyleSheet` from one
 * that is applied.
 */
export const SHEET_QUERY = "?sheet";

/** Vite's queries. Where several are given, the first of these counts. */
const QUERIES = ["raw", "worker", "sharedworker", "inline", "url", "no-inline"];

const FOR_TEXT_OR_URL =
  'End the path in "?raw" for its text, or in "?url" for its URL';

/** Queries that would otherwise give a URL where a function is expected. */
const UNSUPPORTED_QUERIES = [
  {
    pattern: /\.wasm\?init$/,
    query: "?init",
    fix:
      'Import it with "?url", and call WebAssembly.instantiateStreaming(fetch(url))',
  },
  {
    pattern: /\.svg\?react$/,
    query: "?react",
    fix: 'Import it with "?url" for an <img>, or with "?raw" for its markup',
  },
];

/** The kind of file that each `type` in `with { type: "…" }` accepts. */
const KINDS_BY_TYPE: Readonly<Record<string, FileTarget["kind"]>> = {
  json: "json",
  css: "stylesheet",
};

/** Resolves an import, and works out the form in which its file is imported. */
export async function resolveTarget(
  context: BuildContext,
  imported: ScriptImport,
): Promise<Target | Miss> {
  const { specifier, importer, kind = "import" } = imported;
  const request = { specifier, importer, kind };
  const found = isPath(specifier)
    ? await context.resolve(request)
    : await resolveBareName(context, request);

  if (found.kind === "file") return classify(context, found, imported);
  if (found.kind !== "missing") return found;
  return {
    kind: "miss",
    isAbsent: found.place === undefined,
    isBuiltIn: found.isBuiltIn === true,
    explain: (place) => context.explainUnresolved(found, place),
  };
}

/**
 * Resolves a bare specifier with the help of the pages' import maps. A name
 * that every page maps to a file resolves to that file. Any other mapping is
 * only used if the name does not resolve without it.
 */
async function resolveBareName(
  context: BuildContext,
  request: ImportRequest,
): Promise<Resolution> {
  const { specifier, importer } = request;
  const { everywhere, anywhere } = pageImportsOf(context);
  const isInOptions = findMapping(context.options.imports, specifier);
  const mapping = isInOptions ? undefined : findMapping(anywhere, specifier);

  let found = await context.resolve(request);
  const usesMapping = mapping && isPath(mapping.target) &&
    (found.kind === "missing" || findMapping(everywhere, specifier));
  if (usesMapping) {
    const mapped = mapping.target + mapping.rest;
    found = await context.resolve({ ...request, specifier: mapped });
  }

  if (packageOf(importer) === undefined) {
    const local = await context.resolve({ ...request, prefersLoadPaths: true });
    const isAmbiguous = local.kind === "file" && !packageOf(local.path) &&
      (found.kind !== "file" || found.path !== local.path);
    // The mode is read last, because a file that reads it is compiled twice:
    // once for each kind of scope.
    if (isAmbiguous && prefersLoadPaths(context.options)) return local;
  }

  if (mapping && found.kind === "missing") {
    return { kind: "external", url: specifier };
  }
  return found;
}

/** Works out the form of an import from its query, or else from the file's type. */
function classify(
  context: BuildContext,
  { path, suffix }: ResolvedFile,
  imported: ScriptImport,
): Target | Miss {
  const { form, urlSuffix } = readQuery(suffix);
  if (form === "raw") return { kind: form, path, suffix, urlSuffix };

  const asset = context.find(path, path);
  if (!asset) {
    const takesAnyFile = form === "url" || form === "inline";
    if (takesAnyFile) return { kind: form, path, suffix, urlSuffix };
    return unimportable((place) => {
      const error = context.explainMissing(path, place);
      return isErb(path) ? error : unregistered(error);
    });
  }

  const unsupported = UNSUPPORTED_QUERIES
    .find(({ pattern }) => pattern.test(path + suffix));
  if (unsupported) {
    const { query, fix } = unsupported;
    return refuse(`The query "${query}" is not supported`, fix);
  }

  const { contentType } = asset;
  if (form?.includes("worker") && contentType !== "text/javascript") {
    return refuse(
      `Cannot start ${contentType} as a worker`,
      'Import it with "?url" instead',
    );
  }
  if (form) return { kind: form, path, suffix, urlSuffix };

  const { type } = imported;
  const kind = defaultKindOf(asset);
  if (type !== undefined && KINDS_BY_TYPE[type] !== kind) {
    return refuse(
      `Cannot import ${contentType} as type "${type}"`,
      'Leave out the "with" clause',
    );
  }
  if (kind === undefined) {
    return refuse(
      `Cannot import ${contentType} as JavaScript`,
      FOR_TEXT_OR_URL,
    );
  }

  const target = { kind, path, suffix, urlSuffix };
  if (kind === "stylesheet") return stylesheetTarget(context, target, imported);
  if (context.isPublic(path) && kind === "script") {
    const url = withAssetHost(context.options, context.publish(path));
    return { kind: "external", url };
  }
  return target;
}

/** How an asset is imported when no query asks for a form. */
function defaultKindOf(asset: AssetKind): FileTarget["kind"] | undefined {
  const { contentType, path } = asset;
  if (contentType === "text/javascript") return "script";
  if (contentType === "text/css") return "stylesheet";
  if (/[/+]json$/.test(contentType) && !path.endsWith(".webmanifest")) {
    return "json";
  }
  return asset.isBinary || asset.isImage ? "url" : undefined;
}

/**
 * A stylesheet is imported as a `CSSStyleSheet`, as a CSS Module, or to be
 * applied.
 */
function stylesheetTarget(
  context: BuildContext,
  target: FileTarget,
  { type, hasOptions }: ScriptImport,
): Target | Miss {
  if (type !== undefined || hasOptions) {
    return { ...target, kind: "sheet", suffix: SHEET_QUERY };
  }

  const { path } = target;
  if (context.isPublic(path)) {
    return refuse(
      `Cannot import "${path}", which is public and so is never processed`,
      "Move it out of the public folder",
    );
  }
  return isCssModule(path) ? scriptTarget(sectionPath(path, NAMES)) : target;
}

/** Adds the advice that, in a script, a query saves registering the extension. */
function unregistered(error: AssetError): AssetError {
  return new UnrecognizedExtensionError(error.reason, {
    ...error,
    fix:
      `${FOR_TEXT_OR_URL}; to compile it, register a delegate or add a plugin`,
  });
}

function refuse(reason: string, fix: string): Miss {
  return unimportable((place) => new AssetError(reason, { ...place, fix }));
}

function unimportable(explain: Miss["explain"]): Miss {
  return { kind: "miss", isAbsent: false, isBuiltIn: false, explain };
}

/**
 * The form that the query in `suffix` asks for, and the suffix without those
 * parameters.
 */
export function readQuery(
  suffix: string,
): { form?: ValueForm; urlSuffix: string } {
  if (!suffix.startsWith("?")) return { urlSuffix: suffix };

  const [, query = "", fragment = ""] = /^\?([^#]*)(.*)$/s.exec(suffix)!;
  const parameters = query.split("&");
  const form = formOf(parameters.map(flagOf));
  if (form === undefined) return { urlSuffix: suffix };

  const kept = parameters
    .filter((parameter) => !QUERIES.includes(flagOf(parameter)));
  const keptQuery = kept.length > 0 ? `?${kept.join("&")}` : "";
  return { form, urlSuffix: keptQuery + fragment };
}

/** `raw`, `raw=` and `raw=true` all set the flag `raw`. */
function flagOf(parameter: string): string {
  return parameter.replace(/=(?:true)?$/, "");
}

function formOf(flags: readonly string[]): ValueForm | undefined {
  const flag = QUERIES.find((name) => flags.includes(name));
  if (flag === "no-inline") return "url";
  if (flag?.endsWith("worker") && flags.includes("url")) return "worker-url";
  return flag as ValueForm | undefined;
}
