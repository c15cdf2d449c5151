// Adds, removes and reorders a page's stylesheet links to match what its scripts
// import. A stylesheet whose content changes is swapped by the client instead.
import type { EntrySetup, Sheet } from "../../src/browser_code/protocol.ts";
import {
  appendStylesheet,
  createStylesheetLink,
  type LoadingLink,
  stylesheetLinks,
} from "../stylesheets.ts";
import { unversionedPath } from "../urls.ts";
import type { Realm } from "./realm.ts";

/** The attribute of the links that were added for an `import()`. */
const LAZY_MARK = "data-darkroom-lazy";

/** The stylesheets of one realm. */
export class Styles {
  readonly #realm: Realm;
  /** The modules that `import()` has asked for, in that order. */
  readonly #lazyIds = new Set<string>();
  /** The unversioned paths of the links that were added for them. */
  #lazyNames: string[] = [];

  constructor(realm: Realm) {
    this.#realm = realm;
  }

  /** Adds the stylesheets of a module that is imported lazily. */
  async loadChunk(id: string): Promise<void> {
    if (typeof document === "undefined") return;
    this.#lazyIds.add(id);
    const sheets = this.#realm.chunkOf(id)?.styles ?? [];
    await Promise.all(sheets.map((sheet) => {
      const name = this.#nameOf(sheet);
      const [known] = linksNamed([name]);
      if (known) return known.loaded;
      this.#lazyNames.push(name);
      return appendStylesheet(this.#createLink(sheet, true)).loaded;
    }));
  }

  /** Gives entries their new `setups`, and the page the links that go with them. */
  async applySetups(setups: readonly EntrySetup[]): Promise<void> {
    if (setups.length === 0) return;
    const loads = setups.map((setup) => this.#updateEntry(setup));
    await Promise.all([...loads, this.#updateLazyLinks()]);
  }

  async #updateEntry(setup: EntrySetup): Promise<void> {
    const entry = this.#realm.entries.get(setup.id)!;
    const links = this.#linksOf(entry.setup);
    entry.setup = setup;
    if (setup.isIsland) return await this.#updateIslands(setup);
    if (this.#areLinksOf(links, setup.styles)) return;

    const added = setup.styles.map((sheet) => this.#createLink(sheet, false));
    const script = [...document.scripts]
      .find(({ src }) => src && unversionedPath(src) === setup.url);
    if (links.length > 0) links.at(-1)!.after(...added);
    else if (script) script.before(...added);
    else added.forEach(appendStylesheet);
    await removeOnceLoaded(links, added);
  }

  /** Each instance of an island has its own links, which leave the page with it. */
  async #updateIslands({ url, styles }: EntrySetup): Promise<void> {
    const markers = document.querySelectorAll<HTMLElement>("darkroom-island");
    await Promise.all([...markers].map((marker) => {
      const [component] = marker.dataset.modules!.split(" ");
      if (this.#nameOf({ url: component! }) !== url) return;
      const island = marker.parentElement!;
      const links = [...island.querySelectorAll<LoadingLink>(":scope > link")];
      if (this.#areLinksOf(links, styles)) return;

      const added = styles.map((sheet) => this.#createLink(sheet, false));
      marker.previousElementSibling!.before(...added);
      return removeOnceLoaded(links, added);
    }));
  }

  /**
   * Updates the links of lazy chunks, which must stay after those of every
   * entry.
   */
  async #updateLazyLinks(): Promise<void> {
    const lazyLinks = linksNamed(this.#lazyNames)
      .filter((link) => link.hasAttribute(LAZY_MARK));
    const wanted = this.#lazySheets(lazyLinks);
    this.#lazyNames = wanted.map((sheet) => this.#nameOf(sheet));

    const isInOrder = !this.#hasEntryLinkAfter(lazyLinks[0]);
    if (isInOrder && this.#areLinksOf(lazyLinks, wanted)) return;

    const added = wanted.map((sheet) => this.#createLink(sheet, true));
    await removeOnceLoaded(lazyLinks, added.map(appendStylesheet));
  }

  /**
   * The sheets that a fresh page would add lazily: those that no other link
   * has.
   */
  #lazySheets(lazyLinks: readonly LoadingLink[]): Sheet[] {
    const byName = new Map(
      [...this.#lazyIds].flatMap((id) => this.#realm.chunkOf(id)?.styles ?? [])
        .map((sheet) => [this.#nameOf(sheet), sheet]),
    );
    for (const link of stylesheetLinks()) {
      if (!lazyLinks.includes(link)) byName.delete(unversionedPath(link.href));
    }
    return [...byName.values()];
  }

  #hasEntryLinkAfter(link: LoadingLink | undefined): boolean {
    if (!link) return false;
    const all = stylesheetLinks();
    return [...this.#realm.entries.values()]
      .flatMap(({ setup }) => this.#linksOf(setup))
      .some((entryLink) => all.indexOf(entryLink) > all.indexOf(link));
  }

  #linksOf({ styles }: EntrySetup): LoadingLink[] {
    return linksNamed(styles.map((sheet) => this.#nameOf(sheet)))
      .filter((link) => !link.matches("[name=darkroom-island] > link"));
  }

  #areLinksOf(
    links: readonly LoadingLink[],
    sheets: readonly Sheet[],
  ): boolean {
    const pathOf = (url: string) => new URL(url, this.#realm.base).pathname;
    return links.map(({ href }) => pathOf(href)).join() ===
      sheets.map(({ url }) => pathOf(url)).join();
  }

  #createLink({ url, integrity }: Sheet, isLazy: boolean): LoadingLink {
    const { href } = new URL(url, this.#realm.base);
    const link = createStylesheetLink(href, integrity);
    link.toggleAttribute(LAZY_MARK, isLazy);
    return link;
  }

  #nameOf({ url }: Pick<Sheet, "url">): string {
    return unversionedPath(new URL(url, this.#realm.base).href);
  }
}

function linksNamed(names: readonly string[]): LoadingLink[] {
  return stylesheetLinks()
    .filter(({ href }) => href && names.includes(unversionedPath(href)));
}

/** The `old` links stay until the `added` ones have loaded, so nothing flashes. */
async function removeOnceLoaded(
  old: readonly LoadingLink[],
  added: readonly LoadingLink[],
): Promise<void> {
  await Promise.allSettled(added.map(({ loaded }) => loaded));
  for (const link of old) link.remove();
}
