import type { AssetKind } from "../../../assets/content_type.ts";
import { AssetError, messageOf, type Place, placeOf } from "../../../errors.ts";
import {
  type Code,
  type Edit,
  type Range,
  sortEdits,
} from "../../../text/code.ts";
import type { ScanContext } from "../../interface/mod.ts";
import { Job } from "../../jobs/job.ts";
import { applyVendorMap } from "../1_read/vendor_map.ts";

/** The context of a `scan` hook or of the rules: one pass over a file's text. */
export class ScanJob extends Job implements ScanContext {
  readonly imports: string[];
  readonly written: Code;
  #code: Code;
  #edits: Edit[] = [];
  /** `#code` as a source map from `adoptMap` places it. */
  #mapped: Code | undefined;

  /** Adds the file's imports to `imports`, and the rest to `job`'s findings. */
  constructor(
    job: Job,
    { code, written, imports }: Pick<
      ScanJob,
      "code" | "written" | "imports"
    >,
  ) {
    super(job.path, job.trace, job.findings, job);
    this.imports = imports;
    this.written = written;
    this.#code = code;
  }

  get text(): string {
    return this.#code.text;
  }

  get code(): Code {
    return this.#mapped ?? this.#code;
  }

  locate(offset: number): Place {
    return placeOf(this.#code.locate(offset), this.path);
  }

  locator(): (offset: number) => Place {
    return locatorOf(this.#code, this.path);
  }

  replace(start: number, end: number, text: string): void {
    const isInText = start >= 0 && start <= end && end <= this.text.length;
    if (!isInText) {
      throw new RangeError(`Cannot replace the range from ${start} to ${end}`);
    }
    this.#edits.push({ start, end, text });
  }

  remove({ start, end }: Range): void {
    const startsLine = start === 0 || this.text[start - 1] === "\n";
    const lineBreak = /^\r?\n/.exec(this.text.slice(end, end + 2))?.[0] ?? "";
    this.replace(start, startsLine ? end + lineBreak.length : end, "");
  }

  import(path: string, offset: number, from?: string): AssetKind | undefined {
    const target = this.find(path, from);
    if (target) this.imports.push(target.path);
    else this.report(this.explainMissing(path, this.locate(offset)));
    return target;
  }

  adoptMap(url: string, offset: number): void {
    if (!this.options.sourceMaps) return;
    try {
      this.#mapped = applyVendorMap(this, {
        path: this.path,
        text: this.text,
        url,
      });
    } catch (cause) {
      this.warn(
        new AssetError(`Cannot use the source map: ${messageOf(cause)}`, {
          ...this.locate(offset),
          fix: "Replace the map, or remove the comment",
          cause,
        }),
      );
    }
  }

  /** The text with all the replacements made. */
  finish(): Code {
    this.apply();
    return this.#code;
  }

  apply(): void {
    const edits = sortEdits(this.#edits);
    const overlap = edits.find((edit, i) =>
      edit.start < (edits[i - 1]?.end ?? 0)
    );
    if (overlap) {
      throw new AssetError("Two rules replace the same text", {
        ...this.locate(overlap.start),
        fix: "Narrow a pattern, or have its handler return a smaller range",
      });
    }

    this.#code = this.code.edit(edits);
    this.#mapped = undefined;
    this.#edits = [];
  }
}

/** A function of its own, so that the closure does not keep the job alive. */
function locatorOf(code: Code, path: string): (offset: number) => Place {
  return (offset) => placeOf(code.locate(offset), path);
}
