// The words in a project's files that may be classes.
import type { StepContext } from "../../pipeline/interface/mod.ts";
import { basename } from "../../platform/files.ts";
import { mayRead } from "../../platform/permissions.ts";
import { extensionOf } from "../../sources/paths.ts";
import { type Bytes, decodeText } from "../../text/bytes.ts";
import type { Oxide, Source } from "./library.ts";
import { SourceListing } from "./listing.ts";

const USED_VARIABLE = /(?<=var\()--[^\s,)]+/g;

interface Scanned {
  readonly bytes: Uint8Array | undefined;
  readonly words: readonly string[];
}

/** Scans each file once for each version of it. */
export class Candidates {
  readonly #oxide: Oxide;
  #listed: { key: string; listing: SourceListing } | undefined;
  #scanned = new Map<string, Scanned>();
  /** One string for each word, however many files have it. */
  #words = new Map<string, string>();

  constructor(oxide: Oxide) {
    this.#oxide = oxide;
  }

  /** The words that the files of `sources` have now. */
  scan(context: StepContext<unknown>, sources: readonly Source[]): Set<string> {
    const key = JSON.stringify(sources);
    if (this.#listed?.key !== key || !this.#listed.listing.holdsIn(context)) {
      const listing = new SourceListing(context, this.#oxide, sources);
      this.#listed = { key, listing };
    }

    const before = this.#scanned;
    const all = new Set<string>();
    this.#scanned = new Map();
    for (const file of this.#listed.listing.files) {
      const bytes = context.readFile(file);
      const known = before.get(file);
      const scanned = known && known.bytes === bytes
        ? known
        : { bytes, words: this.#wordsIn(file, bytes) };
      this.#scanned.set(file, scanned);
      for (const word of scanned.words) all.add(word);
    }
    this.#words = new Map([...all].map((word) => [word, word]));
    return all;
  }

  #wordsIn(file: string, bytes: Uint8Array | undefined): string[] {
    if (!bytes && mayRead(file)) return [];
    const content = bytes && decodeText(bytes as Bytes).replace(/^\uFEFF/, "");
    const extension = extensionOf(basename(file)).slice(1);
    // A stylesheet has no classes to offer, only the variables that it uses.
    if (extension === "css") return content?.match(USED_VARIABLE) ?? [];

    // Deno's permissions do not bind the scanner, which then reads for itself.
    const input = bytes ? { content, extension } : { file, extension };
    // A scanner only tells of the words that it has not met before.
    return new this.#oxide.Scanner({}).scanFiles([input])
      .map((word) => this.#shared(word));
  }

  #shared(word: string): string {
    if (!this.#words.has(word)) this.#words.set(word, word);
    return this.#words.get(word)!;
  }
}
