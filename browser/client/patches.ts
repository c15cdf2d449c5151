// Runs the scripts that bring new modules. A module would stay in the page's
// memory for good, so they are classic scripts.

/**
 * Chromium also keeps each classic script that it loads by URL, but no inline
 * one. A policy may refuse those with a complaint, so unless there is a nonce,
 * they are only tried in a page that has had this many patches.
 */
const MAX_BY_URL = 50;

/** What running a patch came to. */
interface Outcome {
  readonly hasRun: boolean;
  /** Present if it could not be parsed. Its stack has the place. */
  readonly error?: Error | undefined;
}

/** Loads the patches of one page. */
export class PatchLoader {
  readonly #nonce: string;
  #count = 0;
  #mayInline = true;

  constructor(nonce: string) {
    this.#nonce = nonce;
  }

  /** Runs the patch at `url`, or gives its syntax error. Throws if it is gone. */
  async load(url: string): Promise<Error | undefined> {
    const isDue = this.#nonce !== "" || ++this.#count > MAX_BY_URL;
    if (this.#mayInline && isDue) {
      const response = await fetch(url);
      if (!response.ok) throw new Error(`Cannot load ${url}`);
      const text = `${await response.text()}//# sourceURL=${url}\n`;
      const { hasRun, error } = await this.#run(url, { text });
      if (hasRun || error) return error;
      this.#mayInline = false;
    }

    const { hasRun, error } = await this.#run(url, { src: url });
    if (!hasRun && !error) throw new Error(`Cannot load ${url}`);
    return error;
  }

  async #run(
    url: string,
    source: { text: string } | { src: string },
  ): Promise<Outcome> {
    const script = document.createElement("script");
    let error: Error | undefined;
    function onError({ error: thrown, lineno, colno }: ErrorEvent): void {
      if (document.currentScript !== script) return;
      error = Object.assign(thrown, { stack: `${url}:${lineno}:${colno}` });
    }

    addEventListener("error", onError);
    await new Promise((resolve) => {
      script.onload = script.onerror = resolve;
      document.head.append(
        Object.assign(script, source, { nonce: this.#nonce }),
      );
      if ("text" in source) resolve(undefined);
    });
    removeEventListener("error", onError);
    script.remove();
    return { hasRun: "hasRun" in script.dataset, error };
  }
}
