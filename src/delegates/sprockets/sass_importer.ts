// Finds Sass files as Rails does. A relative import stays within its load path,
// so here a file's URL has the rank of that as its host, which Sass carries on.
import type { StepContext } from "../../pipeline/interface/mod.ts";
import { dirname, resolve } from "../../platform/files.ts";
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
  type Importer,
  pathOf,
  SCHEME,
  syntaxOf,
  urlOf,
} from "../sass/importer.ts";
import { inFolderOrder } from "./folders.ts";
import { SIGN_OF_HELPER } from "./header.ts";
import { warnOfDropped } from "./unfollowed.ts";

type Origin = Parameters<Importer["canonicalize"]>[1];

const GLOB = /(?:^|\/)(\*\*\/)?\*$/;
const ENDINGS = [".css.scss", ".css.sass", ".scss", ".sass", ".css"];
const HAS_ENDING = /\.(?:s[ac]|c)ss$/;

/** Tries the rules of Rails, and leaves all else to the usual importer. */
export class RailsImporter {
  /** The URL of the file that is compiled. */
  readonly url: URL;
  readonly #context: StepContext<unknown>;
  readonly #usual: Importer;

  constructor(context: StepContext<unknown>, usual: Importer) {
    this.#context = context;
    this.#usual = usual;
    const own = context.filesNamed(context.path).find(({ path }) =>
      path === context.path
    );
    this.url = own ? urlOfFile(own) : urlOf(context.path);
  }

  /** Sass asks first with a URL resolved against the file, then as written. */
  canonicalize = (url: string, origin: Origin): URL | null => {
    const { containingUrl, fromImport } = origin;
    const isResolved = url.startsWith(SCHEME);
    if (fromImport && GLOB.test(url)) {
      // Only the second question says which file asks.
      return containingUrl &&
        new URL(`?${encodeURIComponent(url)}`, containingUrl);
    }

    const isBare = !isRemote(url) && !isPath(url);
    const path = isResolved
      ? pathOf(url)
      : isBare
      ? resolveUrl(url, "/")!.path
      : undefined;
    const files = path === undefined ? [] : this.#candidates(path, origin);
    const rank = isResolved ? rankOf(new URL(url)) : undefined;
    const found = files.find((each) => (rank ?? each.rank) === each.rank);
    if (files.length > 0) {
      this.#usual.unresolved = undefined;
      return found ? urlOfFile(found) : null;
    }

    const other = this.#usual.canonicalize(url, origin);
    const file = other && this.#fileAt(other);
    return file ? urlOfFile(file) : other;
  };

  load = (url: URL): object => {
    if (url.search) {
      return { contents: this.#importsOfGlob(url), syntax: "scss" };
    }

    const path = pathOf(url.href);
    const file = this.#fileAt(url);
    // Loaded even if it hides the file, which source maps then name as it.
    const visible = this.#usual.load(url).contents ?? "";
    const contents = file && file.assetPath === undefined
      ? decodeSource(
        path,
        this.#context.readFile(file.file) ?? new Uint8Array(),
        css.charset,
      )
      : visible;
    if (!packageOf(path)) {
      warnOfDropped(this.#context, { path, text: contents });
    }

    // The Sass of Rails reads an imported CSS file as SCSS.
    const needsScss = syntaxOf(path) === "css" &&
      (/^[^\S\r\n]*\/\//m.test(contents) || SIGN_OF_HELPER.test(contents));
    return {
      contents,
      syntax: needsScss ? "scss" : syntaxOf(path),
      sourceMapUrl: url,
    };
  };

  /** The files that a logical path may mean, best first. */
  #candidates(path: string, { fromImport }: Origin): LayeredFile[] {
    const isExact = HAS_ENDING.test(path);
    const endings = isExact
      ? [""]
      : [...fromImport ? [".import.scss"] : [], ...ENDINGS];
    const stems = [path, ...isExact ? [] : [`${path}/index`]]
      .flatMap((stem) => [stem, stem.replace(/[^/]*$/, "_$&")]);

    return stems.flatMap((stem) => {
      const named = this.#context.filesNamed(stem);
      return endings.flatMap((ending) =>
        named.filter((each) => each.path === stem + ending)
      );
    })
      // In "bootstrap.scss", the name "bootstrap" means another file.
      .filter((each) => urlOfFile(each).href !== this.url.href)
      .sort((a, b) => a.rank - b.rank);
  }

  #fileAt(url: URL): LayeredFile | undefined {
    const path = pathOf(url.href);
    return this.#context.filesNamed(path).find((each) =>
      each.path === path && (rankOf(url) ?? each.rank) === each.rank
    );
  }

  /** `url` is that of the importing file, with the glob as its query. */
  #importsOfGlob(url: URL): string {
    const glob = decodeURIComponent(url.search.slice(1));
    const [wildcard, isDeep] = GLOB.exec(glob)!;
    const importer = this.#fileAt(url)?.file ?? this.#context.file;
    const folder = resolve(
      dirname(importer),
      decodePath(glob.slice(0, -wildcard.length)) || ".",
    );
    const files = inFolderOrder({
      folder,
      files: this.#context.filesBelow(folder) ?? [],
    }, { isDeep: isDeep !== undefined })
      .filter(({ path, file }) =>
        file !== importer && HAS_ENDING.test(withoutErb(path))
      );
    if (files.length === 0) {
      this.#context.warn(`No stylesheet matches "${glob}"`, {
        path: pathOf(url.href),
        fix: "Add a file, or correct the pattern, which starts from this file",
      });
    }

    const isReplaced = ({ path }: LayeredFile): boolean =>
      isErb(path) && files.some((each) => each.path === withoutErb(path));
    return files.filter((each) => !isReplaced(each)).map((each) => {
      // Any load path may have the file that replaces a template.
      const name = isErb(each.path)
        ? encodePath(withoutErb(each.path).slice(1))
        : urlOfFile(each).href;
      // Sass leaves a name that ends in ".css" to the browser.
      return `@import "${name.replace(/\.css$/, "")}";\n`;
    }).join("");
  }
}

function urlOfFile({ path, rank }: LayeredFile): URL {
  return new URL(`${SCHEME}//${rank}${encodePath(path)}`);
}

function rankOf({ host }: URL): number | undefined {
  return host === "" ? undefined : Number(host);
}
