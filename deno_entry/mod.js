// mod.ts, for Deno in node_modules. The install checks compare their names.
import { loadSource } from "./sources.js";

export const {
  AssetError,
  AssetNotFoundError,
  AssetSyntaxError,
  CircularReferenceError,
  Darkroom,
  delegates,
  DumpError,
  DuplicateAssetError,
  MissingLibraryError,
  patterns,
  ProcessingError,
  UnrecognizedExtensionError,
} = await import("../dist/mod.js")
  .catch((error) => loadSource("mod.ts", error));
