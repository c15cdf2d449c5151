import { unversionedPath } from "../urls.ts";

/** Knows which scripts the page has fetched in order to run them. */
export class FetchedScripts {
  readonly #paths = new Set<string>();

  /**
   * `clientBase` is the URL prefix of the client's own requests, which are
   * ignored.
   */
  constructor(clientBase: string) {
    const observer = new PerformanceObserver((list) => {
      for (const entry of list.getEntries() as PerformanceResourceTiming[]) {
        const { name, initiatorType } = entry;
        const isScript = initiatorType === "script" ||
          initiatorType === "other";
        if (isScript && !name.startsWith(clientBase)) {
          this.#paths.add(unversionedPath(name));
        }
      }
    });
    observer.observe({ type: "resource", buffered: true });
  }

  /** Whether the page has fetched the script at an unversioned URL path. */
  has(path: string): boolean {
    return this.#paths.has(path);
  }
}
