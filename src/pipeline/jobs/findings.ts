import type { AssetError } from "../../errors.ts";
import type { BuiltAsset } from "../results.ts";

/** What building something turned up, beside its content. */
export interface Findings {
  readonly errors: Set<AssetError>;
  readonly warnings: Set<AssetError>;
  /** The assets that it names by their unversioned URL. */
  readonly linked: Set<string>;
  /** Those that it needs at a further URL: their logical paths, by that URL. */
  readonly copies: Map<string, string>;
  /** The outputs whose fingerprint or content it holds. */
  readonly embedded: Set<BuiltAsset>;
  /** The files on disk that it read. */
  readonly filesRead: Set<string>;
}

/** Findings with nothing in them yet. */
export function noFindings(): Findings {
  return {
    errors: new Set(),
    warnings: new Set(),
    linked: new Set(),
    copies: new Map(),
    embedded: new Set(),
    filesRead: new Set(),
  };
}

/** Adds all of `more` to `findings`. */
export function addFindings(findings: Findings, more: Findings): void {
  for (const error of more.errors) findings.errors.add(error);
  for (const warning of more.warnings) findings.warnings.add(warning);
  for (const path of more.linked) findings.linked.add(path);
  for (const [url, path] of more.copies) findings.copies.set(url, path);
  for (const output of more.embedded) findings.embedded.add(output);
  for (const file of more.filesRead) findings.filesRead.add(file);
}
