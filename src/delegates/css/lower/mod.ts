// Lowers a stylesheet for the `targets` option. What the author wrote stays, in
// its order; a fallback comes before it, or only reaches browsers that need it.
import { LIMITS } from "../../../limits.ts";
import type {
  StepContext,
  StepResult,
} from "../../../pipeline/interface/mod.ts";
import { type Fragment, joinFragments } from "../fragments.ts";
import { Adviser } from "./adviser.ts";
import { lowerPrelude } from "./conditions.ts";
import { DeclarationList } from "./declarations.ts";
import { resolveNesting, type Selectors, writeSelectors } from "./nesting.ts";
import { type Node, parseTree, splitList } from "./tree.ts";
import { variantsOf } from "./variants.ts";

/** The at-rules that hold whatever the block around them may hold. */
const GROUP_RULES = /^(?:media|supports|container|layer|scope|starting-style)$/;
/** Each level of nesting can multiply the length of a selector. */
const LONGEST_SELECTOR = 1_000_000;

/** Lowers syntax and adds vendor prefixes, as Lightning CSS advises. */
export function lowerStylesheet(context: StepContext<unknown>): StepResult {
  const rules = parseTree(context.content);
  refuseDeepNesting(context, rules);

  const writer = new LoweringWriter(context);
  writer.writeRules(rules, { flattens: writer.lacksNesting });
  return joinFragments(writer.fragments, context);
}

/** The writer recurses for each level, so deep nesting would overflow the stack. */
function refuseDeepNesting(
  { error }: StepContext<unknown>,
  rules: readonly Node[],
): void {
  let level = rules;
  for (let depth = 0; depth <= LIMITS.rules && level.length > 0; depth++) {
    level = level.flatMap(({ children }) => children);
  }
  if (!level[0]) return;
  error(`Cannot lower: the rules nest more than ${LIMITS.rules} deep`, {
    offset: level[0].start,
    fix: 'Look for a missing "}" before this place, or nest less deeply',
  });
}

class LoweringWriter {
  readonly fragments: Fragment[] = [];
  readonly lacksNesting: boolean;
  readonly #context: StepContext<unknown>;
  readonly #adviser: Adviser;

  constructor(context: StepContext<unknown>) {
    this.#context = context;
    this.#adviser = new Adviser(context);
    this.lacksNesting = this.#adviser.loweredRules("a{b{--a:0}}").length > 0;
  }

  /** Writes rules that no style rule encloses. */
  writeRules(
    nodes: readonly Node[],
    { flattens }: { flattens: boolean },
  ): void {
    let followsStraySemicolon = false;
    for (const node of nodes) {
      this.#write(node.lead, node.start - node.lead.length);
      if (followsStraySemicolon || node.ending !== "{") this.#copy(node);
      else if (node.kind === "selector") this.#writeStyleRule(node, flattens);
      else this.#writeAtRule(node, flattens);

      // Browsers read a stray semicolon as the start of the next selector.
      followsStraySemicolon = node.ending === ";" &&
        (followsStraySemicolon || node.kind !== "at-rule");
    }
  }

