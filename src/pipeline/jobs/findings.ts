import { shareIfEmpty } from "../../collections.ts";
import type { AssetError } from "../../errors.ts";
import type { BuiltAsset } from "../results.ts";

/** What a job collects beside its result. */
export interface Findings {
  readonly errors: Set<AssetError>;
  readonly warnings: Set<AssetError>;
  /** The logical paths of the assets that it names by their unversioned URL. */
  readonly linked: Set<string>;
  /** The assets that it needs at a further URL: their logical paths, by that URL. */
  readonly copies: Map<string, string>;
  /** The assets whose fingerprint or content it holds. */
  readonly embedded: Set<BuiltAsset>;
  /** The files on disk that it read. */
  readonly filesRead: Set<string>;
  /** The files that its groups read. Each member shares the set, and has no copy. */
  readonly filesOfGroups: Set<ReadonlySet<string>>;
}

/** The findings of a job that has ended. */
export type FinalFindings = {
  readonly [Name in keyof Findings]: ReadonlyOf<Findings[Name]>;
};

type ReadonlyOf<Collection> = Collection extends Map<infer Key, infer Value>
  ? ReadonlyMap<Key, Value>
  : Collection extends Set<infer Item> ? ReadonlySet<Item>
  : never;

const EMPTY_MAP: ReadonlyMap<never, never> = new Map<never, never>();

/** Findings with nothing in them yet. */
export function noFindings(): Findings {
  return {
    errors: new Set(),
    warnings: new Set(),
    linked: new Set(),
    copies: new Map(),
    embedded: new Set(),
    filesRead: new Set(),
    filesOfGroups: new Set(),
  };
}

/** Adds all of `more` to `findings`. */
export function addFindings(findings: Findings, more: FinalFindings): void {
  for (const error of more.errors) findings.errors.add(error);
  for (const warning of more.warnings) findings.warnings.add(warning);
  for (const path of more.linked) findings.linked.add(path);
  for (const [url, path] of more.copies) findings.copies.set(url, path);
  for (const asset of more.embedded) findings.embedded.add(asset);
  for (const file of more.filesRead) findings.filesRead.add(file);
  for (const files of more.filesOfGroups) findings.filesOfGroups.add(files);
}

/** `findings` as the memo keeps them. */
export function finalFindings(findings: Findings): FinalFindings {
  const { errors, warnings, linked, copies, embedded, filesRead } = findings;
  return {
    errors: shareIfEmpty(errors),
    warnings: shareIfEmpty(warnings),
    linked: shareIfEmpty(linked),
    copies: copies.size === 0 ? EMPTY_MAP : copies,
    embedded: shareIfEmpty(embedded),
    filesRead: shareIfEmpty(filesRead),
    filesOfGroups: shareIfEmpty(findings.filesOfGroups),
  };
}

/** Whether a job, or a group that it is in, read `file`. */
export function hasRead(findings: FinalFindings, file: string): boolean {
  return findings.filesRead.has(file) ||
    [...findings.filesOfGroups].some((files) => files.has(file));
}

/** The files that a job and its groups read. Some may come twice. */
export function* allFilesRead(findings: FinalFindings): Iterable<string> {
  yield* findings.filesRead;
  for (const files of findings.filesOfGroups) yield* files;
}

/** How many things were found in all. */
export function countFindings(findings: FinalFindings): number {
  return Object.values(findings).reduce((count, { size }) => count + size, 0);
}
