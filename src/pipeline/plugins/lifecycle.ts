// Starts and closes the plugins of an instance, and warns of what is unsupported.
import { AssetError, messageOf } from "../../errors.ts";
import type { Libraries } from "../../libraries.ts";
import type { Settings } from "../../settings.ts";
import { callHook, type CallSite } from "./call.ts";
import {
  CLOSING_HOOKS,
  type Hook,
  hooksOf,
  ignoredHooksOf,
  isBuiltIn,
  listPlugins,
  nameOf,
  OPENING_HOOKS,
  type Plugin,
} from "./plugin.ts";

const PARSER = { library: "rolldown/parseAst", version: "^1.5.1" };

/** The plugins of one instance, from its first run until it is closed. */
export class Lifecycle {
  /** Why the plugins could not be started. Each run then tries again. */
  errors: readonly AssetError[] = [];
  warnings: AssetError[] = [];
  /** The hooks that run for each module, in order. */
  hooks: Record<"resolveId" | "load" | "transform", readonly Hook[]> = {
    resolveId: [],
    load: [],
    transform: [],
  };
  readonly #settings: Settings;
  readonly #libraries: Libraries;
  /** The running plugins: `undefined` before `start`, and empty after `close`. */
  #started: readonly Plugin[] | undefined;
  #parse: CallSite["parse"];

  constructor(settings: Settings, libraries: Libraries) {
    this.#settings = settings;
    this.#libraries = libraries;
  }

  /** The call site of hooks that are not about a module. */
  get callSite(): CallSite {
    return {
      path: "/",
      isWatching: this.#settings.dev,
      parse: this.#parse,
      warn: (warning) => this.warnings.push(warning),
      watch() {},
      resolve: () => Promise.resolve(null),
    };
  }

  /** Runs the opening hooks, unless they have already succeeded. */
  async start(): Promise<void> {
    if (this.#started) return;
    this.errors = [];
    try {
      const all = await listPlugins(this.#settings.plugins, this.#settings);
      const plugins = all.filter((plugin) => !isBuiltIn(plugin));
      this.warnings = all.flatMap(warningsAbout);
      this.#parse = await this.#loadParser();
      for (const hook of hooksInOrder(plugins, OPENING_HOOKS)) {
        await this.#callOpeningHook(hook);
      }

      // Read these last, as an opening hook may set another hook's filter.
      this.hooks = {
        resolveId: hooksOf(plugins, "resolveId"),
        load: hooksOf(plugins, "load"),
        transform: hooksOf(plugins, "transform"),
      };
      this.#started = plugins;
    } catch (cause) {
      this.errors = [cause instanceof AssetError ? cause : badOption(cause)];
    }
  }

  /** Runs the closing hooks, with which plugins end their workers. */
  async close(): Promise<void> {
    const plugins = this.#started;
    if (!plugins) return;
    this.#started = [];
    for (const hook of hooksInOrder(plugins, CLOSING_HOOKS)) {
      await callHook(hook, [], this.callSite);
    }
  }

  /** Warns if the hook sets bundler options, by mutating or by returning them. */
  async #callOpeningHook(hook: Hook): Promise<void> {
    const options = {};
    const returned = await callHook(hook, [options], this.callSite);
    const names = Object.keys({ ...options, ...returned });
    if (names.length === 0) return;

    const list = quoted(names);
    const reason =
      `The plugin "${hook.pluginName}" sets ${list} in "${hook.name}", which has no effect`;
    const fix = "Use Darkroom's own options for that";
    this.warnings.push(new AssetError(reason, { path: "/", fix }));
  }

  /**
   * Loads the parser ahead of time, as `this.parse` is synchronous. Few plugins
   * call that, so a missing library is not an error yet.
   */
  async #loadParser(): Promise<CallSite["parse"]> {
    const library = await this.#libraries.load(PARSER, "/").catch(() => {});
    return (library as { parseAst?: CallSite["parse"] } | undefined)?.parseAst;
  }
}

function hooksInOrder(
  plugins: readonly Plugin[],
  names: readonly string[],
): Hook[] {
  return names.flatMap((name) => hooksOf(plugins, name));
}

function warningsAbout(plugin: Plugin): AssetError[] {
  const name = nameOf(plugin);
  if (isBuiltIn(plugin)) {
    const reason = `The plugin "${name}" is not run, as its work is built in`;
    const fix = 'Take it out of the "plugins" option';
    return [new AssetError(reason, { path: "/", fix })];
  }

  const ignored = ignoredHooksOf(plugin);
  if (ignored.length === 0) return [];
  const list = quoted(ignored);
  const reason = `The plugin "${name}" has hooks that are not run: ${list}`;
  const without = ignored.map((hook) => `${hook}: undefined`).join(", ");
  const fix = `If it works without them, pass { ...plugin, ${without} }`;
  return [new AssetError(reason, { path: "/", fix })];
}

function badOption(cause: unknown): AssetError {
  return new AssetError(
    `Cannot use the "plugins" option: ${messageOf(cause)}`,
    {
      path: "/",
      fix: "List what the plugins' functions return: plugins: [yaml()]",
      cause,
    },
  );
}

function quoted(names: readonly string[]): string {
  return names.map((name) => `"${name}"`).join(", ");
}
