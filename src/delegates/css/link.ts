import { withAssetHost } from "../../assets/reference_urls.ts";
import { unwindStack } from "../../async.ts";
import type {
  Bundle,
  LinkContext,
  Module,
} from "../../pipeline/interface/mod.ts";
import { type Code, endLine, type Part } from "../../text/code.ts";
import { arrange, type Piece, sheetOf } from "./cascade.ts";
import { resolveOpenUrls } from "./custom_properties.ts";
import type { Conditions } from "./outline.ts";

/** Replaces each `@import` of an asset with what it imports. */
export async function linkStylesheet(bundle: LinkContext): Promise<Bundle> {
  const writer = new Writer(bundle);
  return { parts: await writer.sheet(await arrange(bundle)) };
}

class Writer {
  readonly #bundle: LinkContext;
  readonly #resolved = new Map<Module, Code>();
  readonly #isolated = new Map<Piece, boolean>();

  constructor(bundle: LinkContext) {
    this.#bundle = bundle;
  }

  /**
   * Writes one file. An `@import` must precede all rules, so whatever comes
   * before a piece that needs one goes into a file of its own, imported in turn.
   */
  async sheet(pieces: readonly Piece[]): Promise<Part[]> {
    const parts: Part[] = [];
    let run: Piece[] = [];
    let hasImports = false;
    for (const piece of pieces) {
      if (!await this.#isIsolated(piece)) {
        if (!("layers" in piece) || piece.layers !== "") run.push(piece);
        continue;
      }
      if (!hasImports && run.every((each) => "layers" in each)) {
        await this.#inline(run, parts);
      } else if (run.length > 0) parts.push(await this.#importOf(run));
      run = [];
      hasImports = true;
      if ("url" in piece) parts.push(importRule(piece.url, piece.conditions));
      else if ("pieces" in piece) {
        parts.push(await this.#importOf(piece.pieces, piece.conditions));
      } else if (piece === pieces.at(-1)) run.push(piece);
      else parts.push(await this.#importOf([piece]));
    }
    await this.#inline(run, parts);
    return parts;
  }

  /** Whether `piece` cannot stand amid other rules and keep its meaning. */
  async #isIsolated(piece: Piece): Promise<boolean> {
    if ("module" in piece) return sheetOf(piece.module).hasNamespace;
    if (!("pieces" in piece)) return "url" in piece;
    if (!this.#isolated.has(piece)) {
      await unwindStack();
      let isIsolated = piece.conditions.isScoped;
      for (const inner of piece.pieces) {
        isIsolated ||= await this.#isIsolated(inner);
      }
      this.#isolated.set(piece, isIsolated);
    }
    return this.#isolated.get(piece)!;
  }

  async #importOf(
    pieces: readonly Piece[],
    conditions?: Conditions,
  ): Promise<string> {
    const parts = await this.sheet(pieces);
    const url = await this.#bundle.emit(this.#bundle.path, { parts });
    return importRule(withAssetHost(this.#bundle.options, url), conditions);
  }

  async #inline(pieces: readonly Piece[], parts: Part[]): Promise<void> {
    await unwindStack();
    for (const piece of pieces) {
      if ("layers" in piece) parts.push(piece.layers);
      else if ("module" in piece) {
        const code = await this.#codeOf(piece.module);
        // With directives, the entry need not come last.
        const isLast = piece.module === this.#bundle.entry &&
          !sheetOf(piece.module).requirements;
        parts.push(code, isLast ? "" : endLine(code));
      } else if ("pieces" in piece) {
        const rules = wrappers(piece.conditions);
        parts.push(rules.map((rule) => `${rule} {\n`).join(""));
        await this.#inline(piece.pieces, parts);
        parts.push("}\n".repeat(rules.length));
      }
    }
  }

  async #codeOf(module: Module): Promise<Code> {
    if (!sheetOf(module).hasOpenUrls) return module.code;
    if (!this.#resolved.has(module)) {
      this.#resolved.set(module, await resolveOpenUrls(this.#bundle, module));
    }
    return this.#resolved.get(module)!;
  }
}

/** The at-rules for conditions. The layer is last: an unmet import declares none. */
export function wrappers({ media, supports, layer }: Conditions): string[] {
  return [
    media === undefined ? "" : `@media ${media}`,
    supports === undefined ? "" : `@supports ${supports}`,
    layer === undefined ? "" : `@layer ${layer}`.trimEnd(),
  ].filter(Boolean);
}

function importRule(url: string, conditions?: Conditions): string {
  const escaped = url.replace(
    /["\\\n\r\f]/g,
    (character) => `\\${character.charCodeAt(0).toString(16)} `,
  );
  return `@import "${escaped}"${conditions?.text ? " " : ""}${
    conditions?.text ?? ""
  };\n`;
}
