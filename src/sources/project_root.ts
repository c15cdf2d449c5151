// A project's own folder as a load path: it holds the server and the configs
// too, so only what its pages use may be published.
import { AssetError, type Place } from "../errors.ts";
import {
  isWithin,
  join,
  realPath,
  realPathIfReadable,
} from "../platform/files.ts";
import type { Settings } from "../settings.ts";
import type { Disk } from "./disk.ts";
import { isDump } from "./listing.ts";

/** The working directory, where it is a load path with a page. */
export interface ProjectRoot {
  readonly folder: string;
  /** Its `public` folder, if it has one. */
  readonly publicFolders: readonly string[];
}

/** Folders of a project that tools write; no page in them is a source. */
export const GENERATED_FOLDERS: readonly string[] = ["dist", "coverage"];

const MANIFEST = /^(?:package\.json|deno\.jsonc?)$/;
const SIGN_OF_INSTALL =
  /^(?:node_modules|deno\.lock|bun\.lockb?|package-lock\.json)$/;
const CONFIGS: readonly RegExp[] = [
  /\/(?:package(?:-lock)?|npm-shrinkwrap|deno|jsr|[jt]sconfig[^/]*)\.jsonc?$/,
  /\.lockb?$|\/(?:bunfig\.toml|pnpm-\w+\.yaml)$/,
  // Further down, such a name is more likely the app's own.
  /^\/[^/]*\.config\.\w+$/,
];

/** The project root among the load paths, and warnings about near misses. */
export function findProjectRoot(
  { loadPaths, workingDirectory: given, hasEntries }: Settings,
  disk: Disk,
  earlierRoot: string | undefined,
): { root: ProjectRoot | undefined; warnings: AssetError[] } {
  let root: ProjectRoot | undefined;
  const warnings: AssetError[] = [];
  for (const folder of hasEntries ? [] : loadPaths) {
    const names = (disk.folders.readIfPresent(folder) ?? []).map((e) => e.name);
    const manifest = names.find((name) => MANIFEST.test(name));
    if (manifest === undefined && folder !== earlierRoot) continue;

    const [real, workingDirectory] = [
      realPath(folder),
      realPathIfReadable(given),
    ];
    const hasPage = names.includes("index.html");
    if (hasPage && real === workingDirectory || folder === earlierRoot) {
      const entries = names.includes("public") &&
        disk.folders.readIfPresent(join(folder, "public"));
      const isSource = entries && !isDump(entries);
      root = {
        folder,
        publicFolders: isSource ? [join(folder, "public")] : [],
      };
    } else if (
      isWithin(workingDirectory, real) ||
      names.some((name) => SIGN_OF_INSTALL.test(name))
    ) warnings.push(sourcesArePublic(folder, { manifest: manifest!, hasPage }));
  }
  return { root, warnings };
}

/** Whether a logical path is that of a project's config or lock file. */
export function isConfigFile(path: string): boolean {
  return CONFIGS.some((pattern) => pattern.test(path));
}

/** The warning for a URL at `place` that names the config file at `path`. */
export function keptPrivate(path: string, place: Place): AssetError {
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
