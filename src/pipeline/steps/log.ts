import type { AssetErrorDetails } from "../../errors.ts";
import type { WantedLibrary } from "../../libraries.ts";
import type { Lookup } from "../cache/lookups.ts";

/** A step's warning as plain data. */
export interface StepWarning extends AssetErrorDetails {
  readonly reason: string;
}

/** What one call of a step asked for, and what it warned of. */
export class StepLog {
  readonly lookups: Lookup[] = [];
  readonly libraries: WantedLibrary[] = [];
  /** The files that it read through its context. */
  readonly files: string[] = [];
  /** The files and globs that it says it read by itself. */
  readonly dependencies: string[] = [];
  readonly warnings: StepWarning[] = [];
  /** Whether the lists above hold all that its result depends on. */
  isCacheable = true;
}
