// Carries out the directives of one file.
import {
  AssetError,
  AssetSyntaxError,
  type Place,
  placeOf,
  UnrecognizedExtensionError,
} from "../../errors.ts";
import type { ScanContext } from "../../pipeline/interface/mod.ts";
import { isErb } from "../../sources/erb.ts";
import { extensionOf, packageOf } from "../../sources/paths.ts";
import type { Code } from "../../text/code.ts";
import {
  type Directive,
  directivesOf,
  joinsFiles,
  misuseOf,
} from "./directives.ts";
import { checkFolder, filesOfFolder } from "./folders.ts";
import type { Kind } from "./header.ts";
import { hasType, kindOfFile } from "./kinds.ts";
import {
  assetOf,
  explainMiss,
  lookUp,
  type Query,
  replacementOf,
} from "./lookup.ts";
import type { Requirement, Requirements } from "./order.ts";

const INDEX = /(?:^|\/)index(?:\.[^/]*)?$/;

/** What the directives of a file come to. Paths are logical. */
export interface Followed {
  /** Absent unless it requires or stubs anything. */
  readonly requirements: Requirements | undefined;
  /** The assets that it has published. */
  readonly linked: readonly string[];
}

/** A directive, and where it was written. */
export interface PlacedDirective extends Directive {
  readonly place: Place;
}

/** Follows the directives of `source`, and takes them out of its text. */
export async function followDirectives(
  source: ScanContext,
  kind: Kind,
): Promise<Followed> {
  const follower = new Follower(source, kind);
  for (const directive of allDirectivesOf(source, kind)) {
    try {
      await follower.follow(directive);
    } catch (thrown) {
      if (!(thrown instanceof AssetError)) throw thrown;
      follower.report(thrown);
    }
  }
  removeDirectives(source, kind);
  return follower.result();
}

/**
 * The directives as the file is written; and those that compiling brought to
 * its top, as Sass does with the comments of a first `@import`.
 */
export function allDirectivesOf(
  source: ScanContext,
  kind: Kind,
): PlacedDirective[] {
  const placed = (code: Code): PlacedDirective[] =>
    directivesOf(code.text, kind).map((each) => ({
      ...each,
      place: placeOf(code.locate(each.start), source.path),
    }));
  const keyOf = ({ name, args }: Directive): string =>
    JSON.stringify([name, args]);

  const written = placed(source.written);
  const known = new Set(written.map(keyOf));
  return [
    ...written,
    ...placed(source.code).filter((each) => !known.has(keyOf(each))),
  ];
}

/** Lines keep their numbers, so that a vendor's source map still holds. */
function removeDirectives(source: ScanContext, kind: Kind): void {
  for (const { removal } of directivesOf(source.text, kind)) {
    source.replace(removal.start, removal.end, "");
  }
  source.apply();
}

class Follower {
  readonly #source: ScanContext;
  readonly #kind: Kind;
  readonly #required: Requirement[] = [];
  readonly #stubbed: Requirement[] = [];
  readonly #linked = new Set<string>();
  readonly #errors: AssetError[] = [];

  /** That of the first directive that joins files. */
  #place: Place | undefined;

  constructor(source: ScanContext, kind: Kind) {
    this.#source = source;
    this.#kind = kind;
  }

