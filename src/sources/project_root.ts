// A project's own folder as a load path: it holds the server and the configs
// too, so only what its pages use may be published.
import { AssetError, type Place } from "../errors.ts";
import { realPath, realPathIfReadable } from "../platform/files.ts";
import { isWithin, join } from "../platform/paths.ts";
import type { Settings } from "../settings.ts";
import type { Disk } from "./disk.ts";
import { isDump } from "./listing.ts";

/** The working directory, when it is a load path and has an `index.html`. */
export interface ProjectRoot {
  readonly folder: string;
  /** Its `public` folder, if it has one. */
  readonly publicFolders: readonly string[];
}

/** Folders of a project that tools write; no page in them is a source. */
export const GENERATED_FOLDERS: readonly string[] = ["dist", "coverage"];

const MANIFEST = /^(?:package\.json|deno\.jsonc?)$/;
const INSTALL_ARTIFACT =
  /^(?:node_modules|deno\.lock|bun\.lockb?|package-lock\.json)$/;
const CONFIGS: readonly RegExp[] = [
  /\/(?:package(?:-lock)?|npm-shrinkwrap|deno|jsr|[jt]sconfig[^/]*)\.jsonc?$/,
  /\.lockb?$|\/(?:bunfig\.toml|pnpm-\w+\.yaml)$/,
  // Only at the root: deeper down, it is more likely a module of the app.
  /^\/[^/]*\.config\.\w+$/,
];

/**
 * Finds the project root among the load paths, and warns of any other load path
 * that is a whole project. `earlierRoot`, found by an earlier run, stays the
 * root even if its page or its manifest is gone.
 */
export function findProjectRoot(
  { loadPaths, workingDirectory, hasEntries }: Settings,
  disk: Disk,
  earlierRoot: string | undefined,
): { root: ProjectRoot | undefined; warnings: AssetError[] } {
  if (hasEntries) return { root: undefined, warnings: [] };

  let root: ProjectRoot | undefined;
  const warnings: AssetError[] = [];
  for (const folder of loadPaths) {
    const entries = disk.folders.readIfPresent(folder) ?? [];
    const names = entries.map(({ name }) => name);
    if (folder === earlierRoot) {
      root = projectRootAt(folder, names, disk);
      continue;
    }

    const manifest = names.find((name) => MANIFEST.test(name));
    if (manifest === undefined) continue;

    const realFolder = realPath(folder);
    const realWorkingDirectory = realPathIfReadable(workingDirectory);
    const hasPage = names.includes("index.html");
    const isWholeProject = isWithin(realWorkingDirectory, realFolder) ||
      names.some((name) => INSTALL_ARTIFACT.test(name));
    if (hasPage && realFolder === realWorkingDirectory) {
      root = projectRootAt(folder, names, disk);
    } else if (isWholeProject) {
      warnings.push(sourcesArePublic(folder, { manifest, hasPage }));
    }
  }
  return { root, warnings };
}

/** `names` are those of the entries in `folder`. */
function projectRootAt(
  folder: string,
  names: readonly string[],
  disk: Disk,
): ProjectRoot {
  if (!names.includes("public")) return { folder, publicFolders: [] };

  const publicFolder = join(folder, "public");
  const entries = disk.folders.readIfPresent(publicFolder);
  const isSource = entries !== undefined && !isDump(entries);
  return { folder, publicFolders: isSource ? [publicFolder] : [] };
}

/** Whether a logical path is that of a project's config or lock file. */
export function isConfigFile(path: string): boolean {
  return CONFIGS.some((pattern) => pattern.test(path));
}

/** The warning for a URL at `place` that names the config file at `path`. */
export function configNotServed(path: string, place: Place): AssetError {
  return new AssetError(
    `A link leads to the config file "${path}", which is not served`,
    { ...place, fix: 'If it is meant to be public, put a copy in "public"' },
  );
}

function sourcesArePublic(
  folder: string,
  { manifest, hasPage }: { manifest: string; hasPage: boolean },
): AssetError {
  return new AssetError(
    `The load path "${folder}" is a whole project, so its server's sources and its config files are public`,
    {
      path: `/${manifest}`,
      fix: hasPage
        ? "Start in that folder: only its pages and what they use are then published"
        : 'Name what browsers need in the "entries" option',
    },
  );
}
