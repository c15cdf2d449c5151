// Writes the HTML of islands. `browser/islands/` has the code that mounts them.
import { BOOLEAN, type Check, checkOptions, STRING } from "../arguments.ts";
import { type Companion, companionOf } from "../assets/loading.ts";
import type { IslandTiming } from "../browser_code/protocol.ts";
import { AssetError, AssetNotFoundError } from "../errors.ts";
import type { Published, Snapshot } from "../snapshot/snapshot.ts";
import { extensionOf, logicalPath } from "../sources/paths.ts";
import { escapeHtml, writeAttributes } from "../text/html.ts";
import { nearest } from "../text/nearest.ts";
import type { Island, Islands } from "./islands.ts";
import { LOADER_PATH } from "./paths.ts";
import { copyProps } from "./props.ts";

/** The options of `island`. */
export interface IslandOptions {
  /** When the browser downloads and mounts it. Default: `"load"`. */
  readonly when?: "load" | "idle" | "visible" | undefined;
  /** Whether it is rendered on the server too. Default: `true`. */
  readonly prerender?: boolean | undefined;
  /** The nonce of the page's Content Security Policy. */
  readonly nonce?: string | undefined;
}

/** The parts of an island's HTML that are the same in every render. */
interface Template {
  readonly island: Island;
  readonly path: string;
  /** Its stylesheets' tags, without the `>`, so that a nonce can be added. */
  readonly links: readonly string[];
  /** For `data-modules`: the URL and integrity of it, its renderer and their chunks. */
  readonly modules: string;
}

const TIMINGS: readonly IslandTiming[] = ["load", "idle", "visible"];
const CHECKS: Record<keyof IslandOptions, Check> = {
  when: [
    '"load", "idle" or "visible"',
    (value) => TIMINGS.includes(value as IslandTiming),
  ],
  prerender: BOOLEAN,
  nonce: STRING,
};

/** Keeps ids unique in a page whose islands come from several servers. */
const PROCESS_ID = crypto.getRandomValues(new Uint32Array(1))[0]!.toString(36);
let islandCount = 0;

/** Writes the islands of one snapshot. */
export class IslandWriter {
  readonly #snapshot: Snapshot;
  readonly #islands: Islands;
  /** One host for all islands, as a module from two URLs would run twice. */
  readonly #host: string;
  readonly #templates = new Map<string, Template>();
  /** The loader's start tag, without the `>`, so that a nonce can be added. */
  readonly #loader: string;

  constructor(snapshot: Snapshot, islands: Islands, host: string) {
    this.#snapshot = snapshot;
    this.#islands = islands;
    this.#host = host;
    const loader = companionOf(snapshot.get(LOADER_PATH).asset);
    this.#loader = `<script type="module"${
      this.#fetchAttributes("src", loader)
    }`;
  }

  /** The tag that loads the loader. */
  loaderTag(nonce: string | undefined): string {
    return `${this.#loader}${writeNonce(nonce)}></script>`;
  }

  /** The published script of the island at `path`; throws if there is none. */
  find(path: string): Published {
    if (typeof path !== "string") {
      throw new TypeError(`An island's path is a string, not ${typeof path}`);
    }
    const published = this.#snapshot.find(logicalPath(path));
    const assetPath = published?.asset.path ?? logicalPath(path);
    if (!published) throw this.#explainMissing(assetPath);

    // A broken script may well be an island, and its own error says more.
    const isBroken = published.asset.errors.length > 0;
    if (!isBroken && !this.#islands.components.has(assetPath)) {
      throw this.#explainMissing(assetPath);
    }
    return published;
  }

  /** The HTML of the island at `path`, with `extraTags` inside its wrapper. */
  write(
    path: string,
    { props, options, extraTags }: {
      props: unknown;
      options: IslandOptions | undefined;
      extraTags: string;
    },
  ): string {
    if (options !== undefined) checkOptions(options, CHECKS);
    const { when = "load", prerender = true, nonce } = options ?? {};
    const { island, path: assetPath, links, modules } = this.#templateOf(path);

    const copy = copyProps(props, assetPath);
    // Serialize before rendering, as the component may change its props.
    const json = JSON.stringify(copy).replace(/[&'<>]/g, escapeHtml);
    const prefix = nextId();
    const content = prerender
      ? island.bundle.render(assetPath, island.renderer, {
        props: copy,
        prefix,
      })
      : "";
    const hydrate = prerender && island.hydrates ? " data-hydrate" : "";

    // A <slot> takes no part in layout, and needs no style that a CSP could block.
    // The unique id makes a morphing library replace the island, and never edit it.
    let html = `<slot name="darkroom-island" id="${prefix}" hx-morph-skip>`;
    for (const link of links) html += `${link}${writeNonce(nonce)}>`;
    return `${html}<slot name="darkroom-content">${content}</slot>` +
      `<darkroom-island hidden data-modules="${modules}" data-props='${json}'` +
      ` data-when="${when}"${hydrate}><!----></darkroom-island>` +
      `${this.loaderTag(nonce)}${extraTags}</slot>`;
  }

  #templateOf(path: string): Template {
    const cached = this.#templates.get(path);
    if (cached) return cached;
    const template = this.#makeTemplate(path);
    this.#templates.set(path, template);
    return template;
  }

  #makeTemplate(path: string): Template {
    const published = this.find(path);
    const island = this.#islands.components.get(published.asset.path);
    if (!island) throw published.asset.errors[0];

    const modules = [companionOf(published.asset), ...published.preloads]
      .map(({ url, integrity }) => `${this.#host}${url} ${integrity}`);
    return {
      island,
      path: published.asset.path,
      links: published.stylesheets.map((sheet) =>
        `<link rel="stylesheet"${this.#fetchAttributes("href", sheet)}`
      ),
      modules: escapeHtml(modules.join()),
    };
  }

  #fetchAttributes(attribute: string, { url, integrity }: Companion): string {
    return writeAttributes({
      [attribute]: this.#host + url,
      integrity,
      crossorigin: this.#host === "" ? undefined : "anonymous",
    });
  }

  #explainMissing(path: string): AssetError {
    const { components, refusals } = this.#islands;
    const refusal = refusals.get(path);
    if (refusal) {
      const reason = `The script is no island: ${refusal.reason}`;
      return new AssetError(reason, { path, fix: refusal.fix });
    }

    const paths = [...components.keys()];
    const stems = paths.map(withoutExtension);
    const stem = nearest(withoutExtension(path), stems);
    return new AssetNotFoundError(`Cannot find the island "${path}"`, {
      path,
      fix: stem === undefined
        ? 'Name a script that the "islands" option matches, and whose default export is a React or Preact component. It may export one again from a file that a plugin compiles'
        : `Did you mean "${paths[stems.indexOf(stem)]}"?`,
    });
  }
}

function nextId(): string {
  const count = islandCount++;
  return `d${PROCESS_ID}-${count.toString(36)}`;
}

function withoutExtension(path: string): string {
  return path.slice(0, path.length - extensionOf(path).length);
}

function writeNonce(nonce: string | undefined): string {
  return nonce === undefined ? "" : ` nonce="${escapeHtml(nonce)}"`;
}
