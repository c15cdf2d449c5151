// The islands of a snapshot, whether it was built or loaded from a dump.
import type { ServerBundle } from "./server_bundle.ts";

/** One component that templates may render. */
export interface Island {
  /** The id of the module in `bundle` that renders it. */
  readonly renderer: string;
  /** `false` if the browser would render other HTML, and so must render from scratch. */
  readonly hydrates: boolean;
  /** The server's bundle with the same version of the component as the browser gets. */
  readonly bundle: ServerBundle;
}

/** Why a script that the `islands` option matches is not an island. */
export interface Refusal {
  readonly reason: string;
  readonly fix: string;
}

/** The scripts that the `islands` option matches, by logical path. */
export interface Islands {
  readonly components: ReadonlyMap<string, Island>;
  readonly refusals: ReadonlyMap<string, Refusal>;
}
