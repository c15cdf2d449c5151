// The loader of islands. The HTML that it works on is in src/islands/html.ts.
import type { IslandData } from "../../src/browser_code/protocol.ts";
import { whenDue } from "./due.ts";
import { disableRepeatsSoon, importModules, loadStyles } from "./files.ts";
import type { Renderer } from "./renderers.ts";

/** Starts the loader, unless the page has that of another release. */
export function defineIslands(): void {
  if (customElements.get("darkroom-island")) return;
  customElements.define("darkroom-island", IslandElement);
  document.addEventListener("load", disableRepeatsSoon, true);
}

/**
 * `<darkroom-island>`, which stands after an island's content. The island is
 * mounted for as long as this element is in the page.
 */
class IslandElement extends HTMLElement {
  /**
   * Present while connected. Each insertion gets a new object, by which a mount
   * that is still loading sees that it is outdated.
   */
  #stay: { unmount(): void } | undefined;

  connectedCallback(): void {
    if (!this.previousElementSibling?.matches("[name=darkroom-content]")) {
      throw new Error(
        "An island's HTML cannot stand in its parent, as in a <p> or a <table>",
      );
    }
    if (!this.#stay) this.#mount();
  }

  disconnectedCallback(): void {
    disableRepeatsSoon();
    // Deferred, so that an island that is only being moved keeps its state.
    setTimeout(() => {
      if (this.isConnected) return;
      this.#stay?.unmount();
      this.#stay = undefined;
    });
  }

  async #mount(): Promise<void> {
    const stay = this.#stay = { unmount() {} };
    const island = this.parentElement!;
    const data = this.dataset as unknown as IslandData;
    island.addEventListener("turbo:before-morph-element", refuseMorph);

    await Promise.all([loadStyles(island), whenDue(this)]);
    if (stay !== this.#stay) return;
    const [component, render] = await importModules(data.modules);
    if (stay !== this.#stay) return;

    // Hydration needs React's comments. If htmx 2 or a minifier stripped them,
    // the comment inside this element is gone too.
    const hydrates = "hydrate" in data && this.hasChildNodes();
    // A history snapshot of the page holds the user's changes, so must not hydrate.
    delete data.hydrate;
    stay.unmount = (render as Renderer)(this.previousElementSibling!, {
      component,
      props: JSON.parse(data.props),
      prefix: island.id,
      hydrates,
    });
  }
}

/**
 * Only cached HTML has the same island id, and morphing to that would undo the
 * state.
 */
function refuseMorph(event: Event): void {
  if ((event as CustomEvent).detail.newElement) event.preventDefault();
}
