// The script that keeps a page up to date, as text for the browser.
import { OVERLAY } from "./overlay.ts";

const SWAP = String.raw`
const URL_ATTRIBUTES = ["src", "srcset", "href", "xlink:href", "poster", "data"];

function* elementsIn(root) {
  for (const each of root.querySelectorAll("*")) {
    yield each;
    if (each.shadowRoot) yield* elementsIn(each.shadowRoot);
  }
}

function find(written, swaps) {
  const url = URL.canParse(written, document.baseURI) && new URL(written, document.baseURI);
  const swap = url && swaps[url.pathname.replace(/-[\da-f]{32}(?=\.[^./]+$)/, "")];
  return swap && { ...swap, url: url.origin + swap.url + url.hash };
}

/** The old stylesheet stays until the new one has loaded, so nothing flashes. */
function swapStylesheet(link, { url, integrity }) {
  const next = Object.assign(link.cloneNode(), { href: url, nonce: link.nonce });
  if (link.integrity) next.integrity = integrity;
  link.after(next);
  if (link.disabled) return link.remove();
  return new Promise((resolve) => {
    next.onload = next.onerror = () => resolve(link.remove());
  });
}

function swapAll(swaps) {
  const rewrite = (text, assign) => {
    const changed = text?.replace(/[^\s"'(),]+\.\w+[^\s"'(),]*/g, (url) => find(url, swaps)?.url ?? url);
    if (changed && changed !== text) assign(changed);
  };
  return Promise.all([...elementsIn(document)].map((each) => {
    if (each.matches("link[rel~=stylesheet i]")) {
      const swap = find(each.href, swaps);
      return swap && swapStylesheet(each, swap);
    }
    if (each.matches("a, script, link:not([rel*=icon i])")) return;
    for (const name of URL_ATTRIBUTES) rewrite(each.getAttribute(name), (text) => each.setAttribute(name, text));
    if (each.hasAttribute("style")) rewrite(each.style.cssText, (text) => each.style.cssText = text);
    if (each.localName === "style") rewrite(each.textContent, (text) => each.textContent = text);
  }));
}`;

// A browser allows six connections to a server, so tabs share one stream.
const CONNECT = `
let latest, source;

function connect(tell) {
  const own = source = new EventSource(eventsUrl);
  own.onmessage = ({ data }) => tell(latest = JSON.parse(data));
  own.onerror = () => {
    own.close();
    latest = undefined;
    setTimeout(() => source === own && connect(tell), 250);
  };
}

if (navigator.locks) {
  const channel = new BroadcastChannel(eventsUrl);
  channel.onmessage = ({ data }) => data ? receive(data) : latest && channel.postMessage(latest);
  channel.postMessage(null);
  navigator.locks.request(eventsUrl, () => new Promise(() => {
    connect((state) => (channel.postMessage(state), receive(state)));
  }));
} else {
  const follow = () => {
    source?.close();
    source = undefined;
    if (!document.hidden) connect(receive);
  };
  document.addEventListener("visibilitychange", follow);
  follow();
}`;

/** The whole client. Its tag says from which revision the page was made. */
export const CLIENT: string = `(() => {
"use strict";
const script = document.currentScript;
const eventsUrl = new URL("events", script.src).href;
const started = Symbol.for(eventsUrl);
if (globalThis[started]) return;
globalThis[started] = true;
let [boot, revision] = script.dataset.revision.split(".").map(Number);
let swapping = Promise.resolve();

/** A template that names a missing asset fails, and its error page has no client. */
async function reload(removed) {
  const response = removed && await fetch(location.href).catch(() => {});
  if (response?.status >= 500) {
    const reason = "The page fails now that this asset is gone";
    return showErrors([{ place: removed, reason, frame: [], fix: "Restore it, or correct the template" }], 1);
  }
  boot = Infinity;
  location.reload();
}

function receive(state) {
  if (state.boot < boot || state.boot === boot && state.revision < revision) return;
  const missed = state.changes.length - (state.revision - revision);
  const changes = state.changes.slice(missed);
  const mustReload = state.boot > boot || missed < 0 || changes.some((change) => change.reloads);
  if (mustReload) return reload(changes.findLast((change) => change.removed)?.removed);
  revision = state.revision;
  for (const { swaps } of changes) swapping = swapping.then(() => swapAll(swaps));
  showErrors(state.errors, state.errorCount);
}
${OVERLAY}
${SWAP}
${CONNECT}
})();
`;
