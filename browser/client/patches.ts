// Runs patches, the scripts that bring new modules. They are classic scripts, as
// a module script is never garbage collected.

/**
 * Chromium also retains each classic script that it loads by URL, but no inline
 * one. A Content Security Policy may block those and log a violation, so without
 * a nonce, inlining is only tried after this many patches.
 */
const MAX_BY_URL = 50;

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

  /** Runs the patch at `url`, or returns its syntax error. Throws if it is gone. */
  async load(url: string): Promise<Error | undefined> {
    this.#count++;
    const prefersInline = this.#nonce !== "" || this.#count > MAX_BY_URL;
    if (this.#mayInline && prefersInline) {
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
    Object.assign(script, source, { nonce: this.#nonce });

    let error: Error | undefined;
    function onError({ error: thrown, lineno, colno }: ErrorEvent): void {
      if (document.currentScript !== script) return;
      error = Object.assign(thrown, { stack: `${url}:${lineno}:${colno}` });
    }

    addEventListener("error", onError);
    await new Promise((resolve) => {
      script.onload = script.onerror = resolve;
      document.head.append(script);
      // An inline script has run by now, and fires no event.
      if ("text" in source) resolve(undefined);
    });
    removeEventListener("error", onError);
    script.remove();
    // `HotPage.receive` sets the attribute.
    return { hasRun: "hasRun" in script.dataset, error };
  }
}
