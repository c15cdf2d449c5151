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

/** The result of following a file's directives. Paths are logical. */
export interface DirectiveResults {
  /** Absent unless it requires or stubs anything. */
  readonly requirements: Requirements | undefined;
  /** The assets that its `link` directives published. */
  readonly linked: readonly string[];
}

/** A directive, and where it was written. */
export interface PlacedDirective extends Directive {
  readonly place: Place;
}

/** Follows the directives of the file being scanned, and removes them from its text. */
export async function followDirectives(
  context: ScanContext,
  kind: Kind,
): Promise<DirectiveResults> {
  const runner = new DirectiveRunner(context, kind);
  for (const directive of allDirectivesOf(context, kind)) {
    try {
      await runner.follow(directive);
    } catch (thrown) {
      if (!(thrown instanceof AssetError)) throw thrown;
      runner.report(thrown);
    }
  }
  removeDirectives(context, kind);
  return runner.result();
}

/**
 * The directives as the file is written; and those that compiling brought to
 * its top, as Sass does with the comments of a first `@import`.
 */
export function allDirectivesOf(
  context: ScanContext,
  kind: Kind,
): PlacedDirective[] {
  const written = placedDirectivesOf(context.written, context.path, kind);
  const compiled = placedDirectivesOf(context.code, context.path, kind);
  const writtenKeys = new Set(written.map(keyOf));
  const added = compiled.filter((directive) =>
    !writtenKeys.has(keyOf(directive))
  );
  return [...written, ...added];
}

function placedDirectivesOf(
  code: Code,
  path: string,
  kind: Kind,
): PlacedDirective[] {
  return directivesOf(code.text, kind).map((directive) => ({
    ...directive,
    place: placeOf(code.locate(directive.start), path),
  }));
}

function keyOf({ name, args }: Directive): string {
  return JSON.stringify([name, args]);
}

/** Lines keep their numbers, so that a vendor's source map still holds. */
function removeDirectives(context: ScanContext, kind: Kind): void {
  for (const { removal } of directivesOf(context.text, kind)) {
    context.replace(removal.start, removal.end, "");
  }
  context.apply();
}

class DirectiveRunner {
  readonly #context: ScanContext;
  readonly #kind: Kind;
  readonly #required: Requirement[] = [];
  readonly #stubbed: Requirement[] = [];
  readonly #linked = new Set<string>();
  readonly #errors: AssetError[] = [];

  /** The place of the first directive that joins files. */
  #place: Place | undefined;

  constructor(context: ScanContext, kind: Kind) {
    this.#context = context;
    this.#kind = kind;
  }

  result(): DirectiveResults {
    const linked = [...this.#linked];
    if (!this.#place) return { requirements: undefined, linked };

    const requirements = {
      required: this.#required,
      stubbed: this.#stubbed,
      place: this.#place,
      errors: this.#errors,
    };
    return { requirements, linked };
  }

  /** Defers the errors of a package's script, which need not matter if it is imported. */
  report(error: AssetError): void {
    const isDeferred = this.#kind === "script" && packageOf(this.#context.path);
    if (isDeferred) this.#errors.push(error);
    else this.#context.report(error);
  }

  /** Throws if `directive` cannot be followed. */
  async follow(directive: PlacedDirective): Promise<void> {
    const { name, args: [path = ".", type] = [], place } = directive;
    const misuse = misuseOf(directive);
    if (misuse) {
      throw new AssetSyntaxError(misuse.reason, { ...place, fix: misuse.fix });
    }
    if (joinsFiles(directive)) this.#place ??= place;

    const context = this.#context;
    const from = context.find(place.path, place.path)?.path ?? context.path;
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
      // All that a build reads is tracked, so these only check that the file exists.
      case "depend_on":
      case "depend_on_asset":
        await this.#find(query);
        return;
      case "depend_on_directory":
        return checkFolder(context, query);
    }
  }

  async #find(query: Query): Promise<string> {
    const path = await lookUp(this.#context, query);
    if (path === undefined) throw explainMiss(this.#context, query);
    return path;
  }

  #requireSelf(place: Place): void {
    if (this.#required.some(({ by }) => by === "self")) {
      throw new AssetSyntaxError("The file already requires itself", {
        ...place,
        fix: 'Keep one "require_self"',
      });
    }
    this.#required.push({ path: this.#context.path, by: "self" });
  }

  #requireFolder(query: Query, options: { isDeep: boolean }): void {
    const context = this.#context;
    for (const file of filesOfFolder(context, query, options)) {
      if (kindOfFile(context, file.path) !== this.#kind) continue;
      const path = assetOf(context, file, query.place);
      // The template that this file replaces may still lie beside it.
      if (path === context.path) continue;
      if (!this.#checkBuildable(path, query.place)) continue;
      this.#required.push({ path });
    }
  }

  #linkFolder(
    query: Query,
    { isDeep, type }: { isDeep: boolean; type: string | undefined },
  ): void {
    const context = this.#context;
    const files = filesOfFolder(context, query, { isDeep });
    for (const { path, assetPath } of files) {
      if (type !== undefined && !hasType(context, path, type)) continue;
      // For a file that an earlier load path shadows, that path's file is published.
      this.#link(replacementOf(context, assetPath ?? path), query.place);
    }
  }

  #link(path: string, place: Place): void {
    const context = this.#context;
    const isVerbatim = !context.find(path, path) && !isErb(path) &&
      !kindOfFile(context, path);
    if (!isVerbatim && !this.#checkBuildable(path, place)) return;
    context.publish(path);
    this.#linked.add(path);
  }

  #add(list: Requirement[], path: string, { name, place }: Query): void {
    if (!this.#checkBuildable(path, place)) return;
    const isByFolder = INDEX.test(path) && !INDEX.test(name);
    list.push({ path, by: isByFolder ? "folder" : undefined });
  }

  /** Whether a delegate builds the file at `path`; reports it if not. */
  #checkBuildable(path: string, place: Place): boolean {
    const context = this.#context;
    if (context.find(path, path)) return true;

    const error = context.explainMissing(path, place);
    const extension = extensionOf(path);
    const isScript = kindOfFile(context, path) === "script";
    const served = isScript ? ".js" : ".css";
    const delegate = isScript ? "javascript" : "css";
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
