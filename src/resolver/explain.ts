// Says why an import gave no file, with the one fix that suits the cause.
import { dirname, isWithin } from "../platform/paths.ts";
import { decodePath, packageOf, resolveUrl } from "../sources/paths.ts";
import { aliasesOf } from "./config/tsconfig.ts";
import type { Dialect } from "./dialects.ts";
import { tableOf } from "./files.ts";
import { notInstalled } from "./packages/locate.ts";
import type { Importer, Parts } from "./parts.ts";
import { failure, type Unresolved } from "./resolution.ts";
import { isBuiltIn, parsePackageSpecifier } from "./specifiers.ts";

/** Says why nothing was found at the absolute path `file`. */
export function explainFile(parts: Parts, file: string): Unresolved {
  const { files, settings: { loadPaths } } = parts;
  const loadPath = loadPaths.find((folder) => isWithin(file, folder));
  if (loadPath !== undefined) {
    const path = file.slice(loadPath.length).replaceAll("\\", "/");
    return { kind: "missing", path };
  }
  const folder = files.nameOf(dirname(file)) || ".";
  return failure(
    `The import leads out of the load paths, to "${files.nameOf(file)}"`,
    `If that file is there, add "${folder}" to the load paths`,
  );
}

/** Says why nothing was found for a bare name, such as `react`. */
export function explainName(
  parts: Parts,
  name: string,
  { importer, dialect }: { importer: Importer; dialect: Dialect },
): Unresolved {
  if (isBuiltIn(name) && !dialect.isStylesheet) {
    return builtInInBrowser(name, importer);
  }

  const { ownFile } = importer;
  const config = ownFile ? parts.tsconfigs.of(ownFile) : undefined;
  const [alias] = config ? aliasesOf(config, decodePath(name)) : [];
  const wanted = parsePackageSpecifier(name);
  // A `*` in `paths` matches the name of every package too.
  const isCatchAll = Object.hasOwn(tableOf(config?.options.paths), "*");
  if (alias && !(wanted && isCatchAll)) return explainFile(parts, alias);

  const from = dialect.bareBases[0] === "root" ? "/" : importer.path;
  const path = resolveUrl(name, from)?.path;
  if (wanted && !looksLocal(parts, wanted.name, { importer, from, path })) {
    return notInstalled(wanted);
  }

  const looksLikeAlias = !wanted && /^[@~$]/.test(name);
  if (path !== undefined && !looksLikeAlias) return { kind: "missing", path };
  return failure(
    `Cannot find "${name}": no config maps that name`,
    'Add it to "paths" in tsconfig.json, or to "imports" in deno.json',
  );
}

function builtInInBrowser(name: string, importer: Importer): Unresolved {
  const reason =
    `Cannot import "${name}": it is a module of the server's runtime`;
  const fix = packageOf(importer.path)
    ? 'Pin the name to a version for browsers, in the "imports" option'
    : "Move the code that needs it to the server";
  return { ...failure(reason, fix), isBuiltIn: true };
}

/** Whether a bare name was likelier meant as a file than as a package. */
function looksLocal(
  { catalog, settings }: Parts,
  firstSegment: string,
  { importer, from, path }: {
    importer: Importer;
    from: string;
    path: string | undefined;
  },
): boolean {
  if (path === undefined || packageOf(importer.path)) return false;
  return /\.(?:s?[ac]ss|[jt]sx|ts)$/.test(firstSegment) ||
    settings.isExcluded(path) ||
    catalog.pathsBelow(resolveUrl(firstSegment, from)!.path).length > 0 ||
    catalog.nearestTo(path, importer.path) !== undefined;
}
