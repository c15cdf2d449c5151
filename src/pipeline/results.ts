// What the memo keeps for a file and for an asset.
import type { Body, DeferredMap } from "../assets/body.ts";
import type { Loadable, Loading } from "../assets/loading.ts";
import type { Islands } from "../islands/islands.ts";
import type { Bytes } from "../text/bytes.ts";
import type { Code } from "../text/code.ts";
import type { HotBundle } from "./interface/hot.ts";
import type { BundleInput, Module } from "./interface/mod.ts";
import type { Findings } from "./jobs/findings.ts";

/** One file, scanned and compiled. */
export interface BuiltModule extends Module {
  /** Where it is on disk. */
  readonly file: string;
  /** The content of a binary file, whose `code` is empty. */
  readonly bytes: Bytes | undefined;
  /** The scratch object of its delegate's hooks. */
  readonly data: object;
  /** The further assets that it holds, by name. */
  readonly sections: Readonly<Record<string, Code>>;
  /** Whether its hooks asked which kind of scope it is compiled for. */
  readonly dependsOnScope: boolean;
  readonly findings: Findings;
}

/** One asset, as the latest attempt to build it left it. */
export interface BuiltAsset extends Loadable {
  /** What it joins, if it has no file of its own. */
  readonly joined: readonly string[] | undefined;
  /** Its latest good version, if it ever had one. */
  readonly lastGood: AssetVersion | undefined;
  /** What its `link` hook keeps for the next build. */
  readonly memory: Record<string, unknown>;
  readonly findings: Findings;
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
  /** How many modules were joined for it alone. */
  readonly moduleCount: number;
  /** What went into it. */
  inputs(): readonly BundleInput[];
  /** Those of the build that made this version. */
  readonly findings: Findings;
}
