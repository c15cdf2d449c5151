/** A URL that points into the load paths, taken apart. */
export interface LocalUrl {
  /** The logical path it names. */
  readonly path: string;
  /** Its query with the `?`, or nothing. */
  readonly query: string;
  /** Its fragment with the `#`, or nothing. */
  readonly fragment: string;
}

/** Nearly all URLs are like this, and need no decoding or tidying. */
const PLAIN_URL = /^(?:\.\/|((?:\.\.\/)*))((?:\w[\w.-]*\/)*\w[\w.-]*)$/;

/** The logical path that a caller means by `path`. */
export function logicalPath(path: string): string {
  return path.replace(/^(?:\.?\/)?/, "/").normalize("NFC");
}

/** Percent-encodes a path so that it needs no quoting in CSS or HTML. */
export function encodePath(path: string): string {
  return path.replace(/[^\w./~-]+/g, percentEncode);
}

/** Percent-encodes all of `text` but letters, digits and `_.~-`. */
export function percentEncode(text: string): string {
  return encodeURIComponent(text.toWellFormed()).replace(
    /[!'()*]/g,
    (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}

/** Decodes a URL path once. An encoded slash never becomes a separator. */
export function decodePath(encoded: string): string {
  return encoded.replace(/(?:%[\da-f]{2})+/gi, (run) => {
    try {
      return decodeURIComponent(run).replaceAll("/", "\0");
    } catch {
      return run;
    }
  }).normalize("NFC");
}

/** A URL path in the one percent-encoding that Darkroom writes. */
export function canonicalPath(urlPath: string): string {
  return encodePath(decodePath(urlPath));
}

/** Whether `url` has a scheme or a host of its own. */
export function isRemote(url: string): boolean {
  return /^\s*(?:[a-z][a-z\d+.-]*:|[/\\]{2})/i.test(url);
}

/** Whether `url` only stands for the document that it is in. */
export function namesNoFile(url: string): boolean {
  return /^\s*(?:[?#]|$)/.test(url);
}

/**
 * Resolves `url` as a browser would in the asset at the logical path `base`.
 * Gives `undefined` for a remote URL. `..` stops at the root.
 */
export function resolveUrl(url: string, base: string): LocalUrl | undefined {
  const plain = PLAIN_URL.exec(url);
  if (plain) {
    let end = base.lastIndexOf("/");
    for (let up = plain[1]?.length ?? 0; up > 0; up -= "../".length) {
      end = base.lastIndexOf("/", end - 1);
    }
    return {
      path: `${base.slice(0, end)}/${plain[2]}`,
      query: "",
      fragment: "",
    };
  }
  const cleaned = url.trim().replace(/[\t\n\r]/g, "");
  if (isRemote(cleaned)) return undefined;
  const [, written = "", query = "", fragment = ""] = /^([^?#]*)(\?[^#]*)?(.*)/s
    .exec(cleaned)!;
  if (written === "") return { path: base, query, fragment };

  const steps = decodePath(written.replaceAll("\\", "/")).split("/");
  const segments = steps[0] === "" ? [] : base.split("/").slice(1, -1);
  for (const step of steps) {
    if (step === "..") segments.pop();
    else if (step !== "." && step !== "") segments.push(step);
  }
  if (/^\.{0,2}$/.test(steps.at(-1)!)) segments.push("");
  return { path: `/${segments.join("/")}`, query, fragment };
}

/** The last extension of `path` with its dot, or nothing. */
export function extensionOf(path: string): string {
  return /\.[^./]+$/.exec(path)?.[0] ?? "";
}

/** Orders paths by the alphabet, in the same way on every machine. */
export function alphabetically(a: string, b: string): number {
  const [lowerA, lowerB] = [a.toLowerCase(), b.toLowerCase()];
  return (lowerA === lowerB ? a < b : lowerA < lowerB) ? -1 : 1;
}

/** The package that a logical path lies in, if it lies in one. */
export function packageOf(path: string): string | undefined {
  if (!path.startsWith("/node_modules/")) return undefined;
  return /^\/node_modules\/((?:@[^/]+\/)?[^/]+)\//.exec(path)?.[1];
}

/** The way from the asset at `from` to the logical path `to`, led by a dot. */
export function relativePath(from: string, to: string): string {
  const [folders, steps] = [from.split("/").slice(0, -1), to.split("/")];
  const common = folders.findIndex((name, index) =>
    name !== steps[index] || index === steps.length - 1
  );
  const shared = common < 0 ? folders.length : common;
  const up = "../".repeat(folders.length - shared) || "./";
  return up + steps.slice(shared).join("/");
}

/** The logical path of the section `name` of the asset at `host`. */
export function sectionPath(host: string, name: string): string {
  return `${host}~${name}`;
}

/** Takes apart a logical path that has the form of a section's. */
export function splitSection(
  path: string,
): { host: string; name: string } | undefined {
  if (!path.includes("~")) return undefined;
  const [, host, name] = /^(.*\.\w+)~([\w.-]+)$/s.exec(path) ?? [];
  return host === undefined ? undefined : { host, name: name! };
}
