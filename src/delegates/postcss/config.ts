// What the `postcss` option stands for: its own list, or the project's config.
import { AssetSyntaxError } from "../../errors.ts";
import type { StepContext } from "../../pipeline/interface/mod.ts";
import { dirname } from "../../platform/files.ts";
import {
  importNamed,
  importOwn,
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

const NAMES = [
  ...["js", "mjs", "cjs", "ts", "mts", "cts", "json"]
    .flatMap((ending) => [`postcss.config.${ending}`, `.postcssrc.${ending}`]),
  ".postcssrc",
];

/** Darkroom runs Tailwind 4 by itself; this plugin would keep removed classes. */
const TAILWIND = "@tailwindcss/postcss";

/** How to run PostCSS for this project. */
export async function setupFor(context: Context): Promise<Setup> {
  const { postcss, workingDirectory } = context.project;
  const { config, folder } = Array.isArray(postcss)
    ? { config: { plugins: postcss } as Config, folder: workingDirectory }
    : await readConfig(context);
  const load = async (specifier: string): Promise<unknown> =>
    (await importNamed(context, { specifier, folder })).value;

  const plugins = [];
  for (const [given, options] of entriesOf(config.plugins)) {
    if (!given || options === false || given === TAILWIND) continue;
    const plugin = make(
      typeof given === "string" ? await load(given) : given,
      options,
    );
    if (Object(plugin).postcssPlugin !== TAILWIND) plugins.push(plugin);
  }

  const options: Record<string, unknown> = {};
  for (const name of ["parser", "syntax", "stringifier"]) {
    const given = config[name];
    options[name] = typeof given === "string" ? await load(given) : given;
  }
  return { plugins, options };
}

async function readConfig(
  context: Context,
): Promise<{ config: Config; folder: string }> {
  const file = context.findConfig(NAMES) ?? context.error(
    'The "postcss" option is true, and the project has no postcss.config.js',
    { fix: "Add that file, or give the option an array of plugins" },
  );
  const given = /(?:\.json|rc)$/.test(file)
    ? readJson(context, file)
    : await importOwn(context, file);

  const folder = dirname(file);
  const env = context.options.dev ? "development" : "production";
  const config = typeof given === "function"
    ? await given({ env, cwd: folder, options: {} })
    : given;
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

/** A config has options by name, or a list of plugins, names and such pairs. */
function entriesOf(plugins: unknown): unknown[][] {
  return Array.isArray(plugins)
    ? plugins.map((each) => Array.isArray(each) ? each : [each])
    : Object.entries(plugins ?? {});
}

/** A package exports a plugin, or a function that makes one. */
function make(plugin: unknown, options: unknown): unknown {
  const hasOptions = Object.keys(Object(options)).length > 0;
  const isMaker = typeof plugin === "function" &&
    (hasOptions || Object(plugin).postcss === true);
  return isMaker ? plugin(hasOptions ? options : undefined) : plugin;
}
