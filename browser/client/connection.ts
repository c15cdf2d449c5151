// A browser allows six connections to a server, so tabs share one stream.
import type { ServerState } from "../../src/browser_code/protocol.ts";

type Listener = (state: ServerState) => void;

const RETRY_MS = 250;

/**
 * Calls `receive` with each state that the server's event stream at `url`
 * sends.
 */
export function followServer(url: string, receive: Listener): void {
  if (navigator.locks) shareStream(url, receive);
  else streamWhileVisible(url, receive);
}

/**
 * The tab that holds the lock reads the stream, and broadcasts it to the
 * others.
 */
function shareStream(url: string, receive: Listener): void {
  const channel = new BroadcastChannel(url);
  let latest: ServerState | undefined;
  channel.onmessage = ({ data }) => {
    if (data) receive(data);
    else if (latest) channel.postMessage(latest);
  };
  // `null` asks the tab with the lock for the latest state.
  channel.postMessage(null);

  function relay(state: ServerState | undefined): void {
    latest = state;
    if (!state) return;
    receive(state);
    channel.postMessage(state);
  }
  navigator.locks.request(url, () => {
    openStream(url, relay);
    // Never settles, so the lock is held until the tab closes.
    return new Promise(() => {});
  });
}

/** The fallback for an insecure origin, which has no Web Locks. */
function streamWhileVisible(url: string, receive: Listener): void {
  let close: (() => void) | undefined;
  function follow(): void {
    close?.();
    close = undefined;
    if (document.hidden) return;
    close = openStream(url, (state) => {
      if (state) receive(state);
    });
  }
  document.addEventListener("visibilitychange", follow);
  follow();
}

/**
 * Calls `onState` with each state, and with `undefined` when the connection
 * drops, after which it reconnects. Returns a function that closes the stream.
 */
function openStream(
  url: string,
  onState: (state: ServerState | undefined) => void,
): () => void {
  let source: EventSource;
  let retry: ReturnType<typeof setTimeout>;
  function connect(): void {
    source = new EventSource(url);
    source.onmessage = ({ data }) => onState(JSON.parse(data));
    source.onerror = () => {
      source.close();
      onState(undefined);
      retry = setTimeout(connect, RETRY_MS);
    };
  }
  connect();
  return () => {
    source.close();
    clearTimeout(retry);
  };
}
