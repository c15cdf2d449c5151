import assert from "node:assert/strict";
import { pageFor, withPage } from "../../support/browser.ts";
import { eventually, site } from "../../support/site.ts";

const OVERLAY = "document.querySelector('darkroom-overlay')";
const PRELUDE = `<script nonce="n">
  var lines = [], log = (...values) => void lines.push(values.join(" "));
</script>`;
/** Nothing runs or applies without the nonce, and nothing is evaluated. */
const POLICY =
  "default-src 'self'; script-src 'nonce-n'; worker-src 'self'; style-src 'nonce-n'; object-src 'none'";

export const ACCEPT = "import.meta.hot.accept();";

/**
 * A site under `dev` with a page open on it; bind it with `await using`. The page
 * is a template under a strict policy that loads `load`, or with `isAsset` an HTML
 * asset. Its scripts can call `log`.
 */
export async function openSite(
  visit,
  files,
  { load = ["main.js"], isAsset = false, body = "<p>text</p>", ...options } =
    {},
) {
  const page = isAsset &&
    { "index.html": pageFor(load[0]).replace("<p>text</p>", PRELUDE + body) };
  const s = await site({ ...page, ...files }, { dev: true, ...options });
  const render = () => PRELUDE + body + s.darkroom.tags(load, { nonce: "n" });
  const tab = await visit(
    isAsset
      ? s.darkroom.handler
      : withPage(s.darkroom, render, { "content-security-policy": POLICY }),
  );
  await tab.evaluate("globalThis.isFirstLoad = true");

  const hasReloaded = () => tab.evaluate("!globalThis.isFirstLoad");
  /** Waits for as many lines as `expected` has, and takes them from the log. */
  async function logs(...expected) {
    await tab.until(`globalThis.lines?.length >= ${expected.length}`)
      .catch(() => {});
    assert.deepEqual(await tab.evaluate("lines.splice(0)"), expected);
  }
  return {
    s,
    tab,
    logs,
    hasReloaded,
    /** Makes an edit that must log `expected`, and not reload the page. */
    async updates(edit, ...expected) {
      s.write(edit);
      await logs(...expected);
      assert.equal(await hasReloaded(), false);
    },
    /** Makes an edit after which `expression` must hold, with no reload. */
    async shows(edit, expression) {
      s.write(edit);
      await tab.until(expression);
      assert.equal(await hasReloaded(), false);
    },
    /** Makes an edit that must reload the page. */
    async reloads(edit) {
      s.write(edit);
      await tab.until(
        "!globalThis.isFirstLoad && document.readyState === 'complete'",
      );
      await tab.evaluate("globalThis.isFirstLoad = true");
    },
    /** The URL paths that the page asked for since the last call, but for events. */
    takeRequests: () =>
      tab.requests.splice(0).filter((url) => !url.endsWith("/events")),
    overlay: () => tab.until(`${OVERLAY}?.shadowRoot.textContent`),
    noOverlay: () => tab.until(`!${OVERLAY}`),
    /** Waits until the server has built all that is written. */
    built: () => eventually(() => s.darkroom.process()),
    async [Symbol.asyncDispose]() {
      await s.darkroom.close();
      await tab[Symbol.asyncDispose]();
      await s[Symbol.asyncDispose]();
    },
  };
}
