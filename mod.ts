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

export type { TagOptions } from "./src/delegates/html/tags.ts";
export type { DumpOptions } from "./src/dump/dump.ts";
export type { IslandOptions } from "./src/islands/html.ts";
export type { DarkroomOptions } from "./src/options.ts";
export type { Asset } from "./src/pipeline/asset.ts";
export type { Delegate } from "./src/pipeline/delegate.ts";
