// Tells open pages, over server-sent events, what has changed.
import type { Change, ServerState } from "../browser_code/protocol.ts";
import { onShutdown } from "../platform/signals.ts";
import { setBackgroundTimeout } from "../platform/timers.ts";
import { encodeText } from "../text/bytes.ts";

/** Servers drop a connection that is idle for ten seconds. */
const HEARTBEAT_MS = 4000;

/** How many changes a page may fall behind before it has to reload. */
export const MAX_CHANGES = 20;

/** The first few errors of a run, and how many it has. */
type Problems = Pick<ServerState, "errors" | "errorCount">;

/**
 * The event streams of open pages. Each message holds the whole state, so a
 * page that missed one loses nothing.
 */
export class Events {
  /** When this server started. */
  readonly boot: number = Date.now();
  /** How many changes there have been. */
  revision = 0;
  readonly #streams = new Set<ReadableStreamDefaultController>();
  #changes: readonly Change[] = [];
  #problems: Problems = { errors: [], errorCount: 0 };
  #isClosed = false;
  #stopWatchingShutdown: (() => void) | undefined;

  constructor() {
    this.#sendHeartbeats();
  }

  /** Whether any page is listening. */
  get hasListeners(): boolean {
    return this.#streams.size > 0;
  }

  /** Sends pages a change, and the `problems` if a run has ended. */
  publish(change: Change | undefined, problems = this.#problems): void {
    const before = this.#message();
    if (change) {
      this.revision++;
      this.#changes = [...this.#changes, change].slice(-MAX_CHANGES);
    }
    this.#problems = problems;

    const message = this.#message();
    if (message !== before) this.#send(message);
  }

  /** A stream of messages, which starts with the present state. */
  open(): Response {
    // A graceful shutdown would wait for the stream.
    this.#stopWatchingShutdown?.();
    if (!this.#isClosed) {
      this.#stopWatchingShutdown = onShutdown(() => this.close());
    }

    let opened: ReadableStreamDefaultController;
    const stream = new ReadableStream({
      start: (controller) => {
        opened = controller;
        controller.enqueue(encodeText(this.#message()));
        // An app may outlive a signal. Its pages then poll, by reconnecting.
        if (this.#isClosed) controller.close();
        else this.#streams.add(controller);
      },
      cancel: () => {
        this.#streams.delete(opened);
      },
    });
    return new Response(stream, {
      headers: {
        "Content-Type": "text/event-stream",
        "Cache-Control": "no-store, no-transform",
        // Without an ETag, middleware would read the endless body to compute one.
        "ETag": `"${crypto.randomUUID()}"`,
        "X-Accel-Buffering": "no",
      },
    });
  }

  /** Ends every stream, so that the server can stop. */
  close(): void {
    this.#isClosed = true;
    this.#stopWatchingShutdown?.();
    for (const stream of this.#streams) stream.close();
    this.#streams.clear();
  }

  #sendHeartbeats(): void {
    this.#send(":\n\n");
    if (!this.#isClosed) {
      setBackgroundTimeout(() => this.#sendHeartbeats(), HEARTBEAT_MS);
    }
  }

  #message(): string {
    const { boot, revision } = this;
    const changes = this.#changes;
    const state: ServerState = { boot, revision, changes, ...this.#problems };
    return `data: ${JSON.stringify(state)}\n\n`;
  }

  #send(text: string): void {
    for (const stream of this.#streams) stream.enqueue(encodeText(text));
  }
}
