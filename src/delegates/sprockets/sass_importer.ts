// Finds Sass files as Rails does. A relative import stays within its load path,
// so the host of a file's URL is the rank of its load path: Sass keeps the host
// when it resolves a relative URL.
import type { StepContext } from "../../pipeline/interface/mod.ts";
import { dirname, resolve } from "../../platform/paths.ts";
import { isPath } from "../../resolver/specifiers.ts";
import { decodeSource } from "../../sources/decode.ts";
import { isErb, withoutErb } from "../../sources/erb.ts";
import type { LayeredFile } from "../../sources/layers.ts";
import {
  decodePath,
  encodePath,
  isRemote,
  packageOf,
  resolveUrl,
} from "../../sources/paths.ts";
import { css } from "../css/mod.ts";
import {
  type CanonicalizeContext,
  type Importer,
  pathOf,
  SCHEME,
  syntaxOf,
  urlOf,
} from "../sass/importer.ts";
import { inFolderOrder } from "./folders.ts";
import { MAY_CALL_HELPER } from "./helpers.ts";
import { warnOfDroppedDirective } from "./unfollowed.ts";

/** The end of `folder/*`, or of its recursive form, whose `**` is captured. */
const GLOB = /(?:^|\/)(\*\*\/)?\*$/;
const EXTENSIONS = [".css.scss", ".css.sass", ".scss", ".sass", ".css"];
const HAS_EXTENSION = /\.(?:s[ac]|c)ss$/;

/** Tries the rules of Rails, and falls back on the standard importer. */
export class RailsImporter {
  /** The URL of the file that is compiled. */
  readonly url: URL;
  readonly #context: StepContext<unknown>;
  readonly #fallback: Importer;

  constructor(context: StepContext<unknown>, fallback: Importer) {
    this.#context = context;
    this.#fallback = fallback;
    const file = context.filesNamed(context.path).find(({ path }) =>
      path === context.path
    );
    this.url = file ? urlOfFile(file) : urlOf(context.path);
  }

  /** Sass asks first with a URL resolved against the file, then as written. */
  canonicalize = (url: string, options: CanonicalizeContext): URL | null => {
    const { containingUrl, fromImport } = options;
    if (fromImport && GLOB.test(url)) {
      // Only Sass's second call says which file has the import.
      if (!containingUrl) return null;
      return new URL(`?${encodeURIComponent(url)}`, containingUrl);
    }

    const path = logicalPathOf(url);
    const files = path === undefined ? [] : this.#candidates(path, options);
    if (files.length > 0) {
      this.#fallback.unresolved = undefined;
      const rank = url.startsWith(SCHEME) ? rankOf(new URL(url)) : undefined;
      const found = files.find((file) => hasRank(file, rank));
      return found ? urlOfFile(found) : null;
    }

    const resolved = this.#fallback.canonicalize(url, options);
    if (!resolved) return null;
    const file = this.#fileAt(resolved);
    return file ? urlOfFile(file) : resolved;
  };

