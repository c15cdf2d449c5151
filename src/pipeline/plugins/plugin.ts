// Reads the `plugins` option: which plugins apply, and the order of their hooks.
import { isRecord } from "../../arguments.ts";
import type { Filter } from "./filters.ts";

/** An object with a name and hooks. */
export type Plugin = Readonly<Record<string, unknown>>;

/** One hook of one plugin. */
export interface Hook {
  readonly name: string;
  readonly pluginName: string;
  /** Whether it runs before a file's own language compiles it. */
  readonly isEarly: boolean;
  readonly filter: Filter | undefined;
  // deno-lint-ignore no-explicit-any -- each hook has results of its own
  readonly handler: (this: object, ...args: unknown[]) => any;
}

/** The hooks that run once, in this order, before the first module. */
export const OPENING_HOOKS = [
  "options",
  "outputOptions",
  "buildStart",
] as const;
/** The hooks that run once, when the instance is closed. */
export const CLOSING_HOOKS = ["closeBundle", "closeWatcher"] as const;

const SUPPORTED_HOOKS: readonly string[] = [
  ...OPENING_HOOKS,
  "resolveId",
  "load",
  "transform",
  ...CLOSING_HOOKS,
];

/** Functions that are not hooks. unplugin adds its own, and those for other bundlers. */
const NOT_HOOKS = [
  "apply",
  "api",
  "loadInclude",
  "transformInclude",
  "webpack",
  "rspack",
];

/** By plugin, Vite hooks that need no warning: a hook that we run does the same. */
const REDUNDANT_HOOKS: Readonly<Record<string, readonly string[]>> = {
  "@mdx-js/rollup": ["config"],
  "@rolldown/plugin-babel": ["config", "configResolved", "applyToEnvironment"],
};

/** Vite plugins that cannot run outside Vite, and whose work Darkroom has built in. */
const BUILT_IN =
  /^(?:vite:(?:vue$|react)|vite-plugin-svelte|@tailwindcss\/vite)/;

const RANKS: Readonly<Record<string, number>> = { pre: -1, post: 1 };

/** The plugins in the `plugins` option, in the order in which they run. */
export async function listPlugins(
  option: readonly unknown[],
  { dev }: { dev: boolean },
): Promise<Plugin[]> {
  const environment = dev
    ? { command: "serve", mode: "development" }
    : { command: "build", mode: "production" };
  const applies = ({ apply = environment.command }: Plugin): boolean =>
    typeof apply === "function"
      ? apply({}, environment)
      : apply === environment.command;

  const plugins = await flatten(option);
  return plugins.filter(applies)
    .sort((a, b) => rankOf(a.enforce) - rankOf(b.enforce));
}

/** The hooks called `name` of `plugins`, in the order in which they run. */
export function hooksOf(plugins: readonly Plugin[], name: string): Hook[] {
  return plugins.filter((plugin) => isHook(plugin[name]))
    .map((plugin) => ({ plugin, ...objectFormOf(plugin[name]) }))
    .sort((a, b) => rankOf(a.order) - rankOf(b.order))
    .map(({ plugin, handler, filter, order }) => ({
      name,
      pluginName: nameOf(plugin),
      isEarly: (order ?? plugin.enforce) === "pre",
      filter,
      handler,
    }));
}

/** The names of the hooks that `plugin` has and we do not run. */
export function ignoredHooksOf(plugin: Plugin): string[] {
  const redundant = REDUNDANT_HOOKS[nameOf(plugin)] ?? [];
  const known = [...SUPPORTED_HOOKS, ...NOT_HOOKS, ...redundant];
  return Object.keys(plugin)
    .filter((key) => isHook(plugin[key]) && !known.includes(key));
}

/** Whether Darkroom does by itself what `plugin` is for. */
export function isBuiltIn(plugin: Plugin): boolean {
  return BUILT_IN.test(nameOf(plugin));
}

/** The name of `plugin`, for messages. */
export function nameOf({ name }: Plugin): string {
  return typeof name === "string" ? name : "(no name)";
}

/** Awaits promises, flattens arrays and drops falsy values, as Rollup does. */
async function flatten(item: unknown): Promise<Plugin[]> {
  const value = await item;
  if (!value) return [];
  if (Array.isArray(value)) {
    return (await Promise.all(value.map(flatten))).flat();
  }
  if (isRecord(value)) return [value];
  throw new TypeError(
    typeof value === "function"
      ? `it holds the function ${value.name}, and not what a call of it gives`
      : `it holds ${JSON.stringify(value)}, which is no plugin`,
  );
}

function isHook(value: unknown): boolean {
  return typeof objectFormOf(value)?.handler === "function";
}

/** A hook is a function, or an object: `{ handler, filter, order }`. */
function objectFormOf(
  hook: unknown,
): Pick<Hook, "handler" | "filter"> & { order?: unknown } {
  return (typeof hook === "function" ? { handler: hook } : hook) as Hook;
}

function rankOf(order: unknown): number {
  return RANKS[String(order)] ?? 0;
}
