// Turns the elements of a template into calls of its renderer.
import type { StepContext } from "../../pipeline/interface/mod.ts";
import { Code, joinCode, type Part } from "../../text/code.ts";
import { ATTRIBUTE_NAMES, TAG_NAMES } from "./names.ts";
import { type HtxElement, malformed } from "./parse.ts";
import { expressionOf, isBlank, isStatement } from "./text.ts";

/** The low bits of the last argument of `node`. The high bits count the calls. */
const Flag = { element: 1, childless: 2, xmlns: 4 } as const;
const FLAG_BITS = 3;

const KEY = "htx-key";
const NAMESPACES: ReadonlyMap<string, string> = new Map([
  ["svg", "http://www.w3.org/2000/svg"],
  ["math", "http://www.w3.org/1998/Math/MathML"],
]);
const BOOLEAN_ATTRIBUTE =
  /^(?:checked|compact|declare|defer|disabled|ismap|multiple|nohref|noresize|noshade|nowrap|readonly|selected)$/;

/** The body of a template's `render` function. */
export function writeCalls(
  root: HtxElement,
  context: StepContext<unknown>,
): Part[] {
  const parts: Part[] = [];
  let callCount = 0;

  function writeCall(opening: Part, args: readonly Part[], flags = 0): void {
    parts.push(opening);
    for (const arg of args) parts.push(arg, ", ");
    callCount++;
    parts.push(`${(callCount << FLAG_BITS) | flags});\n`);
  }

  function writeText(text: Code): void {
    if (isLayout(text)) return;
    if (isStatement(text)) parts.push(text, "\n");
    else writeCall("$renderer.node(", [expressionOf(text)]);
  }

  function writeChildren({ children }: HtxElement, isForeign: boolean): void {
    for (const child of children) {
      if (child instanceof Code) writeText(child);
      else writeElement(child, isForeign);
    }
  }

  function writeElement(element: HtxElement, isInForeign: boolean): void {
    checkElement(element, context);
    if (element.name === "htx-content") writeContent(element);
    else if (element.name === "template") writeFragment(element, isInForeign);
    else writeNode(element, isInForeign);
  }

  /** `<htx-content>` is one text node, which is never taken for a statement. */
  function writeContent(element: HtxElement): void {
    const text = expressionOf(joinCode(element.children as Code[]));
    writeCall(element.mark("$renderer.node("), [text, ...keyOf(element)]);
  }

  function writeFragment(element: HtxElement, isInForeign: boolean): void {
    if (element !== root) {
      context.warn("A <template> below the root gives only its children", {
        fix: "Remove the tag",
      });
    }
    writeChildren(element, isInForeign);
  }

  function writeNode(element: HtxElement, isInForeign: boolean): void {
    const isForeign = isInForeign || NAMESPACES.has(element.name);
    const isChildless = element.children.every((child) =>
      child instanceof Code && isLayout(child)
    );
    let flags: number = Flag.element;
    if (isChildless) flags |= Flag.childless;
    if (isForeign) flags |= Flag.xmlns;

    const args = argumentsOf(element, isInForeign);
    writeCall(element.mark("$renderer.node("), args, flags);
    if (isChildless) return;
    writeChildren(element, isForeign);
    parts.push("$renderer.close();\n");
  }

  writeElement(root, false);
  return parts;
}

/** The tag's name, the name and value of each attribute, and then any key. */
function argumentsOf(element: HtxElement, isInForeign: boolean): Part[] {
  const { name: tag, attributes } = element;
  const args: Part[] = [JSON.stringify(TAG_NAMES.get(tag) ?? tag)];

  const namespace = NAMESPACES.get(tag);
  if (namespace && !isInForeign && !attributes.has("xmlns")) {
    args.push(`"xmlns", "${namespace}"`);
  }
  for (const [name, value] of attributes) {
    if (name === KEY) continue;
    const spelled = ATTRIBUTE_NAMES.get(name) ?? name;
    args.push(JSON.stringify(spelled), valueOf(name, value));
  }
  return [...args, ...keyOf(element)];
}

/** The argument for the element's `htx-key`, or none. */
function keyOf({ attributes }: HtxElement): Part[] {
  return attributes.has(KEY) ? [valueOf(KEY, attributes.get(KEY))] : [];
}

/** Whether a text is just a line break and indentation between tags. */
function isLayout({ text }: Code): boolean {
  return isBlank(text) && text.includes("\n");
}

function valueOf(name: string, value: Code | undefined): Part {
  if (value) return expressionOf(value);
  return BOOLEAN_ATTRIBUTE.test(name) ? `"${name}"` : '""';
}

function checkElement(
  element: HtxElement,
  context: StepContext<unknown>,
): void {
  const { name, attributes, children, start: offset } = element;
  if (/^(?:script|style)$/.test(name) && children.length > 0) {
    malformed(context, `<${name}> cannot have content`, {
      offset,
      fix: "Move the content to a file of its own",
    });
  }

  if (name !== "htx-content") return;
  if (children.some((child) => !(child instanceof Code))) {
    malformed(context, "<htx-content> cannot have child elements", {
      offset,
      fix: "Move them out of it",
    });
  }
  if ([...attributes.keys()].some((name) => name !== KEY)) {
    malformed(context, `<htx-content> can have no attribute but "${KEY}"`, {
      offset,
      fix: "Remove the others",
    });
  }
}
