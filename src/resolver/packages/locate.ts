// Finds the package that an import names, in the version that it asks for.
import { IS_DENO, npmFolder } from "../../platform/deno.ts";
import { addCommand, INSTALL_COMMAND } from "../../platform/packages.ts";
import { mayRead } from "../../platform/permissions.ts";
import { packageOf } from "../../sources/paths.ts";
import { textOf } from "../files.ts";
import type { Importer, Parts } from "../parts.ts";
import { failure, type Unresolved } from "../resolution.ts";
import { type PackageSpecifier, parsePackageSpecifier } from "../specifiers.ts";
import { npmNameOf } from "./finder.ts";
import type { Installed } from "./package_files.ts";
import { satisfies } from "./semver.ts";

interface Wanted extends PackageSpecifier {
  /** The name that the project's import map gives the package. */
  readonly alias?: string | undefined;
}

/**
 * Finds the package that `wanted` names, or says why it cannot be used. Returns
 * `undefined` for a bare name that is neither installed nor declared, as that
 * may still name a file.
 */
export function locatePackage(
  parts: Parts,
  wanted: Wanted,
  importer: Importer,
): Installed | Unresolved | undefined {
  const { registry, name, range } = wanted;
  const installed = findInstalled(parts, wanted, importer);
  if (installed && satisfies(versionOf(installed), range)) return installed;

  if (registry === "jsr" && IS_DENO) return onJsr(parts, wanted, importer);
  if (registry === "npm") {
    const cached = parts.finder.findInDeno(name, range);
    if (cached && satisfies(versionOf(cached), range)) return cached;
  }

  // Deno installs what a package on JSR needs only once it loads that package.
  const isNeededByJsr = parts.packageFiles.packageAt(importer.path)?.release;
  if (installed && !isNeededByJsr) {
    return mismatch(wanted, versionOf(installed));
  }
  if (registry) return download(parts, wanted, importer);
  return fromDependencies(parts, wanted, importer);
}

/** The failure for a package that is not installed. */
export function notInstalled(wanted: PackageSpecifier): Unresolved {
  const advice = wanted.registry ? "Install it" : "If it is one, install it";
  return failure(
    `Cannot find a package called "${wanted.name}"`,
    `${advice}: ${addCommand(wanted)}`,
  );
}

function findInstalled(
  { finder, project }: Parts,
  { registry, name, alias }: Wanted,
  { folder, realFolder }: Importer,
): Installed | undefined {
  const member = registry === "npm" ? undefined : project.member(name, folder);
  if (registry === undefined) {
    const installed = finder.find(name, realFolder);
    if (installed || !member) return installed;
  }
  if (member) return finder.register(name, member);

  // A package may be installed under another name than its own.
  const npmName = registry === "jsr" ? npmNameOf(name) : name;
  function installedAs(folderName: string | undefined): Installed | undefined {
    if (folderName === undefined) return undefined;
    const found = finder.find(folderName, realFolder);
    return found?.manifest.name === npmName ? found : undefined;
  }
  return installedAs(alias) ?? finder.find(npmName, realFolder) ??
    installedAs(name);
}

/** A bare name that `package.json` declares, with no `node_modules` to hold it. */
function fromDependencies(
  parts: Parts,
  wanted: Wanted,
  importer: Importer,
): Installed | Unresolved | undefined {
  if (packageOf(importer.path) !== undefined) return undefined;
  const declared = parts.project.dependency(wanted.name, importer.folder);
  if (!declared) return undefined;

  const target = parsePackageSpecifier(declared);
  if (IS_DENO && target?.registry) {
    return locatePackage(parts, target, importer);
  }
  return failure(
    `The package "${wanted.name}" is in package.json, but is not installed`,
    `Run: ${INSTALL_COMMAND}`,
  );
}

function onJsr(
  parts: Parts,
  wanted: Wanted,
  importer: Importer,
): Installed | Unresolved {
  const { versions, chosen } = parts.project.locked(wanted, importer.folder);
  if (!chosen && versions[0] && packageOf(importer.path) === undefined) {
    return mismatch(wanted, versions[0]);
  }
  const range = chosen ?? wanted.range;
  const release = parts.downloads.jsr.release(wanted.name, range);
  return release
    ? parts.finder.registerRelease(release)
    : download(parts, { ...wanted, range }, importer);
}

/** Asks for a package to be downloaded, or says why it cannot be. */
function download(
  { downloads, project }: Parts,
  wanted: Wanted,
  importer: Importer,
): Unresolved {
  const { registry, name, range } = wanted;
  const specifier = `${registry}:${name}${range ? `@${range}` : ""}`;
  const cached = registry === "npm" ? npmFolder(name, range) : undefined;
  if (cached !== undefined && !mayRead(cached)) {
    return failure(
      `Cannot read the package "${name}", which is in "${cached}"`,
      "Run Deno with --allow-read, or add that folder to its list",
    );
  }

  const cause = downloads.failureOf(specifier);
  if (IS_DENO && cause === undefined) {
    return { ...notInstalled(wanted), download: specifier };
  }

  const { reason, fix } = notInstalled(wanted);
  // Deno downloads nothing if its config tells it to use `node_modules`.
  if (cause?.includes("in the node_modules directory") && wanted.alias) {
    return failure(
      `${reason}: Deno looks for it in a node_modules folder`,
      project.packageScope(importer.folder)
        ? `Run: ${INSTALL_COMMAND}`
        : "Start Deno with this project's config: deno run --config deno.json …",
    );
  }
  return failure(cause ? `${reason}: ${cause}` : reason!, fix!);
}

function mismatch(wanted: Wanted, version: string): Unresolved {
  return failure(
    `The import asks for "${wanted.name}@${wanted.range}", but version ${version} is installed`,
    `Ask for "${wanted.name}@${version}" instead`,
  );
}

function versionOf({ manifest }: Installed): string {
  return textOf(manifest.version, "0.0.0");
}
