// Runs the code that renders islands on the server. It is evaluated, and not
// imported, as a runtime never frees an imported module.
import {
  AssetError,
  type AssetErrorDetails,
  messageOf,
  type Place,
  placeOf,
} from "../errors.ts";
import { requireBuiltin } from "../platform/builtins.ts";
import type { Code } from "../text/code.ts";
import { Lines } from "../text/lines.ts";
import { ISLANDS_FOLDER } from "./paths.ts";

/** The names of the functions that bundled code is given to call. */
export const HOST_NAMES = {
  /** For the app, loads a package's module; for packages, a built-in module. */
  require: "darkroomRequire",
  /** Throws the error of a module that cannot run on the server. */
  fail: "darkroomFail",
} as const;

/** A placeholder for the page's origin, which the server cannot know. */
export const UNKNOWN_ORIGIN = "https://darkroom.invalid";

/** Why a module cannot run on the server. */
export type Failure = Omit<AssetErrorDetails, "cause"> & { reason: string };

/** What the packages export: a function for each module, which runs it once. */
type Table = Readonly<Record<string, () => unknown>>;

/** What the app exports: a function that runs a module once, and returns its exports. */
type Importer = (id: string) => { readonly default?: unknown };

/** Gives the HTML of a component. `prefix` starts each id that it generates. */
type Render = (component: unknown, props: object, prefix: string) => string;

/** One island with its renderer, ready to be called. */
type Prerender = (props: object, prefix: string) => string;

const APP_URL = "darkroom-islands.js";
/** A frame of a stack, as Deno or Bun writes it. */
const APP_FRAME = /\bdarkroom-islands\.js(?:, <anonymous>)?:(\d+):(\d+)/g;
/** The lines that `new Function` puts before a body. */
const HEADER_LINES = 2;
/** V8 keeps evaluated code for minutes, unless that has a tagged template. */
const DEFEAT_EVAL_CACHE = ";String.raw``;";
const NEEDS_BROWSER =
  /\b(?:window|document|self|location|navigator|localStorage|sessionStorage|matchMedia|customElements|HTML\w*Element|CSSStyleSheet)\b/;
const SUSPENDS = /renderToStringAsync|component suspended/;
const SKIP_SERVER = "pass { prerender: false }";

/** The packages that islands import. An edit of the app leaves them running. */
export class ServerPackages {
  readonly text: string;
  #table: Table | undefined;

  constructor(text: string) {
    this.text = text;
  }

  /** A `require` for the packages' modules. A later `reset` does not affect it. */
  requirer(): (id: string) => unknown {
    this.#table ??= evaluate(this.text, {
      url: "darkroom-packages.js",
      require: requireFromRuntime,
    }) as Table;

    const table = this.#table;
    return (id) => {
      try {
        return table[id]!();
      } catch (cause) {
        if (cause instanceof AssetError) throw cause;
        const reason = messageOf(cause);
        const fix = "Load the module with import() in an effect";
        throw new AssetError(reason, { path: id, fix, cause });
      }
    };
  }

  /** Discards the loaded modules, so that each runs again when it is next needed. */
  reset(): void {
    this.#table = undefined;
  }
}

/** The app's islands, bundled for the server. No module runs until it is needed. */
export class ServerBundle {
  readonly code: Code;
  readonly packages: ServerPackages;
  readonly #mentionsOrigin: boolean;
  readonly #loaded = new Map<string, Prerender | AssetError>();
  #importer: Importer | undefined;

  constructor(code: Code, packages: ServerPackages) {
    this.code = code;
    this.packages = packages;
    this.#mentionsOrigin = [code, packages]
      .some(({ text }) => text.includes(UNKNOWN_ORIGIN));
  }

  /** The HTML of the island at `path`; throws an error at its place in the source. */
  render(
    path: string,
    renderer: string,
    { props, prefix }: { props: object; prefix: string },
  ): string {
    const prerender = this.#loaded.get(path) ?? this.#load(path, renderer);
    if (prerender instanceof AssetError) throw prerender;
    try {
      const html = prerender(props, prefix);
      return this.#mentionsOrigin ? html.replaceAll(UNKNOWN_ORIGIN, "") : html;
    } catch (thrown) {
      throw this.#explain(thrown, path);
    }
  }

  #load(path: string, renderer: string): Prerender | AssetError {
    let loaded: Prerender | AssetError;
    try {
      this.#importer ??= evaluate(this.code.text, {
        url: APP_URL,
        require: this.packages.requirer(),
      }) as Importer;
      const importer = this.#importer;
      const render = importer(renderer).default as Render;
      const component = importer(path).default;
      if (Object(component)[Symbol.toStringTag] === "AsyncFunction") {
        throw new Error("The component is an async function");
      }
      loaded = (props, prefix) => render(component, props, prefix);
    } catch (thrown) {
      loaded = this.#explain(thrown, path);
      // Half-evaluated modules would break other islands, so start afresh.
      this.#importer = undefined;
      this.packages.reset();
    }
    this.#loaded.set(path, loaded);
    return loaded;
  }

  #explain(thrown: unknown, path: string): AssetError {
    const heading = `Cannot render the island "${path}" on the server`;
    if (thrown instanceof AssetError) {
      return new AssetError(`${heading}: ${thrown.reason}`, {
        ...thrown,
        fix: `${thrown.fix}, or ${SKIP_SERVER}`,
        cause: thrown.cause,
      });
    }
    const message = messageOf(thrown);
    const place = this.#placeOf(thrown) ?? { path };
    return new AssetError(`${heading}: ${message}`, {
      ...place,
      fix: `${adviceOn(message)}, or ${SKIP_SERVER}`,
      cause: thrown,
    });
  }

  /** The innermost frame of a stack that is in one of the app's files. */
  #placeOf(thrown: unknown): Place | undefined {
    const { code } = this;
    const lines = new Lines(code.text);
    const frames = String(Object(thrown).stack).matchAll(APP_FRAME);
    for (const [, line, column] of frames) {
      const start = lines.startOf(Number(line) - 1 - HEADER_LINES);
      const position = code.locate(start + Number(column) - 1);
      const path = position?.original.path;
      if (path && !path.startsWith(ISLANDS_FOLDER)) {
        return placeOf(position, path);
      }
    }
    return undefined;
  }
}

function adviceOn(message: string): string {
  if (NEEDS_BROWSER.test(message)) {
    return "Move what needs a browser into an effect";
  }
  if (SUSPENDS.test(message)) {
    return "A render on the server cannot wait: show what is lazy only after an effect, or in React within <Suspense>";
  }
  return "Correct the component or its props";
}

/** Runs CommonJS code and returns its exports. `url` is its name in stack traces. */
function evaluate(
  text: string,
  { url, require }: { url: string; require: (id: string) => unknown },
): unknown {
  const module = { exports: {} };
  const scope = {
    module,
    exports: module.exports,
    require,
    [HOST_NAMES.require]: require,
    [HOST_NAMES.fail]: fail,
  };
  const body = `${text}\n${DEFEAT_EVAL_CACHE}\n//# sourceURL=${url}`;
  new Function(...Object.keys(scope), body)(...Object.values(scope));
  return module.exports;
}

function requireFromRuntime(id: string): unknown {
  const builtin = requireBuiltin(id);
  if (builtin === undefined) throw new Error(`Cannot import "${id}" here`);
  return builtin;
}

function fail({ reason, ...details }: Failure): never {
  throw new AssetError(reason, details);
}
