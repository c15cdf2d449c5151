import type { Islands } from "../../islands/islands.ts";
import type { Bundle } from "./bundle.ts";
import type { HotBundle } from "./hot.ts";

/** What the built-in linkers of scripts add to a bundle. It is not public. */
export interface ScriptBundle extends Bundle {
  /** Under `dev`: how open pages take its changes without a reload. */
  readonly hot?: HotBundle | undefined;
  /** For the loader of islands: what renders them on the server. */
  readonly islands?: Islands | undefined;
  /**
   * Sets the URL of its source map apart from that of a version which a page
   * still runs.
   */
  readonly version?: string;
}
