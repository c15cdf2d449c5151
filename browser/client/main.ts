// The script that keeps a page up to date.
import type {
  Change,
  Problem,
  ServerState,
} from "../../src/browser_code/protocol.ts";
import { type HotPage, hotPage } from "../hot/page.ts";
import { followServer } from "./connection.ts";
import { FetchedScripts } from "./fetched.ts";
import { Overlay } from "./overlay.ts";
import { PatchLoader } from "./patches.ts";
import { swapAll } from "./swap.ts";
import { explainThrown } from "./thrown.ts";

/** An uncaught error this soon after an update is blamed on the update. */
const BLAME_MS = 500;
/**
 * The page reloads if an update blocks the next this long, as by awaiting a
 * click.
 */
const QUEUE_TIMEOUT_MS = 5000;

/** Starts the client, once. Its tag says from which revision the page was made. */
export function startClient(key: string): void {
  const page = hotPage(key);
  if (page.requestUpdate) return;
  new Client(page, document.currentScript as HTMLScriptElement).start();
}

class Client {
  readonly #page: HotPage;
  readonly #script: HTMLScriptElement;
  readonly #overlay = new Overlay();
  readonly #patches: PatchLoader;
  readonly #fetched: FetchedScripts;
  /** The start time of the server that made the page, and the last change seen. */
  #boot: number;
  #revision: number;
  /** Changes are applied one after another. */
  #queue: Promise<void> = Promise.resolve();
  #buildErrors: Pick<ServerState, "errors" | "errorCount"> | undefined;
  /** What the latest update threw. */
  #thrown: Problem | undefined;
  #updatedAt = -Infinity;
  /** Whether a patch could not be parsed. Later ones would depend on its modules. */
  #hasLostPatch = false;

  constructor(page: HotPage, script: HTMLScriptElement) {
    const [boot, revision] = script.dataset.revision!.split(".").map(Number);
    this.#page = page;
    this.#script = script;
    this.#patches = new PatchLoader(script.nonce ?? "");
    this.#fetched = new FetchedScripts(this.#urlOf(".").href);
    this.#boot = boot!;
    this.#revision = revision!;
  }

  start(): void {
    this.#page.requestUpdate = () => this.#enqueue(() => this.#updateRealms());
    this.#page.requestReload = () => this.#reload();
    // A framework reports its components' errors globally, and does not rethrow.
    addEventListener("error", ({ error }) => this.#onUncaught(error));
    addEventListener(
      "unhandledrejection",
      ({ reason }) => this.#onUncaught(reason),
    );
    followServer(this.#urlOf("events").href, (state) => this.#receive(state));
  }

  #receive(state: ServerState): void {
    const isOld = state.boot < this.#boot ||
      (state.boot === this.#boot && state.revision < this.#revision);
    if (isOld) return;

    // Negative if the page is further behind than the server keeps changes for.
    const seen = state.changes.length - (state.revision - this.#revision);
    const changes = state.changes.slice(seen);
    const hasLostTrack = state.boot > this.#boot || seen < 0;
    if (hasLostTrack || changes.some(({ reloads }) => reloads)) {
      this.#reload(changes.findLast(({ removed }) => removed)?.removed);
      return;
    }

    this.#revision = state.revision;
    for (const change of changes) this.#enqueue(() => this.#apply(change));
    this.#buildErrors = state;
    this.#showProblems();
  }

  #enqueue(task: () => Promise<void>): void {
    const timer = setTimeout(() => this.#reload(), QUEUE_TIMEOUT_MS);
    this.#queue = this.#queue.then(() => {
      clearTimeout(timer);
      return task();
    }).catch((error) => {
      console.error(error);
      return this.#reload();
    });
  }

  async #apply({ swaps, patch, entries = [] }: Change): Promise<void> {
    if (patch && this.#hasLostPatch) return await this.#reload();
    if (patch) disableHydration();
    const [, error] = await Promise.all([
      swapAll(swaps),
      patch ? this.#patches.load(this.#urlOf(patch).href) : undefined,
    ]);
    if (error) {
      this.#hasLostPatch = true;
      this.#onUpdate();
      return await this.#showThrown(error);
    }

    if (patch) await this.#updateRealms();

    const hasUnreachable = () =>
      entries.some((url) => this.#isUnreachable(url));
    if (!hasUnreachable()) return;
    // While the page is loading, an entry may simply not have started yet.
    whenLoaded(() => {
      if (hasUnreachable()) this.#reload();
    });
  }

  /**
   * Whether the page fetched the entry at `url` but cannot update it, as it
   * failed to start or runs in a worker.
   */
  #isUnreachable(url: string): boolean {
    const started = [...this.#page.realms.values()]
      .flatMap(({ entries }) => [...entries.values()]);
    return this.#fetched.has(url) &&
      !started.some(({ setup }) => setup.url === url);
  }

  async #updateRealms(): Promise<void> {
    for (const realm of this.#page.realms.values()) {
      try {
        const isApplied = await realm.update(() => this.#onUpdate());
        if (!isApplied) return await this.#reload();
      } catch (error) {
        console.error(error);
        await this.#showThrown(error);
      }
    }
  }

  /** Called before new code runs, to clear the last update's error. */
  #onUpdate(): void {
    this.#updatedAt = performance.now();
    this.#thrown = undefined;
    this.#showProblems();
  }

  #onUncaught(error: unknown): void {
    const followsUpdate = performance.now() - this.#updatedAt < BLAME_MS;
    if (followsUpdate && error) this.#showThrown(error);
  }

  async #showThrown(error: unknown): Promise<void> {
    const updatedAt = this.#updatedAt;
    const problem = await explainThrown(error, this.#urlOf("trace"));
    if (updatedAt === this.#updatedAt) this.#thrown ??= problem;
    this.#showProblems();
  }

  #showProblems(): void {
    const { errors = [], errorCount = 0 } = this.#buildErrors ?? {};
    if (errorCount === 0 && this.#thrown) this.#overlay.show([this.#thrown], 1);
    else this.#overlay.show(errors, errorCount);
  }

  /** `removed` is the path of a removed asset, if that is the reason. */
  async #reload(removed?: string): Promise<void> {
    // A template that names a missing asset fails, and the app's error page has
    // no client to reload it later. So this page stays.
    if (removed && await isPageFailing()) {
      this.#overlay.show([{
        place: removed,
        reason: "The page fails now that this asset is gone",
        frame: [],
        fix: "Restore it, or correct the template",
      }], 1);
      return;
    }

    // From here on, every state counts as old.
    this.#boot = Infinity;
    // A patch may arrive before the run that a new page needs has ended.
    await fetch(this.#urlOf("ready"))
      .then((response) => response.text())
      .catch(() => {});
    try {
      for (const realm of this.#page.realms.values()) {
        realm.emit("vite:beforeFullReload", { type: "full-reload" });
      }
    } finally {
      location.reload();
    }
  }

  #urlOf(name: string): URL {
    return new URL(name, this.#script.src);
  }
}

async function isPageFailing(): Promise<boolean> {
  const response = await fetch(location.href).catch(() => undefined);
  return response !== undefined && response.status >= 500;
}

/**
 * An island that has not mounted yet will run newer code than its HTML came
 * from.
 */
function disableHydration(): void {
  for (const marker of document.querySelectorAll("darkroom-island")) {
    marker.removeAttribute("data-hydrate");
  }
}

function whenLoaded(action: () => void): void {
  if (document.readyState === "complete") action();
  else addEventListener("load", action);
}
