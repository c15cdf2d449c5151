/**
 * The asset pipeline that lives inside a Deno or Bun server: it bundles,
 * fingerprints, minifies, compresses and serves from memory.
 *
 * ```ts ignore
 * import { Darkroom } from "@darkroom/darkroom";
 *
 * const darkroom = new Darkroom("assets");
 * Deno.serve(darkroom.handler); // or: Bun.serve({ fetch: darkroom.handler })
 * ```
 *
 * @module
 */
export { Darkroom } from "./src/darkroom.ts";
export { delegates } from "./src/delegates/mod.ts";
export { patterns } from "./src/delegates/patterns.ts";
export {
  AssetError,
  AssetNotFoundError,
  AssetSyntaxError,
  CircularReferenceError,
  DumpError,
  DuplicateAssetError,
  MissingLibraryError,
  ProcessingError,
  UnrecognizedExtensionError,
} from "./src/errors.ts";

// What an app meets.
export type { Asset } from "./src/assets/asset.ts";
export type { AssetKind } from "./src/assets/content_type.ts";
export type { IntegrityAlgorithm } from "./src/assets/fingerprints.ts";
export type { TagOptions } from "./src/assets/tags.ts";
export type { DumpOptions } from "./src/dump/dump.ts";
export type { AssetErrorDetails, Place } from "./src/errors.ts";
export type { IslandOptions } from "./src/islands/html.ts";
export type {
  DarkroomOptions,
  JavaScriptMode,
  JsxOptions,
  MinifyOptions,
  PathMatcher,
} from "./src/options.ts";
export type { Attributes } from "./src/text/html.ts";

// What the author of a delegate meets.
export type * from "./src/pipeline/interface/mod.ts";
