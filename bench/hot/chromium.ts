// Chromium over the bare DevTools protocol. Playwright listens to each request
// and console call, which would slow most the tool that makes the most.
import { once } from "node:events";
import { CHROMIUM } from "../../tests/support/browser.ts";
import { findProgram, start } from "../../tests/support/programs.ts";
import { folder } from "../../tests/support/site.ts";

const FLAGS = [
  "--headless",
  "--no-sandbox",
  "--no-first-run",
  "--no-startup-window",
  "--remote-debugging-port=0",
  "--disable-dev-shm-usage",
  "--disable-extensions",
  "--disable-background-networking",
  "--disable-component-update",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
  // Several tabs take turns, and each must run as if it were in front.
  "--disable-background-timer-throttling",
  "--disable-backgrounding-occluded-windows",
  "--disable-renderer-backgrounding",
];

export type Browser = Awaited<ReturnType<typeof launch>>;

/** Starts Chromium; bind it with `await using`. */
export async function launch() {
  await using cleanUp = new AsyncDisposableStack();
  const profile = cleanUp.use(folder());
  const chromium = cleanUp.use(
    start([findProgram(CHROMIUM), ...FLAGS, `--user-data-dir=${profile.dir}`]),
  );
  const [, url] = await chromium.printed(/listening on (ws:\S+)\n/);
  const send = await connect(url);
  cleanUp.defer(async () => {
    // Unlike a kill, this lets its processes finish with the profile.
    chromium.kill("SIGTERM");
    await chromium.ended;
  });

  /** A blank tab with a cache of its own; bind it with `await using`. */
  async function openTab() {
    const context = await send("Target.createBrowserContext");
    const { targetId } = await send("Target.createTarget", {
      ...context,
      url: "about:blank",
    });
    return {
      send: await connect(new URL(`/devtools/page/${targetId}`, url).href),
      [Symbol.asyncDispose]: () =>
        send("Target.disposeBrowserContext", context),
    };
  }

  return Object.assign(cleanUp.move(), { openTab });
}

/** A function that sends a command to the target at `url`, and gives the result. */
async function connect(url: string) {
  const socket = new WebSocket(url);
  const answers = new EventTarget();
  socket.onmessage = ({ data }) => {
    const detail = JSON.parse(data);
    answers.dispatchEvent(new CustomEvent(String(detail.id), { detail }));
  };
  await once(socket, "open");

  let count = 0;
  return async (method: string, params = {}) => {
    const id = ++count;
    socket.send(JSON.stringify({ id, method, params }));
    const [{ detail: { result, error } }] = await once(answers, String(id), {
      signal: AbortSignal.timeout(60_000),
    }).catch((cause) => {
      throw new Error(`No answer to ${method} in a minute`, { cause });
    });
    if (error) throw new Error(`${method} failed: ${error.message}`);
    return result;
  };
}
