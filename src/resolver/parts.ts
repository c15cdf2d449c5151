// The types that the resolver passes to the steps of a search.
import type { Settings } from "../settings.ts";
import type { Catalog } from "../sources/catalog.ts";
import type { Project } from "./config/project.ts";
import type { Tsconfigs } from "./config/tsconfig.ts";
import type { Files } from "./files.ts";
import type { Downloads } from "./packages/downloads.ts";
import type { PackageFinder } from "./packages/finder.ts";
import type { PackageFiles } from "./packages/package_files.ts";

/** The parts of one resolver. */
export interface Parts {
  readonly settings: Settings;
  readonly catalog: Catalog;
  readonly files: Files;
  readonly project: Project;
  readonly tsconfigs: Tsconfigs;
  readonly finder: PackageFinder;
  readonly packageFiles: PackageFiles;
  readonly downloads: Downloads;
}

/** The file that holds an import. */
export interface Importer {
  /** Its logical path. */
  readonly path: string;
  /** Where configs are looked for: for an installed package, where the app's are. */
  readonly folder: string;
  /** Its place on disk, if it is the app's own or in a linked package. */
  readonly ownFile: string | undefined;
  /** Where packages are looked for, if it is on disk. */
  readonly realFolder: string | undefined;
}
