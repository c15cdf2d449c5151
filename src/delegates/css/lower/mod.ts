// `targets`, for a stylesheet. What the author wrote stays, in its order; what
// is added comes before it, or only reaches browsers that lack a feature.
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
const GROUPS = /^(?:media|supports|container|layer|scope|starting-style)$/;
/** Each level of nesting can multiply the length of a selector. */
const LONGEST_SELECTOR = 1_000_000;

/** Lowers syntax and adds vendor prefixes, as Lightning CSS advises. */
export function lowerStylesheet(context: StepContext<unknown>): StepResult {
  const rules = parseTree(context.content);
  refuseDeepNesting(context, rules);
  const writer = new Writer(context);
  writer.rules(rules, { flattens: writer.lacksNesting });
  return joinFragments(writer.fragments, context);
}

/** The writer calls itself for each level. */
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

class Writer {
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
  rules(nodes: readonly Node[], { flattens }: { flattens: boolean }): void {
    let followsDebris = false;
    for (const node of nodes) {
      this.#write(node.lead, node.start - node.lead.length);
      if (followsDebris || node.ending !== "{") this.#copy(node);
      else if (node.kind === "selector") this.#styleRule(node, flattens);
      else this.#atRule(node, flattens);

      // Browsers read a stray semicolon as the start of the next selector.
      followsDebris = node.ending === ";" &&
        (followsDebris || node.kind !== "at-rule");
    }
  }

  #atRule(rule: Node, flattens: boolean): void {
    if (rule.name === "keyframes") return this.#keyframes(rule);
    if (!isGroup(rule)) return this.#copy(rule);
    this.#write(`${lowerPrelude(rule, this.#adviser)}{`, rule.start);
    // Every browser that has `@scope` has nesting.
    this.rules(rule.children, { flattens: flattens && rule.name !== "scope" });
  }

  #keyframes(rule: Node): void {
    const name = rule.text.slice(rule.tokens[0]!.end - rule.start);
    const prefixed = this.#adviser.loweredRules("@keyframes a{to{--a:0}}")
      .map((each) => `@${each.name}${name}`)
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
        this.#body(frame.children);
      }
    }
  }

  #styleRule(rule: Node, flattens: boolean): void {
    const isFlattened = flattens &&
      rule.children.some((child) => this.#canHoist(child)) &&
      this.#adviser.canParse(`${rule.text}{--a:0}`);
    if (!isFlattened) return this.#block(rule.text, rule.children, rule.start);
    this.#flatten(rule, { list: splitList(rule.text), checks: [] });
  }

  /** Whether a nested rule means the same outside its parent. */
  #canHoist(node: Node): boolean {
    if (node.kind === "selector") {
      return this.#adviser.canParse(`a{${node.text}{--a:0}}`);
    }
    return node.ending === "{" && isGroup(node) && node.name !== "scope";
  }

  /** Writes what `rule` holds, with each nested rule between two others. */
  #flatten(rule: Node, selectors: Selectors): void {
    const selector = `${writeSelectors(selectors)} `;
    if (selector.length > LONGEST_SELECTOR) {
      this.#context.error("Cannot lower: the selector grows too long", {
        offset: rule.start,
        fix: 'Nest less deeply, or raise the "targets" option',
      });
    }

    let run: Node[] = [];
    for (const child of rule.children) {
      const isHoisted = this.#canHoist(child);
      if (!isHoisted) run.push(child);
      if (!isHoisted && child !== rule.children.at(-1)) continue;

      if (run.some(({ tokens }) => tokens.length > 0)) {
        this.#block(selector, run, rule.start);
      } else this.#write(run.map(({ lead }) => lead).join(""));
      run = [];
      if (isHoisted) this.#hoist(child, selectors);
    }
  }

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

  /** Writes one style rule, then what stands in for it in old browsers. */
  #block(selector: string, nodes: readonly Node[], origin: number): void {
    this.#write(`${selector}{`, origin);
    const bodyStart = this.fragments.length;
    const declarations = this.#body(nodes);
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
  #body(nodes: readonly Node[]): DeclarationList {
    const declarations = new DeclarationList(nodes, this.#adviser);
    for (const node of nodes) {
      this.#write(node.lead, node.start - node.lead.length);
      this.fragments.push(...declarations.before(node));
      if (node.kind === "selector") {
        this.#block(node.text, node.children, node.start);
      } else if (node.ending === "{" && isGroup(node)) {
        const prelude = lowerPrelude(node, this.#adviser);
        this.#write(`${prelude}{`, node.start);
        const guarded = this.#guardedRules("&", this.#body(node.children));
        if (guarded) this.#write(`\n${prelude}{${guarded} }`, node.start);
      } else this.#copy(node);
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
  return kind === "at-rule" && GROUPS.test(name);
}