  load = (url: URL): object => {
    if (url.search) {
      return { contents: this.#importsOfGlob(url), syntax: "scss" };
    }

    const path = pathOf(url.href);
    const contents = this.#read(url);
    if (!packageOf(path)) {
      warnOfDroppedDirective(this.#context, { path, text: contents });
    }

    // The Sass of Rails reads an imported CSS file as SCSS.
    const needsScss = syntaxOf(path) === "css" &&
      (/^[^\S\r\n]*\/\//m.test(contents) || MAY_CALL_HELPER.test(contents));
    return {
      contents,
      syntax: needsScss ? "scss" : syntaxOf(path),
      sourceMapUrl: url,
    };
  };

  /** The text of the file at `url`, even if an earlier load path shadows it. */
  #read(url: URL): string {
    const file = this.#fileAt(url);
    // The visible file is loaded either way, as source maps name both by its path.
    const visible = this.#fallback.load(url).contents ?? "";
    if (!file || file.assetPath !== undefined) return visible;

    const bytes = this.#context.readFile(file.file) ?? new Uint8Array();
    return decodeSource(pathOf(url.href), bytes, css.charset);
  }

  /** The files that a logical path may mean, best first. */
  #candidates(
    path: string,
    { fromImport }: CanonicalizeContext,
  ): LayeredFile[] {
    const isExact = HAS_EXTENSION.test(path);
    const names = isExact ? [path] : [path, `${path}/index`];
    const implied = fromImport ? [".import.scss", ...EXTENSIONS] : EXTENSIONS;
    const extensions = isExact ? [""] : implied;
    // Each name may also be that of a partial, which starts with an underscore.
    const stems = names.flatMap((
      name,
    ) => [name, name.replace(/[^/]*$/, "_$&")]);

    const files = stems.flatMap((stem) => {
      const named = this.#context.filesNamed(stem);
      return extensions.flatMap((extension) =>
        named.filter((file) => file.path === stem + extension)
      );
    });
    // In "bootstrap.scss", the name "bootstrap" means another file.
    return files
      .filter((file) => urlOfFile(file).href !== this.url.href)
      .sort((a, b) => a.rank - b.rank);
  }

  #fileAt(url: URL): LayeredFile | undefined {
    const path = pathOf(url.href);
    return this.#context.filesNamed(path).find((file) =>
      file.path === path && hasRank(file, rankOf(url))
    );
  }

  /** An `@import` for each match of a glob. `url` is the importer's, plus `?glob`. */
  #importsOfGlob(url: URL): string {
    const glob = decodeURIComponent(url.search.slice(1));
    const importer = this.#fileAt(url)?.file ?? this.#context.file;
    const files = this.#matchGlob(glob, importer);
    if (files.length === 0) {
      this.#context.warn(`No stylesheet matches "${glob}"`, {
        path: pathOf(url.href),
        fix: "Add a file, or correct the pattern, which starts from this file",
      });
    }

    const isReplaced = ({ path }: LayeredFile): boolean =>
      isErb(path) && files.some((file) => file.path === withoutErb(path));
    return files.filter((file) => !isReplaced(file)).map(importRuleFor).join(
      "",
    );
  }

  /** The stylesheets that `glob` matches, relative to the file `importer` on disk. */
  #matchGlob(glob: string, importer: string): LayeredFile[] {
    const [wildcard, recursion] = GLOB.exec(glob)!;
    const relative = decodePath(glob.slice(0, -wildcard.length)) || ".";
    const folder = resolve(dirname(importer), relative);
    const files = this.#context.filesBelow(folder) ?? [];

    const isDeep = recursion !== undefined;
    return inFolderOrder({ folder, files }, { isDeep }).filter((
      { path, file },
    ) => file !== importer && HAS_EXTENSION.test(withoutErb(path)));
  }
}

/** The logical path for one of our URLs, or for a bare name such as `base/colors`. */
function logicalPathOf(url: string): string | undefined {
  if (url.startsWith(SCHEME)) return pathOf(url);
  const isBare = !isRemote(url) && !isPath(url);
  return isBare ? resolveUrl(url, "/")!.path : undefined;
}

function importRuleFor(file: LayeredFile): string {
  // Any load path may have the file that replaces a template.
  const name = isErb(file.path)
    ? encodePath(withoutErb(file.path).slice(1))
    : urlOfFile(file).href;
  // Sass leaves a name that ends in ".css" to the browser.
  return `@import "${name.replace(/\.css$/, "")}";\n`;
}

/** Whether `file` is in the load path of that `rank`; with no rank, any will do. */
function hasRank(file: LayeredFile, rank: number | undefined): boolean {
  return rank === undefined || file.rank === rank;
}

function urlOfFile({ path, rank }: LayeredFile): URL {
  return new URL(`${SCHEME}//${rank}${encodePath(path)}`);
}

function rankOf({ host }: URL): number | undefined {
  return host === "" ? undefined : Number(host);
}
