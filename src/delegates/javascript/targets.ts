// What an import in a script stands for: a module, a stylesheet, or a value.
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
export interface Wanted {
  readonly specifier: string;
  readonly importer: string;
  readonly kind?: "import" | "require";
  /** The `type` among its import attributes. */
  readonly type?: string | undefined;
  /** Whether it is an `import()` with attributes, which may be computed. */
  readonly hasOptions?: boolean;
}

/** An import that cannot be honoured. */
export interface Miss {
  readonly kind: "miss";
  /** Whether nothing is there, as opposed to something unfit. */
  readonly isAbsent: boolean;
  /** Whether it names a module of the server's runtime. */
  readonly isBuiltIn: boolean;
  explain(place: Place): AssetError;
}

/** Sets a stylesheet that is imported as an object apart from one that applies. */
export const SHEET_QUERY = "?sheet";

/** Vite's queries. Where several are given, the first of these counts. */
const QUERIES = ["raw", "worker", "sharedworker", "inline", "url", "no-inline"];

const FOR_TEXT_OR_URL =
  'End the path in "?raw" for its text, or in "?url" for its URL';

/** Queries that would otherwise give a URL where a function is expected. */
const UNSUPPORTED: readonly [RegExp, query: string, fix: string][] = [
  [
    /\.wasm\?init$/,
    "?init",
    'Import it with "?url", and call WebAssembly.instantiateStreaming(fetch(url))',
  ],
  [
    /\.svg\?react$/,
    "?react",
    'Import it with "?url" for an <img>, or with "?raw" for its markup',
  ],
];

/** What `wanted` names. */
export async function resolveTarget(
  context: BuildContext,
  wanted: Wanted,
): Promise<Target | Miss> {
  const { specifier, importer, kind = "import" } = wanted;
  const request = { specifier, importer, kind };
  const found =
    await (isPath(specifier)
      ? context.resolve(request)
      : resolveName(context, request));
  if (found.kind === "file") return classify(context, found, wanted);
  if (found.kind !== "missing") return found;
  return {
    kind: "miss",
    isAbsent: found.place === undefined,
    isBuiltIn: found.isBuiltIn === true,
    explain: (place) => context.explainUnresolved(found, place),
  };
}

/** A name that every page maps to a file is pinned; any other mapping is a last resort. */
async function resolveName(
  context: BuildContext,
  request: ImportRequest,
): Promise<Resolution> {
  const { specifier, importer } = request;
  const { everywhere, anywhere } = pageImportsOf(context);
  const mapping = !findMapping(context.options.imports, specifier) &&
    findMapping(anywhere, specifier);
  let found = await context.resolve(request);
  const isMapped = mapping && isPath(mapping.target) &&
    (found.kind === "missing" || findMapping(everywhere, specifier));
  if (isMapped) {
    const mapped = mapping.target + mapping.rest;
    found = await context.resolve({ ...request, specifier: mapped });
  }

  if (packageOf(importer) === undefined) {
    const local = await context.resolve({ ...request, prefersLoadPaths: true });
    const isRival = local.kind === "file" && !packageOf(local.path) &&
      (found.kind !== "file" || found.path !== local.path);
    // Only now, as asking has the file compiled for both kinds of scope.
    if (isRival && prefersLoadPaths(context.options)) return local;
  }
  return mapping && found.kind === "missing"
    ? { kind: "external", url: specifier }
    : found;
}

function classify(
  context: BuildContext,
  { path, suffix }: ResolvedFile,
  { type, hasOptions }: Wanted,
): Target | Miss {
  const { form, urlSuffix } = readQuery(suffix);
  const target = (kind: FileTarget["kind"]): FileTarget => (
    { kind, path, suffix, urlSuffix }
  );
  if (form === "raw") return target(form);

  const asset = context.find(path, path);
  if (!asset) {
    if (form === "url" || form === "inline") return target(form);
    return unfit((place) => {
      const error = context.explainMissing(path, place);
      return isErb(path) ? error : unregistered(error);
    });
  }
  const { contentType } = asset;
  const refuse = (reason: string, fix: string): Miss =>
    unfit((place) => new AssetError(reason, { ...place, fix }));

  const [, query, instead] =
    UNSUPPORTED.find(([pattern]) => pattern.test(path + suffix)) ?? [];
  if (instead) return refuse(`The query "${query}" is not supported`, instead);

  const isScript = contentType === "text/javascript";
  if (form?.includes("worker") && !isScript) {
    return refuse(
      `Cannot start ${contentType} as a worker`,
      'Import it with "?url" instead',
    );
  }
  if (form) return target(form);

  const kind = isScript
    ? "script"
    : contentType === "text/css"
    ? "stylesheet"
    : /[/+]json$/.test(contentType) && !asset.path.endsWith(".webmanifest")
    ? "json"
    : asset.isBinary || asset.isImage
    ? "url"
    : undefined;
  if (type !== undefined && TYPES[type] !== kind) {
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

  if (kind === "stylesheet" && (type !== undefined || hasOptions)) {
    return { ...target("sheet"), suffix: SHEET_QUERY };
  }
  if (kind === "stylesheet" && isCssModule(path) && !context.isPublic(path)) {
    return scriptTarget(sectionPath(path, NAMES));
  }
  if (!context.isPublic(path) || kind === "url" || kind === "json") {
    return target(kind);
  }
  return kind === "script"
    ? {
      kind: "external",
      url: withAssetHost(context.options, context.publish(path)),
    }
    : refuse(
      `Cannot import "${path}", which is public and so is never processed`,
      "Move it out of the public folder",
    );
}

const TYPES: Readonly<Record<string, FileTarget["kind"]>> = {
  json: "json",
  css: "stylesheet",
};

/** In a script, a query does what registering the extension would. */
function unregistered(error: AssetError): AssetError {
  return new UnrecognizedExtensionError(error.reason, {
    ...error,
    fix:
      `${FOR_TEXT_OR_URL}; to compile it, register a delegate or add a plugin`,
  });
}

function unfit(explain: Miss["explain"]): Miss {
  return { kind: "miss", isAbsent: false, isBuiltIn: false, explain };
}

/** The form that the query in `suffix` asks for, and what is left of it. */
export function readQuery(
  suffix: string,
): { form?: ValueForm; urlSuffix: string } {
  if (!suffix.startsWith("?")) return { urlSuffix: suffix };
  const [, query = "", fragment = ""] = /^\?([^#]*)(.*)$/s.exec(suffix)!;
  const parameters = query.split("&");
  const nameOf = (parameter: string) => parameter.replace(/=(?:true)?$/, "");
  const names = parameters.map(nameOf);

  const asked = QUERIES.find((name) => names.includes(name));
  if (asked === undefined) return { urlSuffix: suffix };
  const form = asked.endsWith("worker") && names.includes("url")
    ? "worker-url"
    : asked.replace("no-inline", "url") as ValueForm;
  const others = parameters.filter((each) => !QUERIES.includes(nameOf(each)));
  return {
    form,
    urlSuffix: (others.length > 0 ? `?${others.join("&")}` : "") + fragment,
  };
}
