// The loader of islands. The HTML that it works on is in src/islands/html.ts.
import type { IslandData } from "../../src/browser_code/protocol.ts";
import { whenDue } from "./due.ts";
import { disableRepeatsSoon, importModules, loadStyles } from "./files.ts";
import type { MountedIsland, Renderer } from "./renderers.ts";

/** Starts the loader, unless the page has that of another release. */
export function defineIslands(): void {
  if (customElements.get("darkroom-island")) return;
  customElements.define("darkroom-island", IslandElement);
}

/** Follows an island's content, which it mounts while it is in the page. */
class IslandElement extends HTMLElement {
  static observedAttributes = ["data-modules", "data-props", "data-hydrate"];
  /** Stands for one stay in the page, and settles when it is time to mount. */
  #due: Promise<unknown> | undefined;
  #mounted: MountedIsland | undefined;

  connectedCallback(): void {
    if (!this.previousElementSibling?.matches("[name=darkroom-content]")) {
      throw new Error(
        "An island's HTML cannot stand in its parent, as in a <p> or a <table>",
      );
    }
    if (this.#due) return;
    this.#due = Promise.all([loadStyles(this), whenDue(this)]);
    this.#render();
  }

  disconnectedCallback(): void {
    disableRepeatsSoon();
    // One that is only being moved keeps its state.
    setTimeout(() => {
      if (this.isConnected) return;
      this.#due = undefined;
      this.#unmount();
    });
  }

  /** A library that morphs the page changes the attributes in place. */
  attributeChangedCallback(name: string, before: string, now: string): void {
    if (!this.#due || now === null || now === before) return;
    if (name === "data-modules") this.#unmount();
    this.#render();
  }

  async #render(): Promise<void> {
    const due = this.#due;
    const data = this.dataset as unknown as IslandData;
    const { modules } = data;
    const isWanted = () => due === this.#due && modules === data.modules;
    await due;
    if (!isWanted()) return;
    const [component, mount] = await importModules(modules);
    if (!isWanted()) return;

    const container = this.previousElementSibling!;
    // Our own comment is gone if React's are, as after htmx 2 or a minifier.
    const hydrates = "hydrate" in data && this.hasChildNodes();
    // A copy that history keeps of the page has whatever the user left in it.
    delete data.hydrate;
    container.addEventListener("turbo:before-morph-element", keepContent);
    this.#mounted ??= (mount as Renderer)(container, data.prefix, hydrates);
    this.#mounted.render(component, JSON.parse(data.props));
  }

  #unmount(): void {
    this.#mounted?.unmount();
    this.#mounted = undefined;
  }
}

/** The content is the framework's, which would not know of a morph. */
function keepContent(event: Event): void {
  event.preventDefault();
}
