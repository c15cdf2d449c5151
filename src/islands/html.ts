// Writes the HTML of islands. `browser/islands/` is its other half.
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

/** What is the same in every instance of one island. */
interface Template {
  readonly island: Island;
  readonly path: string;
  /** Its stylesheets' tags, each still open for a nonce. */
  readonly links: readonly string[];
  /** Its own file, its renderer's, and their chunks. */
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

/** A page may hold islands from several requests, and so from several servers. */
const PROCESS_ID = crypto.getRandomValues(new Uint32Array(1))[0]!.toString(36);
let islandCount = 0;

/** Writes the islands of one snapshot. */
export class IslandWriter {
  readonly #snapshot: Snapshot;
  readonly #islands: Islands;
  /** A module is told apart by its URL, so all of them share one host. */
  readonly #host: string;
  readonly #templates = new Map<string, Template>();
  /** Still open for a nonce. */
  readonly #loader: string;

  constructor(snapshot: Snapshot, islands: Islands, host: string) {
    this.#snapshot = snapshot;
    this.#islands = islands;
    this.#host = host;
    const loader = companionOf(snapshot.get(LOADER_PATH).asset);
    this.#loader = `<script type="module"${this.#fetching("src", loader)}`;
  }

  /** The tag that loads the loader. */
  loaderTag(nonce: string | undefined): string {
    return `${this.#loader}${writeNonce(nonce)}></script>`;
  }

  /** The browser's file of the island that a caller means by `path`. */
  find(path: string): Published {
    if (typeof path !== "string") {
      throw new TypeError(`An island's path is a string, not ${typeof path}`);
    }
    const published = this.#snapshot.find(logicalPath(path));
    const own = published?.asset.path ?? logicalPath(path);
    const isKnown = this.#islands.components.has(own) ||
      published?.asset.errors.length;
    if (!published || !isKnown) throw this.#explainMissing(own);
    return published;
  }

  /** The HTML of the island at `path`, with `more` among its tags. */
  write(
    path: string,
    { props, options, more }: {
      props: unknown;
      options: IslandOptions | undefined;
      more: string;
    },
  ): string {
    if (options !== undefined) checkOptions(options, CHECKS);
    const { when = "load", prerender = true, nonce } = options ?? {};
    const { island, path: own, links, modules } = this.#templateOf(path);

    const copy = copyProps(props, own);
    // Before the component can change the copy.
    const json = JSON.stringify(copy).replace(/[&'<>]/g, escapeHtml);
    const prefix = `d${PROCESS_ID}-${(islandCount++).toString(36)}`;
    const content = prerender
      ? island.bundle.render(own, island.renderer, {
        props: copy,
        prefix,
      })
      : "";

    // Browsers give a <slot> no box, with no style for a policy to refuse.
    // With an id, a morph of the page replaces the island, and never edits it.
    let html = `<slot name="darkroom-island" id="${prefix}" hx-morph-skip>`;
    for (const link of links) html += `${link}${writeNonce(nonce)}>`;
    return `${html}<slot name="darkroom-content">${content}</slot>` +
      `<darkroom-island hidden data-modules="${modules}" data-props='${json}'` +
      ` data-when="${when}"` +
      `${
        prerender && island.hydrates ? " data-hydrate" : ""
      }><!----></darkroom-island>` +
      `${this.loaderTag(nonce)}${more}</slot>`;
  }

  #templateOf(path: string): Template {
    let template = this.#templates.get(path);
    if (!template) this.#templates.set(path, template = this.#prepare(path));
    return template;
  }

  #prepare(path: string): Template {
    const published = this.find(path);
    const island = this.#islands.components.get(published.asset.path);
    if (!island) throw published.asset.errors[0];

    const modules = [companionOf(published.asset), ...published.preloads]
      .map(({ url, integrity }) => `${this.#host}${url} ${integrity}`);
    return {
      island,
      path: published.asset.path,
      links: published.stylesheets.map((sheet) =>
        `<link rel="stylesheet"${this.#fetching("href", sheet)}`
      ),
      modules: escapeHtml(modules.join()),
    };
  }

  #fetching(attribute: string, { url, integrity }: Companion): string {
    return writeAttributes({
      [attribute]: this.#host + url,
      integrity,
      crossorigin: this.#host !== "" && "anonymous",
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
    const ending = extensionOf(path);
    const stems = paths.map((each) => each.slice(0, -extensionOf(each).length));
    const stem = nearest(path.slice(0, path.length - ending.length), stems);
    return new AssetNotFoundError(`Cannot find the island "${path}"`, {
      path,
      fix: stem === undefined
        ? 'Name a script that the "islands" option matches, and whose default export is a React or Preact component. It may export one again from a file that a plugin compiles'
        : `Did you mean "${paths[stems.indexOf(stem)]}"?`,
    });
  }
}

function writeNonce(nonce: string | undefined): string {
  return nonce === undefined ? "" : ` nonce="${escapeHtml(nonce)}"`;
}
