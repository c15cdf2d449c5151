// Logical paths, such as `/images/logo.png`, and the URLs that name them.

/** A URL that points into the load paths, taken apart. */
export interface LocalUrl {
  /** The logical path it names. */
  readonly path: string;
  /** Its query with the `?`, or an empty string. */
  readonly query: string;
  /** Its fragment with the `#`, or an empty string. */
  readonly fragment: string;
}

/**
 * A relative URL that needs no decoding, as nearly all are: `../img/a.png`.
 * Captures the leading `../` steps, and the rest.
 */
const PLAIN_URL = /^(?:\.\/|((?:\.\.\/)*))((?:\w[\w.-]*\/)*\w[\w.-]*)$/;
/** Captures the path, the query and the fragment of any URL. */
const URL_PARTS = /^([^?#]*)(\?[^#]*)?(.*)/s;

/** Normalizes a path that a user wrote: `a.js` and `./a.js` give `/a.js`. */
export function logicalPath(path: string): string {
  return path.replace(/^(?:\.?\/)?/, "/").normalize("NFC");
}

/** Percent-encodes a path so that it needs no quoting in CSS or HTML. */
export function encodePath(path: string): string {
  return path.replace(/[^\w./~-]+/g, percentEncode);
}

/** Percent-encodes everything in `text` except letters, digits and `_.~-`. */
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
  // Browsers drop tabs and line breaks anywhere in a URL.
  return /^\s*(?:[a-z][a-z\d+.\t\n\r-]*:|[/\\][\t\n\r]*[/\\])/i.test(url);
}

/** Whether `url` has no path, and so means its own document: `#top`, `?a=1`. */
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
    const levelsUp = (plain[1]?.length ?? 0) / "../".length;
    const path = `${ancestorOf(base, levelsUp)}/${plain[2]}`;
    return { path, query: "", fragment: "" };
  }

  const cleaned = url.trim().replace(/[\t\n\r]/g, "");
  if (isRemote(cleaned)) return undefined;

  const [, urlPath = "", query = "", fragment = ""] = URL_PARTS.exec(cleaned)!;
  const path = urlPath === "" ? base : resolveUrlPath(urlPath, base);
  return { path, query, fragment };
}

/** The folder `levelsUp` above the one that holds `path`, with no final slash. */
function ancestorOf(path: string, levelsUp: number): string {
  let end = path.lastIndexOf("/");
  for (let level = 0; level < levelsUp; level++) {
    end = path.lastIndexOf("/", end - 1);
  }
  return path.slice(0, end);
}

function resolveUrlPath(urlPath: string, base: string): string {
  const steps = decodePath(urlPath.replaceAll("\\", "/")).split("/");
  const isAbsolute = steps[0] === "";
  const segments = isAbsolute ? [] : base.split("/").slice(1, -1);
  for (const step of steps) {
    if (step === "..") segments.pop();
    else if (step !== "." && step !== "") segments.push(step);
  }

  const namesFolder = /^\.{0,2}$/.test(steps.at(-1)!);
  if (namesFolder) segments.push("");
  return `/${segments.join("/")}`;
}

/** The last extension of `path` with its dot, or an empty string. */
export function extensionOf(path: string): string {
  return /\.[^./]+$/.exec(path)?.[0] ?? "";
}

/** Orders paths by the alphabet, in the same way on every machine. */
export function alphabetically(a: string, b: string): number {
  const lowerA = a.toLowerCase();
  const lowerB = b.toLowerCase();
  if (lowerA === lowerB) return a < b ? -1 : 1;
  return lowerA < lowerB ? -1 : 1;
}

/** The package that a logical path lies in, if it lies in one. */
export function packageOf(path: string): string | undefined {
  if (!path.startsWith("/node_modules/")) return undefined;
  return /^\/node_modules\/((?:@[^/]+\/)?[^/]+)\//.exec(path)?.[1];
}

/** The logical path `to`, relative to the asset at `from`: `./a` or `../a`. */
export function relativePath(from: string, to: string): string {
  const folders = from.split("/").slice(0, -1);
  const steps = to.split("/");
  const firstDifference = folders.findIndex((name, index) =>
    name !== steps[index] || index === steps.length - 1
  );
  const shared = firstDifference < 0 ? folders.length : firstDifference;

  const up = "../".repeat(folders.length - shared) || "./";
  return up + steps.slice(shared).join("/");
}

/** The logical path of the section `name` of the asset at `host`. */
export function sectionPath(host: string, name: string): string {
  return `${host}~${name}`;
}

/** Splits a section's path, such as `/App.vue~0.css`, at the `~`. */
export function splitSection(
  path: string,
): { host: string; name: string } | undefined {
  if (!path.includes("~")) return undefined;
  const [, host, name] = /^(.*\.\w+)~([\w.-]+)$/s.exec(path) ?? [];
  return host === undefined ? undefined : { host, name: name! };
}
