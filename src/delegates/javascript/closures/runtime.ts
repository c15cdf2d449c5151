// Assembles the code that runs a bundle, from only the parts that it needs.
// The parts are written in `browser/modules/`.
import type { Companion } from "../../../assets/loading.ts";
import { browserCode, type BrowserName } from "../../../browser_code/mod.ts";
import { writeExportCopier, writeExports } from "./exports.ts";
import type { Helper } from "./record.ts";

/** A part of the runtime that not every bundle needs. */
export type Feature =
  | Helper
  | "namespace"
  | "async"
  | "import"
  | "ids"
  | "registry";

/** All that the runtime of one entry depends on. */
export interface RuntimeOptions {
  readonly features: ReadonlySet<Feature>;
  readonly isModule: boolean;
  /** The URL of each lazy module's chunk, by its id. */
  readonly chunks: Readonly<Record<string, string>>;
  /** The stylesheets of each lazy module, by its id. */
  readonly styles: Readonly<Record<string, readonly Companion[]>>;
  /** The modules that other entries on the page may bring as well. */
  readonly registry: { key: string; ids: readonly string[] } | undefined;
  /** The names that the file exports. */
  readonly exports: readonly string[];
  /** Whether the entry waits for a top-level `await`. */
  readonly isAsync: boolean;
}

/** Includes a part in the runtime, and returns its name. */
type Use = (name: BrowserName) => string;

const HELPERS: Readonly<Record<Helper | "import", BrowserName>> = {
  name: "nameDefault",
  readonly: "readonlyBinding",
  meta: "bundleMeta",
  changed: "reportChange",
  import: "importChunk",
};

/**
 * Writes the `runtime`, a function that links and runs the modules of a file,
 * and the `opening` that goes before its call. The function's arguments are the
 * modules, as `[function, imports, requests, isAsync]`; the namespaces needed,
 * as `[module, members]`; and, if needed, the ids of the modules.
 */
export function writeRuntime(
  options: RuntimeOptions,
): { opening: string; runtime: string } {
  const { isModule, exports } = options;
  const waits = isModule && options.isAsync;
  const used: BrowserName[] = [];
  function use(name: BrowserName): string {
    used.push(name);
    return name;
  }

  let run = `${use(runnerOf(options))}(modules, bundle);`;
  if (waits) run = `await ${run}`;
  else if (!isModule) run = `return ${run}`;

  const statements = [
    `const bundle = { ${bundleFields(options, use).join(", ")} };`,
    `const modules = ${use("linkFile")}(file, bundle);`,
    run,
  ];
  if (exports.length > 0) {
    const copier = writeExportCopier(exports);
    statements.push(`${use("exposeExports")}(modules, ${copier});`);
  }

  const body = browserCode(...used) + statements.join("\n");
  const preamble = isModule ? writeExports(exports) : '"use strict";\n';
  return {
    opening: waits ? `${preamble}await ` : preamble,
    runtime: `${waits ? "async " : ""}(...file) => {\n${body}\n}`,
  };
}

function runnerOf(
  { features, isModule, isAsync }: RuntimeOptions,
): BrowserName {
  if (!features.has("async")) return "runInOrder";
  if (!isModule) return "runAsScript";
  return isAsync ? "runAndWait" : "runOrThrow";
}

/** The fields of the object that tells the runtime's parts about the bundle. */
function bundleFields(options: RuntimeOptions, use: Use): string[] {
  const { features, isModule, chunks, styles, registry } = options;
  const helpers = Object.entries(HELPERS)
    .filter(([feature]) => features.has(feature as Feature))
    .map(([feature, name]) => `${feature}: ${use(name)}`);
  const fields = [`helpers: { ${helpers.join(", ")} }`];

  if (features.has("meta") || features.has("import")) {
    const base = isModule ? "import.meta.url" : `${use("classicBase")}()`;
    fields.push(`base: ${base}`);
  }
  if (features.has("namespace")) fields.push(use("createNamespace"));
  if (features.has("import")) fields.push(`chunks: ${JSON.stringify(chunks)}`);
  if (Object.keys(styles).length > 0) {
    fields.push(`styles: ${JSON.stringify(styles)}`, use("loadStylesheets"));
  }

  if (registry) {
    const { key, ids } = registry;
    fields.push(`...${use("sharedState")}("${key}", ${JSON.stringify(ids)})`);
  } else if (features.has("async")) {
    fields.push(`...${use("ownState")}()`);
  }
  return fields;
}
