import { unversionedPath } from "../urls.ts";

/** Knows which scripts the page has fetched in order to run them. */
export class FetchedScripts {
  readonly #paths = new Set<string>();

  /** `ownUrls` starts the URLs of the client's own requests. */
  constructor(ownUrls: string) {
    const observer = new PerformanceObserver((list) => {
      for (const entry of list.getEntries() as PerformanceResourceTiming[]) {
        const { name, initiatorType } = entry;
        const isScript = /^(?:script|other)$/.test(initiatorType) &&
          !name.startsWith(ownUrls);
        if (isScript) this.#paths.add(unversionedPath(name));
      }
    });
    observer.observe({ type: "resource", buffered: true });
  }

  /** Whether it has fetched the script at an unversioned URL path. */
  has(path: string): boolean {
    return this.#paths.has(path);
  }
}
