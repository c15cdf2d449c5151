// Starts and ends the plugins of an instance, and says what is amiss with them.
import { AssetError, messageOf } from "../../errors.ts";
import type { Libraries } from "../../libraries.ts";
import type { Settings } from "../../settings.ts";
import { callHook, type Occasion } from "./call.ts";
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
  /** Why they could not be started. Each run then tries again. */
  errors: readonly AssetError[] = [];
  warnings: AssetError[] = [];
  /** The hooks that see modules. */
  hooks: Record<"resolveId" | "load" | "transform", readonly Hook[]> = {
    resolveId: [],
    load: [],
    transform: [],
  };
  readonly #settings: Settings;
  readonly #libraries: Libraries;
  #started: readonly Plugin[] | undefined;
  #parse: Occasion["parse"];

  constructor(settings: Settings, libraries: Libraries) {
    this.#settings = settings;
    this.#libraries = libraries;
  }

  /** What a hook gets where it is called about no module. */
  get occasion(): Occasion {
    return {
      path: "/",
      isWatching: this.#settings.dev,
      parse: this.#parse,
      warn: (warning) => this.warnings.push(warning),
      watch() {},
      resolve: () => Promise.resolve(null),
    };
  }

  /** Runs the opening hooks, unless that is done. */
  async start(): Promise<void> {
    if (this.#started) return;
    this.errors = [];
    try {
      const all = await listPlugins(this.#settings.plugins, this.#settings);
      const plugins = all.filter((plugin) => !isBuiltIn(plugin));
      this.warnings = all.flatMap(warningsAbout);
      this.#parse = await this.#loadParser();
      for (const hook of OPENING_HOOKS.flatMap((n) => hooksOf(plugins, n))) {
        await this.#open(hook);
      }

      // Only now, as an opening hook may set the filter of another.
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
    const plugins = this.#started ?? [];
    this.#started &&= [];
    for (const hook of CLOSING_HOOKS.flatMap((n) => hooksOf(plugins, n))) {
      await callHook(hook, [], this.occasion);
    }
  }

  async #open(hook: Hook): Promise<void> {
    const options = {};
    const returned = await callHook(hook, [options], this.occasion);
    const names = Object.keys({ ...options, ...returned });
    if (names.length === 0) return;

    this.warnings.push(
      new AssetError(
        `The plugin "${hook.pluginName}" sets ${
          quoted(names)
        } in "${hook.name}", which has no effect`,
        { path: "/", fix: "Use Darkroom's own options for that" },
      ),
    );
  }

  /** `this.parse` cannot wait for an import, and few plugins call it. */
  async #loadParser(): Promise<Occasion["parse"]> {
    const library = await this.#libraries.load(PARSER, "/").catch(() => {});
    return (library as { parseAst?: Occasion["parse"] } | undefined)?.parseAst;
  }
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
  const reason = `The plugin "${name}" has hooks that are not run: ${
    quoted(ignored)
  }`;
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
