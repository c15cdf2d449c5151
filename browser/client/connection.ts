// A browser allows six connections to a server, so tabs share one stream.
import type { ServerState } from "../../src/browser_code/protocol.ts";

type Listener = (state: ServerState) => void;

const RETRY_MS = 250;

/** Calls `receive` with each state of the server whose stream is at `url`. */
export function followServer(url: string, receive: Listener): void {
  if (navigator.locks) shareStream(url, receive);
  else streamWhileVisible(url, receive);
}

/** The tab that has the lock reads the stream, and tells the others. */
function shareStream(url: string, receive: Listener): void {
  const channel = new BroadcastChannel(url);
  let latest: ServerState | undefined;
  channel.onmessage = ({ data }) => {
    if (data) receive(data);
    else if (latest) channel.postMessage(latest);
  };
  // Asks for the present state.
  channel.postMessage(null);

  navigator.locks.request(
    url,
    () =>
      new Promise(() =>
        openStream(url, (state) => {
          latest = state;
          if (!state) return;
          receive(state);
          channel.postMessage(state);
        })
      ),
  );
}

/** Locks need a secure origin. */
function streamWhileVisible(url: string, receive: Listener): void {
  let close: (() => void) | undefined;
  function follow(): void {
    close?.();
    close = document.hidden
      ? undefined
      : openStream(url, (state) => state && receive(state));
  }
  document.addEventListener("visibilitychange", follow);
  follow();
}

/** Tells of each state, and of none while the server is away. Gives what ends it. */
function openStream(
  url: string,
  tell: (state: ServerState | undefined) => void,
): () => void {
  let source: EventSource;
  let retry: ReturnType<typeof setTimeout>;
  function connect(): void {
    source = new EventSource(url);
    source.onmessage = ({ data }) => tell(JSON.parse(data));
    source.onerror = () => {
      source.close();
      tell(undefined);
      retry = setTimeout(connect, RETRY_MS);
    };
  }
  connect();
  return () => {
    source.close();
    clearTimeout(retry);
  };
}
