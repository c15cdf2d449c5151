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

/** Follows an island's content, which it mounts while it is in the page. */
class IslandElement extends HTMLElement {
  /** Present while it is in the page. It is another object for each stay. */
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
    // One that is only being moved keeps its state.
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

    // Our own comment is gone if React's are, as after htmx 2 or a minifier.
    const hydrates = "hydrate" in data && this.hasChildNodes();
    // A copy that history keeps of the page has whatever the user left in it.
    delete data.hydrate;
    stay.unmount = (render as Renderer)(this.previousElementSibling!, {
      component,
      props: JSON.parse(data.props),
      prefix: island.id,
      hydrates,
    });
  }
}

/** Only HTML from a cache has the island's id. Morphing to it would undo the state. */
function refuseMorph(event: Event): void {
  if ((event as CustomEvent).detail.newElement) event.preventDefault();
}