  result(): Followed {
    const requirements = this.#place &&
      {
        required: this.#required,
        stubbed: this.#stubbed,
        place: this.#place,
        errors: this.#errors,
      };
    return { requirements, linked: [...this.#linked] };
  }

  /** A package's script may also be imported, and then needs no directive. */
  report(error: AssetError): void {
    const mayNotCount = this.#kind === "script" && packageOf(this.#source.path);
    if (mayNotCount) this.#errors.push(error);
    else this.#source.report(error);
  }

  /** Throws if `directive` cannot be followed. */
  async follow(directive: PlacedDirective): Promise<void> {
    const { name, args: [path = ".", type] = [], place } = directive;
    const misuse = misuseOf(directive);
    if (misuse) {
      throw new AssetSyntaxError(misuse.reason, { ...place, fix: misuse.fix });
    }
    if (joinsFiles(directive)) this.#place ??= place;

    const source = this.#source;
    const from = source.find(place.path, place.path)?.path ?? source.path;
    const query = {
      name: path,
      from,
      place,
      kind: joinsFiles(directive) ? this.#kind : undefined,
    };
    const isDeep = name.endsWith("_tree");
    switch (name) {
      case "require":
        return this.#add(this.#required, await this.#find(query), query);
      case "require_self":
        return this.#requireSelf(place);
      case "require_tree":
      case "require_directory":
        return this.#requireFolder(query, { isDeep });
      case "stub":
        return this.#add(this.#stubbed, await this.#find(query), query);
      case "link":
        return this.#link(await this.#find(query), place);
      case "link_tree":
      case "link_directory":
        return this.#linkFolder(query, { isDeep, type });
      // All that a build reads is tracked, so these need only be there.
      case "depend_on":
      case "depend_on_asset":
        return void await this.#find(query);
      case "depend_on_directory":
        return checkFolder(source, query);
    }
  }

  async #find(query: Query): Promise<string> {
    const path = await lookUp(this.#source, query);
    if (path === undefined) throw explainMiss(this.#source, query);
    return path;
  }

  #requireSelf(place: Place): void {
    if (this.#required.some(({ by }) => by === "self")) {
      throw new AssetSyntaxError("The file already requires itself", {
        ...place,
        fix: 'Keep one "require_self"',
      });
    }
    this.#required.push({ path: this.#source.path, by: "self" });
  }

  #requireFolder(query: Query, options: { isDeep: boolean }): void {
    const source = this.#source;
    for (const file of filesOfFolder(source, query, options)) {
      if (kindOfFile(source, file.path) !== this.#kind) continue;
      const path = assetOf(source, file, query.place);
      // The template that this file replaces may still lie beside it.
      if (path === source.path || !this.#isBuilt(path, query.place)) continue;
      this.#required.push({ path });
    }
  }

  #linkFolder(
    query: Query,
    { type, ...options }: { isDeep: boolean; type: string | undefined },
  ): void {
    const source = this.#source;
    for (const { path, assetPath } of filesOfFolder(source, query, options)) {
      if (type !== undefined && !hasType(source, path, type)) continue;
      // A hidden file is published as the one that has its name.
      this.#link(replacementOf(source, assetPath ?? path), query.place);
    }
  }

  #link(path: string, place: Place): void {
    const source = this.#source;
    const isVerbatim = !source.find(path, path) && !isErb(path) &&
      !kindOfFile(source, path);
    if (!isVerbatim && !this.#isBuilt(path, place)) return;
    source.publish(path);
    this.#linked.add(path);
  }

  #add(list: Requirement[], path: string, { name, place }: Query): void {
    if (!this.#isBuilt(path, place)) return;
    const isByFolder = INDEX.test(path) && !INDEX.test(name);
    list.push({ path, by: isByFolder ? "folder" : undefined });
  }

  /** Whether a delegate builds the file at `path`; reports it if not. */
  #isBuilt(path: string, place: Place): boolean {
    const source = this.#source;
    if (source.find(path, path)) return true;

    const error = source.explainMissing(path, place);
    const [extension, kind] = [extensionOf(path), kindOfFile(source, path)];
    const [served, delegate] = kind === "script"
      ? [".js", "javascript"]
      : [".css", "css"];
    const fix =
      `Compile it ahead, or call darkroom.register("${extension}", { extension: "${served}", compile: { delegate: delegates.${delegate}, handler } }) with a handler that does`;
    this.report(
      isErb(path)
        ? error
        : new UnrecognizedExtensionError(error.reason, { ...place, fix }),
    );
    return false;
  }
}
