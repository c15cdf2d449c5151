// Turns the elements of a template into calls of its renderer.
import type { StepContext } from "../../pipeline/interface/mod.ts";
import { Code, joinCode, type Part } from "../../text/code.ts";
import { ATTRIBUTE_NAMES, TAG_NAMES } from "./names.ts";
import { type HtxElement, malformed } from "./parse.ts";
import { expressionOf, isBlank, isStatement } from "./text.ts";

/** The low bits of the last argument of `node`; the rest number the call. */
const Flag = { element: 1, childless: 2, xmlns: 4 } as const;

const KEY = "htx-key";
const NAMESPACES: ReadonlyMap<string, string> = new Map([
  ["svg", "http://www.w3.org/2000/svg"],
  ["math", "http://www.w3.org/1998/Math/MathML"],
]);
const BOOLEAN =
  /^(?:checked|compact|declare|defer|disabled|ismap|multiple|nohref|noresize|noshade|nowrap|readonly|selected)$/;

/** The body of a template's `render` function. */
export function writeCalls(
  root: HtxElement,
  context: StepContext<unknown>,
): Part[] {
  const parts: Part[] = [];
  let count = 0;

  function call(
    opening: Part,
    args: readonly (Part | undefined)[],
    flags: number,
  ): void {
    parts.push(opening);
    for (const arg of args) if (arg !== undefined) parts.push(arg, ", ");
    parts.push(`${++count << 3 | flags});\n`);
  }

  function writeText(text: Code): void {
    if (isLayout(text)) return;
    if (!isStatement(text)) call("$renderer.node(", [expressionOf(text)], 0);
    else parts.push(text, "\n");
  }

  function writeChildren({ children }: HtxElement, isForeign: boolean): void {
    for (const child of children) {
      if (child instanceof Code) writeText(child);
      else writeElement(child, isForeign);
    }
  }

  function writeElement(element: HtxElement, isInForeign: boolean): void {
    const { name, attributes, children } = element;
    const keyText = attributes.get(KEY);
    const key = attributes.has(KEY) ? valueOf(KEY, keyText) : undefined;
    const opening = element.mark("$renderer.node(");
    check(element, context);
    if (name === "htx-content") {
      return call(
        opening,
        [expressionOf(joinCode(children as Code[])), key],
        0,
      );
    }
    if (name === "template") {
      if (element !== root) {
        context.warn("A <template> below the root gives only its children", {
          fix: "Remove the tag",
        });
      }
      return writeChildren(element, isInForeign);
    }
    const xmlns = !isInForeign && !attributes.has("xmlns") &&
      NAMESPACES.get(name);
    const isForeign = isInForeign || NAMESPACES.has(name);
    const isChildless = children.every((c) => c instanceof Code && isLayout(c));
    call(
      opening,
      [
        JSON.stringify(TAG_NAMES.get(name) ?? name),
        xmlns ? `"xmlns", "${xmlns}"` : undefined,
        ...[...attributes].filter(([name]) => name !== KEY).flatMap((
          [name, value],
        ) => [
          JSON.stringify(ATTRIBUTE_NAMES.get(name) ?? name),
          valueOf(name, value),
        ]),
        key,
      ],
      Flag.element | (isChildless ? Flag.childless : 0) |
        (isForeign ? Flag.xmlns : 0),
    );
    if (isChildless) return;
    writeChildren(element, isForeign);
    parts.push("$renderer.close();\n");
  }

  writeElement(root, false);
  return parts;
}

/** Whether a text is only there to lay out the source. */
function isLayout({ text }: Code): boolean {
  return isBlank(text) && text.includes("\n");
}

function valueOf(name: string, value: Code | undefined): Part {
  return value ? expressionOf(value) : BOOLEAN.test(name) ? `"${name}"` : '""';
}

function check(element: HtxElement, context: StepContext<unknown>): void {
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