  #writeAtRule(rule: Node, flattens: boolean): void {
    if (rule.name === "keyframes") return this.#writeKeyframes(rule);
    if (!isGroup(rule)) return this.#copy(rule);
    this.#write(`${lowerPrelude(rule, this.#adviser)}{`, rule.start);
    // Every browser that has `@scope` has nesting.
    this.writeRules(rule.children, {
      flattens: flattens && rule.name !== "scope",
    });
  }

  /** Writes a copy of the rule for each vendor prefix, and then the rule itself. */
  #writeKeyframes(rule: Node): void {
    const name = rule.text.slice(rule.tokens[0]!.end - rule.start);
    const prefixed = this.#adviser.loweredRules("@keyframes a{to{--a:0}}")
      .map((variant) => `@${variant.name}${name}`)
      .filter((prelude) => !this.#context.content.includes(prelude));

    for (const prelude of new Set([...prefixed, rule.text])) {
      this.#write(`${prelude}{`, rule.start);
      for (const frame of rule.children) {
        this.#write(frame.lead);
        if (frame.kind !== "selector") {
          this.#copy(frame);
          continue;
        }
        this.#write(`${frame.text}{`, frame.start);
        this.#writeBody(frame.children);
      }
    }
  }

  #writeStyleRule(rule: Node, flattens: boolean): void {
    const isFlattened = flattens &&
      rule.children.some((child) => this.#canHoist(child)) &&
      this.#adviser.canParse(`${rule.text}{--a:0}`);
    if (!isFlattened) {
      return this.#writeBlock(rule.text, rule.children, rule.start);
    }
    this.#flatten(rule, { list: splitList(rule.text), checks: [] });
  }

  /** Whether a nested rule means the same outside its parent. */
  #canHoist(node: Node): boolean {
    if (node.kind === "selector") {
      return this.#adviser.canParse(`a{${node.text}{--a:0}}`);
    }
    return node.ending === "{" && isGroup(node) && node.name !== "scope";
  }

  /** Un-nests `rule`. It is split around each nested rule, to keep the cascade's order. */
  #flatten(rule: Node, selectors: Selectors): void {
    const selector = `${writeSelectors(selectors)} `;
    if (selector.length > LONGEST_SELECTOR) {
      this.#context.error("Cannot lower: the selector grows too long", {
        offset: rule.start,
        fix: 'Nest less deeply, or raise the "targets" option',
      });
    }

    let pending: Node[] = [];
    for (const child of rule.children) {
      const isHoisted = this.#canHoist(child);
      if (!isHoisted) pending.push(child);
      if (!isHoisted && child !== rule.children.at(-1)) continue;

      if (pending.some(({ tokens }) => tokens.length > 0)) {
        this.#writeBlock(selector, pending, rule.start);
      } else {
        this.#write(pending.map(({ lead }) => lead).join(""));
      }
      pending = [];
      if (isHoisted) this.#hoist(child, selectors);
    }
  }

  /** Writes a nested rule outside its `parent`. */
  #hoist(rule: Node, parent: Selectors): void {
    this.#write(rule.lead);
    if (rule.kind === "selector") {
      const selectors = resolveNesting(rule.text, parent);
      return this.#flatten(rule, selectors);
    }
    this.#write(`${lowerPrelude(rule, this.#adviser)}{`, rule.start);
    this.#flatten(rule, parent);
    this.#write("}");
  }

  /** Writes one style rule, and then its fallback rules for old browsers. */
  #writeBlock(selector: string, nodes: readonly Node[], origin: number): void {
    this.#write(`${selector}{`, origin);
    const bodyStart = this.fragments.length;
    const declarations = this.#writeBody(nodes);
    const body = this.fragments.slice(bodyStart);

    const variants = variantsOf(selector, this.#adviser);
    if (variants) {
      this.#write(`\n@supports not ${variants.unless} {`, origin);
      for (const variant of variants.selectors) {
        this.#write(`\n${variant}{`, origin);
        for (const fragment of body) this.fragments.push(fragment);
      }
      this.#write("\n}");
    }

    this.#write(this.#guardedRules(selector, declarations), origin);
  }

  /** The rules that give fallbacks only to the browsers that need them. */
  #guardedRules(selector: string, declarations: DeclarationList): string {
    return declarations.guarded().map(({ unless, body, needsRules }) => {
      const rule = `${selector}{ ${body} }`;
      const rules = needsRules ? this.#adviser.ask(rule)?.lowered : rule;
      return rules ? `\n@supports not ${unless} { ${rules} }` : "";
    }).join("");
  }

  /** Writes `nodes` with their fallbacks, and closes the block. */
  #writeBody(nodes: readonly Node[]): DeclarationList {
    const declarations = new DeclarationList(nodes, this.#adviser);
    for (const node of nodes) {
      this.#write(node.lead, node.start - node.lead.length);
      this.fragments.push(...declarations.before(node));
      if (node.kind === "selector") {
        this.#writeBlock(node.text, node.children, node.start);
      } else if (node.ending === "{" && isGroup(node)) {
        const prelude = lowerPrelude(node, this.#adviser);
        this.#write(`${prelude}{`, node.start);
        const nested = this.#writeBody(node.children);
        const guarded = this.#guardedRules("&", nested);
        if (guarded) this.#write(`\n${prelude}{${guarded} }`, node.start);
      } else {
        this.#copy(node);
      }
    }
    if (nodes.at(-1)?.ending !== "}") this.#write("}");
    return declarations;
  }

  /** Writes `node` as it was written. */
  #copy({ text, ending, start, children }: Node): void {
    this.#write(text + ending, start);
    for (const child of children) {
      this.#write(child.lead);
      this.#copy(child);
    }
  }

  #write(text: string, origin?: number): void {
    // A mapping ends with its line, so it must start after the line break.
    const lead = origin !== undefined && /^\n\S/.test(text) ? "\n" : "";
    if (lead) this.fragments.push({ text: lead });
    if (text !== "") {
      this.fragments.push({ text: text.slice(lead.length), origin });
    }
  }
}

function isGroup({ kind, name }: Node): boolean {
  return kind === "at-rule" && GROUP_RULES.test(name);
}
