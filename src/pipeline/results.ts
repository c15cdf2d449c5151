// What the memo keeps for a file and for an asset.
import type { Body, DeferredMap } from "../assets/body.ts";
import type { Loadable, Loading } from "../assets/loading.ts";
import type { Islands } from "../islands/islands.ts";
import type { Bytes } from "../text/bytes.ts";
import type { Code } from "../text/code.ts";
import type { HotBundle } from "./interface/hot.ts";
import type { BundleInput, Module } from "./interface/mod.ts";
import type { FinalFindings } from "./jobs/findings.ts";

/** One file, scanned and compiled. */
export interface BuiltModule extends Module {
  /** Where it is on disk. */
  readonly file: string;
  /** The content of that file. */
  readonly fileBytes: Bytes | undefined;
  /** Whether it is served as `fileBytes`, and its `code` is empty. */
  readonly isBinary: boolean;
  /** The scratch object of its delegate's hooks. */
  readonly data: object;
  /** The further assets that it holds, by name. */
  readonly sections: Readonly<Record<string, Code>>;
  /** Whether its hooks asked which kind of scope it is compiled for. */
  readonly dependsOnScope: boolean;
  readonly findings: FinalFindings;
}

/** One asset, as the latest attempt to build it left it. */
export interface BuiltAsset extends Loadable {
  /** The logical paths that it imports, if it has no file of its own. */
  readonly joined: readonly string[] | undefined;
  /** Its latest good version, if it ever had one. */
  readonly lastGood: AssetVersion | undefined;
  /** What its `link` hook keeps for the next build. */
  readonly memory: Record<string, unknown>;
  readonly findings: FinalFindings;
}

/** One good version of an asset. */
export interface AssetVersion {
  readonly loading: Loading;
  readonly body: Body;
  /** Its chunks and source maps. */
  readonly companions: readonly (Body | DeferredMap)[];
  /** Present if open pages can take its changes without a reload. */
  readonly hot?: HotBundle | undefined;
  /** Present for the loader of islands. */
  readonly islands?: Islands | undefined;
  /** How many modules were linked for it alone, and not in a group. */
  readonly moduleCount: number;
  /** What went into it. */
  inputs(): readonly BundleInput[];
  /** The findings of the run that made this version. */
  readonly findings: FinalFindings;
}
