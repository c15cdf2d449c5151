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

/** How long after an update an uncaught error is put down to it. */
const AFTERMATH_MS = 500;
/** How long an update may hold up the next, as one that awaits a click would. */
const PATIENCE_MS = 5000;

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
  #boot: number;
  #revision: number;
  /** Changes are applied one after another. */
  #queue: Promise<void> = Promise.resolve();
  #buildErrors: Pick<ServerState, "errors" | "errorCount"> | undefined;
  /** What the latest update threw. */
  #thrown: Problem | undefined;
  #updatedAt = -Infinity;
  /** Whether a patch could not be parsed. Later ones would count on its modules. */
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
    // A framework reports what its components throw, and throws nothing itself.
    addEventListener("error", ({ error }) => this.#noticeUncaught(error));
    addEventListener(
      "unhandledrejection",
      ({ reason }) => this.#noticeUncaught(reason),
    );
    followServer(this.#urlOf("events").href, (state) => this.#receive(state));
  }

  #receive(state: ServerState): void {
    const isOld = state.boot < this.#boot ||
      state.boot === this.#boot && state.revision < this.#revision;
    if (isOld) return;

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
    const timer = setTimeout(() => this.#reload(), PATIENCE_MS);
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
    if (patch) outdateWaitingIslands();
    const [, error] = await Promise.all([
      swapAll(swaps),
      patch ? this.#patches.load(this.#urlOf(patch).href) : undefined,
    ]);
    if (error) {
      this.#hasLostPatch = true;
      this.#noticeUpdate();
      return await this.#showThrown(error);
    }

    if (patch) await this.#updateRealms();
    if (entries.some((url) => this.#isOutOfReach(url))) {
      // It may only be waiting for its turn.
      whenLoaded(() => {
        if (entries.some((url) => this.#isOutOfReach(url))) this.#reload();
      });
    }
  }

  /** Whether the page fetched an entry that failed to start, or runs in a worker. */
  #isOutOfReach(url: string): boolean {
    const started = [...this.#page.realms.values()]
      .flatMap(({ entries }) => [...entries.values()]);
    return this.#fetched.has(url) &&
      !started.some(({ setup }) => setup.url === url);
  }

  async #updateRealms(): Promise<void> {
    for (const realm of this.#page.realms.values()) {
      try {
        const onUpdate = () => this.#noticeUpdate();
        if (!await realm.update(onUpdate)) return await this.#reload();
      } catch (error) {
        console.error(error);
        await this.#showThrown(error);
      }
    }
  }

  /** New code runs, so what the last threw is over. */
  #noticeUpdate(): void {
    this.#updatedAt = performance.now();
    this.#thrown = undefined;
    this.#showProblems();
  }

  #noticeUncaught(error: unknown): void {
    const isAftermath = performance.now() - this.#updatedAt < AFTERMATH_MS;
    if (isAftermath && error) this.#showThrown(error);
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

  /** A template that names a missing asset fails, and its error page has no client. */
  async #reload(removed?: string): Promise<void> {
    const response = removed && await fetch(location.href).catch(() => {});
    if (response && response.status >= 500) {
      this.#overlay.show([{
        place: removed,
        reason: "The page fails now that this asset is gone",
        frame: [],
        fix: "Restore it, or correct the template",
      }], 1);
      return;
    }

    this.#boot = Infinity;
    // A patch may come ahead of the build that a new page is made from.
    await fetch(this.#urlOf("ready")).then((answer) => answer.text()).catch(
      () => {},
    );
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

/** An island that is not due yet will run newer code than its HTML came from. */
function outdateWaitingIslands(): void {
  for (const marker of document.querySelectorAll("darkroom-island")) {
    marker.removeAttribute("data-hydrate");
  }
}

function whenLoaded(action: () => void): void {
  if (document.readyState === "complete") action();
  else addEventListener("load", action);
}
