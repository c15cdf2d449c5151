// What a build or a dump knows of its islands.
import type { ServerBundle } from "./server_bundle.ts";

/** One component that templates may render. */
export interface Island {
  /** The id of the module in `bundle` that renders it. */
  readonly renderer: string;
  /** `false` if the browser would not render the same, and so must start anew. */
  readonly hydrates: boolean;
  /** Holds the version of it that the browser's file was made from. */
  readonly bundle: ServerBundle;
}

/** Why a script that the `islands` option matches is no island. */
export interface Refusal {
  readonly reason: string;
  readonly fix: string;
}

/** The scripts that the `islands` option matches, by logical path. */
export interface Islands {
  readonly components: ReadonlyMap<string, Island>;
  readonly refusals: ReadonlyMap<string, Refusal>;
}
