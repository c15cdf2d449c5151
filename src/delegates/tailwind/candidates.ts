// Tailwind's "candidates": the words in a project's files that may be classes.
import type { StepContext } from "../../pipeline/interface/mod.ts";
import { basename } from "../../platform/paths.ts";
import { mayRead } from "../../platform/permissions.ts";
import { extensionOf } from "../../sources/paths.ts";
import { type Bytes, decodeText } from "../../text/bytes.ts";
import type { Oxide, Source } from "./library.ts";
import { SourceListing } from "./listing.ts";

const USED_VARIABLE = /(?<=var\()--[^\s,)]+/g;

interface ScannedFile {
  readonly bytes: Uint8Array | undefined;
  readonly words: readonly string[];
}

/** Finds the candidates. It is kept between runs, and only rescans changed files. */
export class CandidateScanner {
  readonly #oxide: Oxide;
  #listed: { key: string; listing: SourceListing } | undefined;
  #scanned = new Map<string, ScannedFile>();
  /** One string for each word, however many files have it. */
  #internedWords = new Map<string, string>();

  constructor(oxide: Oxide) {
    this.#oxide = oxide;
  }

  /** The words that the files of `sources` have now. */
  scan(context: StepContext<unknown>, sources: readonly Source[]): Set<string> {
    const key = JSON.stringify(sources);
    if (
      this.#listed?.key !== key || !this.#listed.listing.isUpToDate(context)
    ) {
      const listing = new SourceListing(context, this.#oxide, sources);
      this.#listed = { key, listing };
    }

    const previousScan = this.#scanned;
    const all = new Set<string>();
    this.#scanned = new Map();
    for (const file of this.#listed.listing.files) {
      const bytes = context.readFile(file);
      const previous = previousScan.get(file);
      const scanned = previous && previous.bytes === bytes
        ? previous
        : { bytes, words: this.#wordsIn(file, bytes) };
      this.#scanned.set(file, scanned);
      for (const word of scanned.words) all.add(word);
    }

    // Forgets the words that no file has any more.
    this.#internedWords = new Map([...all].map((word) => [word, word]));
    return all;
  }

  #wordsIn(file: string, bytes: Uint8Array | undefined): string[] {
    if (!bytes && mayRead(file)) return [];

    const content = bytes && decodeText(bytes as Bytes).replace(/^\uFEFF/, "");
    const extension = extensionOf(basename(file)).slice(1);
    // A stylesheet has no classes to offer, only the variables that it uses.
    if (extension === "css") return content?.match(USED_VARIABLE) ?? [];

    // The native scanner is not bound by Deno's permissions, so it can read a file
    // that we may not.
    const input = bytes ? { content, extension } : { file, extension };
    // A new scanner each time, as one only returns the words that are new to it.
    return new this.#oxide.Scanner({}).scanFiles([input])
      .map((word) => this.#intern(word));
  }

  #intern(word: string): string {
    if (!this.#internedWords.has(word)) this.#internedWords.set(word, word);
    return this.#internedWords.get(word)!;
  }
}
