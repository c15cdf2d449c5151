import { withAssetHost } from "../../assets/reference_urls.ts";
import { unwindStack } from "../../async.ts";
import type {
  Bundle,
  LinkContext,
  Module,
} from "../../pipeline/interface/mod.ts";
import { type Code, endLine, type Part } from "../../text/code.ts";
import { arrangeCascade, type Piece, type Scope } from "./cascade.ts";
import { resolveOpenUrls } from "./custom_properties.ts";
import type { Conditions } from "./outline.ts";
import { sheetOf } from "./scan.ts";

/** The `link` hook of stylesheets: replaces each `@import` with what it imports. */
export async function linkStylesheet(context: LinkContext): Promise<Bundle> {
  const pieces = await arrangeCascade(context);
  return { parts: await new BundleWriter(context).write(pieces) };
}

/** The at-rules that apply the conditions of an `@import`, outermost first. */
export function wrappingRules(
  { media, supports, layer }: Conditions,
): string[] {
  const rules: string[] = [];
  if (media !== undefined) rules.push(`@media ${media}`);
  if (supports !== undefined) rules.push(`@supports ${supports}`);
  // Innermost, since an import whose conditions fail declares no layer.
  if (layer !== undefined) rules.push(`@layer ${layer}`.trimEnd());
  return rules;
}

class BundleWriter {
  readonly #context: LinkContext;
  readonly #resolvedCode = new Map<Module, Code>();
  readonly #scopesNeedingImport = new Map<Scope, boolean>();

  constructor(context: LinkContext) {
    this.#context = context;
  }

  /**
   * Writes one file. An `@import` must precede all rules, so whatever comes
   * before a piece that needs one goes into a file of its own, imported in turn.
   */
  async write(pieces: readonly Piece[]): Promise<Part[]> {
    const parts: Part[] = [];
    let pending: Piece[] = [];
    let hasImports = false;

    for (const piece of pieces) {
      if (!await this.#needsImport(piece)) {
        const isEmpty = piece.kind === "layers" && piece.text === "";
        if (!isEmpty) pending.push(piece);
        continue;
      }

      // Only `@layer` statements may stand before the first `@import`.
      if (!hasImports && pending.every(({ kind }) => kind === "layers")) {
        await this.#inline(pending, parts);
      } else if (pending.length > 0) {
        parts.push(await this.#emitAndImport(pending));
      }
      pending = [];
      hasImports = true;

      if (piece.kind === "external") {
        parts.push(importRule(piece.url, piece.conditions));
      } else if (piece.kind === "scope") {
        parts.push(await this.#emitAndImport(piece.pieces, piece.conditions));
      } else if (piece === pieces.at(-1)) {
        // An `@namespace` may follow imports, and no other file is left to affect.
        pending.push(piece);
      } else {
        parts.push(await this.#emitAndImport([piece]));
      }
    }

    await this.#inline(pending, parts);
    return parts;
  }

  /** Whether `piece` would change its meaning if inlined among other rules. */
  async #needsImport(piece: Piece): Promise<boolean> {
    if (piece.kind === "module") return sheetOf(piece.module).hasNamespace;
    if (piece.kind !== "scope") return piece.kind === "external";

    if (!this.#scopesNeedingImport.has(piece)) {
      await unwindStack();
      let needsImport = piece.conditions.isScoped;
      for (const inner of piece.pieces) {
        needsImport ||= await this.#needsImport(inner);
      }
      this.#scopesNeedingImport.set(piece, needsImport);
    }
    return this.#scopesNeedingImport.get(piece)!;
  }

  /** Emits `pieces` as a file of their own, and returns the `@import` of that. */
  async #emitAndImport(
    pieces: readonly Piece[],
    conditions?: Conditions,
  ): Promise<string> {
    const parts = await this.write(pieces);
    const url = await this.#context.emit(this.#context.path, { parts });
    return importRule(withAssetHost(this.#context.options, url), conditions);
  }

  /** Appends the text of `pieces` to `parts`. */
  async #inline(pieces: readonly Piece[], parts: Part[]): Promise<void> {
    await unwindStack();
    for (const piece of pieces) {
      if (piece.kind === "layers") {
        parts.push(piece.text);
      } else if (piece.kind === "module") {
        const code = await this.#codeOf(piece.module);
        // With Sprockets directives, the entry need not come last.
        const isLast = piece.module === this.#context.entry &&
          !sheetOf(piece.module).requirements;
        parts.push(code, isLast ? "" : endLine(code));
      } else if (piece.kind === "scope") {
        const rules = wrappingRules(piece.conditions);
        parts.push(rules.map((rule) => `${rule} {\n`).join(""));
        await this.#inline(piece.pieces, parts);
        parts.push("}\n".repeat(rules.length));
      }
    }
  }

  async #codeOf(module: Module): Promise<Code> {
    if (!sheetOf(module).hasOpenUrls) return module.code;
    if (!this.#resolvedCode.has(module)) {
      const code = await resolveOpenUrls(this.#context, module);
      this.#resolvedCode.set(module, code);
    }
    return this.#resolvedCode.get(module)!;
  }
}

function importRule(url: string, conditions?: Conditions): string {
  const escaped = url.replace(
    /["\\\n\r\f]/g,
    (character) => `\\${character.charCodeAt(0).toString(16)} `,
  );
  const suffix = conditions?.text ? ` ${conditions.text}` : "";
  return `@import "${escaped}"${suffix};\n`;
}
