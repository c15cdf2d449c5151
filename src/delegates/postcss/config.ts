// Loads the plugins of the `postcss` option: its own list, or the project's config.
import { AssetSyntaxError } from "../../errors.ts";
import type { StepContext } from "../../pipeline/interface/mod.ts";
import { dirname } from "../../platform/paths.ts";
import {
  importNamed,
  importProjectModule,
  nameOfFile,
  readText,
} from "../project_modules.ts";

type Context = StepContext<unknown>;
type Config = Readonly<Record<string, unknown>>;

/** The plugins to run, and the options of `process`. */
export interface Setup {
  readonly plugins: readonly unknown[];
  readonly options: object;
}

const CONFIG_FILES = [
  ...["js", "mjs", "cjs", "ts", "mts", "cts", "json"]
    .flatMap((
      extension,
    ) => [`postcss.config.${extension}`, `.postcssrc.${extension}`]),
  ".postcssrc",
];

/** Darkroom runs Tailwind 4 by itself; this plugin would keep removed classes. */
const TAILWIND_PLUGIN = "@tailwindcss/postcss";

/** How to run PostCSS for this project. */
export async function setupFor(context: Context): Promise<Setup> {
  const { postcss, workingDirectory } = context.project;
  const { config, folder } = Array.isArray(postcss)
    ? { config: { plugins: postcss } as Config, folder: workingDirectory }
    : await readConfig(context);

  /** A config may give a plugin or a syntax by the name of its module. */
  async function loadIfNamed(value: unknown): Promise<unknown> {
    if (typeof value !== "string") return value;
    return (await importNamed(context, { specifier: value, folder })).value;
  }

  const plugins = [];
  for (const [entry, options] of pluginEntries(config.plugins)) {
    if (!entry || options === false || entry === TAILWIND_PLUGIN) continue;
    const plugin = instantiate(await loadIfNamed(entry), options);
    if (Object(plugin).postcssPlugin !== TAILWIND_PLUGIN) plugins.push(plugin);
  }

  const options: Record<string, unknown> = {};
  for (const name of ["parser", "syntax", "stringifier"]) {
    options[name] = await loadIfNamed(config[name]);
  }
  return { plugins, options };
}

async function readConfig(
  context: Context,
): Promise<{ config: Config; folder: string }> {
  const file = context.findConfig(CONFIG_FILES) ?? context.error(
    'The "postcss" option is true, and the project has no postcss.config.js',
    { fix: "Add that file, or give the option an array of plugins" },
  );
  const isJson = /(?:\.json|rc)$/.test(file);
  const exported = isJson
    ? readJson(context, file)
    : await importProjectModule(context, file);

  const folder = dirname(file);
  const env = context.options.dev ? "development" : "production";
  const config = typeof exported === "function"
    ? await exported({ env, cwd: folder, options: {} })
    : exported;
  return { config: Object(config), folder };
}

function readJson(context: Context, file: string): unknown {
  try {
    return JSON.parse(readText(context, file)!);
  } catch (cause) {
    throw new AssetSyntaxError("The config file is not valid JSON", {
      path: nameOfFile(context, file),
      fix: "Correct it, or write it as postcss.config.js",
      cause,
    });
  }
}

/**
 * Pairs of a plugin and its options. A config has an object of options by plugin
 * name, or an array of plugins, names and pairs.
 */
function pluginEntries(plugins: unknown): unknown[][] {
  if (!Array.isArray(plugins)) return Object.entries(plugins ?? {});
  return plugins.map((entry) => Array.isArray(entry) ? entry : [entry]);
}

/** A package exports a plugin, or a factory that takes its options. */
function instantiate(plugin: unknown, options: unknown): unknown {
  const hasOptions = Object.keys(Object(options)).length > 0;
  const isFactory = typeof plugin === "function" &&
    (hasOptions || Object(plugin).postcss === true);
  if (!isFactory) return plugin;
  return plugin(hasOptions ? options : undefined);
}
