// Tells open pages, over server-sent events, what has changed.
import type { AssetError } from "../errors.ts";
import { onShutdown } from "../platform/signals.ts";
import { whenIdle } from "../platform/timers.ts";
import { encodeText } from "../text/bytes.ts";
import { Lines } from "../text/lines.ts";
import type { Change } from "./changes.ts";

/** Servers drop a connection that is idle for ten seconds. */
const HEARTBEAT_MS = 4000;
const MAX_CHANGES = 20;
const MAX_ERRORS = 20;
const FRAME = { lines: 2, width: 160 };

/** Each message holds the whole state, so a page that missed one loses nothing. */
export class Events {
  /** When this server started. */
  readonly boot: number = Date.now();
  /** How many changes there have been. */
  revision = 0;
  readonly #streams = new Set<ReadableStreamDefaultController>();
  #changes: readonly Change[] = [];
  #errors: readonly object[] = [];
  #errorCount = 0;
  #isClosed = false;
  #ignoreShutdown: (() => void) | undefined;

  constructor() {
    this.#beat();
  }

  /** Tells of a run. `sourceOf` gives the text of a file, for a code frame. */
  publish(
    change: Change | undefined,
    errors: readonly AssetError[],
    sourceOf: (path: string) => string | undefined,
  ): void {
    const before = this.#message();
    if (change) {
      this.revision++;
      this.#changes = [...this.#changes, change].slice(-MAX_CHANGES);
    }
    this.#errorCount = errors.length;
    this.#errors = errors.slice(0, MAX_ERRORS).map((error) => {
      const { path, line, column, reason, fix } = error;
      const frame = frameOf(error, sourceOf(path));
      return {
        place: [path, line, column].filter(Boolean).join(":"),
        reason,
        fix,
        frame,
      };
    });
    const message = this.#message();
    if (message !== before) this.#send(message);
  }

  /** A stream of messages, which starts with the present state. */
  open(): Response {
    // A graceful shutdown would wait for the stream.
    this.#ignoreShutdown?.();
    if (!this.#isClosed) this.#ignoreShutdown = onShutdown(() => this.close());

    let own: ReadableStreamDefaultController;
    const stream = new ReadableStream({
      start: (controller) => {
        controller.enqueue(encodeText(this.#message()));
        // An app may live on after a signal; its pages then ask again and again.
        if (this.#isClosed) controller.close();
        else this.#streams.add(own = controller);
      },
      cancel: () => void this.#streams.delete(own),
    });
    return new Response(stream, {
      headers: {
        "Content-Type": "text/event-stream",
        "Cache-Control": "no-store, no-transform",
        // Without one, middleware reads the endless body to work one out.
        "ETag": `"${crypto.randomUUID()}"`,
        "X-Accel-Buffering": "no",
      },
    });
  }

  /** Ends every stream, so that the server can stop. */
  close(): void {
    this.#isClosed = true;
    this.#ignoreShutdown?.();
    for (const stream of this.#streams) stream.close();
    this.#streams.clear();
  }

  #beat(): void {
    this.#send(":\n\n");
    if (!this.#isClosed) whenIdle(() => this.#beat(), HEARTBEAT_MS);
  }

  #message(): string {
    const { boot, revision } = this;
    const state = {
      boot,
      revision,
      changes: this.#changes,
      errors: this.#errors,
      errorCount: this.#errorCount,
    };
    return `data: ${JSON.stringify(state)}\n\n`;
  }

  #send(text: string): void {
    for (const stream of this.#streams) stream.enqueue(encodeText(text));
  }
}

/** The lines around an error, each as its number, its text and any column. */
function frameOf(
  { line, column = 1, sourceLine }: AssetError,
  source = "",
): { number: number; text: string; column?: number }[] {
  if (line === undefined || sourceLine === undefined) return [];
  const lines = new Lines(source);
  const reach = lines.textOf(line - 1) === sourceLine ? FRAME.lines : 0;
  const start = column > FRAME.width ? column - FRAME.width / 2 : 0;
  const frame = [];
  for (
    let number = Math.max(1, line - reach);
    number <= line + reach;
    number++
  ) {
    const text = number === line ? sourceLine : lines.textOf(number - 1);
    if (number > line && lines.startOf(number - 1) >= source.length) break;
    frame.push({
      number,
      text: text.slice(start, start + FRAME.width),
      ...number === line && { column: column - 1 - start },
    });
  }
  return frame;
}
