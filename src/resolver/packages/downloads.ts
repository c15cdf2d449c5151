import { messageOf } from "../../errors.ts";
import { downloadNpm } from "../../platform/deno.ts";
import { parsePackageSpecifier } from "../specifiers.ts";
import type { Jsr } from "./jsr.ts";

/**
 * Downloads packages through Deno, as it would for the server's own imports.
 */
export class Downloads {
  /** What has come from JSR. */
  readonly jsr: Jsr;
  /** By specifier: the error message, or an empty string after a success. */
  readonly #outcomes = new Map<string, string>();

  constructor(jsr: Jsr) {
    this.jsr = jsr;
  }

  /**
   * Why downloading `specifier` failed: empty if it succeeded, and `undefined`
   * if it was not tried.
   */
  failureOf(specifier: string): string | undefined {
    return this.#outcomes.get(specifier);
  }

  /** Downloads what an `npm:` or `jsr:` specifier names. */
  async fetch(specifier: string): Promise<void> {
    const { registry, name, range } = parsePackageSpecifier(specifier)!;
    try {
      if (registry === "jsr") await this.jsr.downloadRelease(name, range);
      else await downloadNpm(name, range);
      this.#outcomes.set(specifier, "");
    } catch (error) {
      this.#outcomes.set(specifier, messageOf(error).split("\n")[0]!);
    }
  }
}
