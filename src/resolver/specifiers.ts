// Parses the specifiers of imports.

/** An import of a package. */
export interface PackageSpecifier {
  /** The registry that its scheme names, if any. */
  readonly registry: "npm" | "jsr" | undefined;
  readonly name: string;
  /** The version range, if it has one. */
  readonly range: string | undefined;
  /** What follows the name, with its slash; or an empty string. */
  readonly subpath: string;
}

/** Captures the registry, name, range and subpath of `npm:@a/b@^1/c.js`. */
const PACKAGE =
  /^(?:(npm|jsr):\/?|pkg:|~)?((?:@[\w.~-]+\/)?\w[\w.~-]*)(?:@([^/]*))?(\/.*)?$/s;

const BUILT_INS = new Set(
  `assert async_hooks buffer bun child_process cluster console constants crypto
  dgram diagnostics_channel dns domain events fs http http2 https inspector
  module net os path perf_hooks process punycode querystring readline repl
  stream string_decoder timers tls tty url util v8 vm wasi worker_threads zlib`
    .split(/\s+/),
);

/** Reads `name/subpath`, also with a version, and after a scheme or `~`. */
export function parsePackageSpecifier(
  specifier: string,
): PackageSpecifier | undefined {
  const [, registry, name, range, subpath = ""] = PACKAGE.exec(specifier) ?? [];
  if (name === undefined) return undefined;
  return {
    registry: registry as PackageSpecifier["registry"],
    name,
    range: range || undefined,
    subpath: subpath === "/" ? "" : subpath,
  };
}

/** Whether `specifier` is relative, or starts at the root. */
export function isPath(specifier: string): boolean {
  return /^(?:\.{1,2}(?:[/\\]|$)|\/(?!\/))/.test(specifier);
}

/** Whether `specifier` has a scheme that names a package. */
export function hasPackageScheme(specifier: string): boolean {
  return /^(?:npm|jsr|pkg):/.test(specifier);
}

/** Whether `specifier` names a module that only a server's runtime has. */
export function isBuiltIn(specifier: string): boolean {
  return /^(?:node|bun):/.test(specifier) ||
    BUILT_INS.has(specifier.split("/")[0]!);
}

/** Splits off the query and fragment. A leading `#` is part of the name. */
export function splitSuffix(
  specifier: string,
  { hasFragment }: { hasFragment: boolean },
): { name: string; suffix: string } {
  const at = specifier.slice(1).search(hasFragment ? /[?#]/ : /\?/) + 1;
  return at === 0
    ? { name: specifier, suffix: "" }
    : { name: specifier.slice(0, at), suffix: specifier.slice(at) };
}
