// The error overlay. It writes no HTML and no inline style, so that source text
// stays text and no Content Security Policy blocks it.
import type { Problem } from "../../src/browser_code/protocol.ts";

const OVERLAY_STYLE = `
dialog {
  box-sizing: border-box; width: min(60rem, 100vw - 2rem); max-height: calc(100vh - 4rem); margin: 2rem auto auto;
  padding: 0; border: 0; border-top: 4px solid #ff5a4f; border-radius: 10px; outline: 0;
  background: #1b1716; color: #f3ece7; box-shadow: 0 24px 80px #000a;
  font: 15px/1.5 system-ui, sans-serif; direction: ltr;
}
dialog::backdrop { background: #0c0807b8; backdrop-filter: blur(2px) }
header { display: flex; justify-content: space-between; align-items: center; padding: 14px 24px; color: #b3a59d }
button { padding: 4px 12px; border: 1px solid #4a3f3a; border-radius: 6px; background: none; color: inherit; font: inherit; cursor: pointer }
section { padding: 20px 24px; border-top: 1px solid #332b28; overflow-wrap: anywhere }
h1 { margin: 4px 0 0; font-size: 19px; font-weight: 600; white-space: pre-wrap }
code, pre { font: 13.5px/1.7 ui-monospace, Menlo, Consolas, monospace }
code { color: #ffb38a }
pre { margin: 14px 0 0; padding: 10px 0; border-radius: 6px; background: #110e0d; color: #a3968f; overflow-x: auto; tab-size: 2 }
pre div { width: max-content; min-width: 100% }
pre span { display: inline-block; width: 6ch; margin-right: 2ch; text-align: right; color: #7d7069; user-select: none }
pre div:has(mark) { background: #ff5a4f1f; color: #fff }
mark { border-radius: 2px; background: #ff5a4f; color: #110e0d }
p { margin: 14px 0 0; color: #a8dcae }
p::before { content: "Fix"; margin-right: 10px; font-weight: 600; color: #b3a59d }`;

/** Shows problems over the page. */
export class Overlay {
  #host: HTMLElement | undefined;
  /** The problems last shown, as JSON. */
  #shown = "[]";

  /**
   * Shows `problems`, the first of `count` in all. An empty list hides the
   * overlay.
   */
  show(problems: readonly Problem[], count: number): void {
    const json = JSON.stringify(problems);
    if (json === this.#shown) return;
    this.#shown = json;
    this.#host?.remove();
    if (problems.length === 0) return;

    const sheet = new CSSStyleSheet();
    sheet.replaceSync(OVERLAY_STYLE);
    const dialog = dialogOf(problems, count);
    this.#host = elementOf("darkroom-overlay");
    const root = this.#host.attachShadow({ mode: "open" });
    root.adoptedStyleSheets = [sheet];
    root.append(dialog);
    document.documentElement.append(this.#host);
    dialog.showModal();
  }
}

function dialogOf(
  problems: readonly Problem[],
  count: number,
): HTMLDialogElement {
  const title = `Darkroom: ${count} ${count === 1 ? "error" : "errors"}`;
  const close = elementOf("button", "Dismiss");
  const dialog = document.createElement("dialog");
  dialog.append(elementOf("header", title, close), ...problems.map(sectionOf));
  dialog.autofocus = true;
  close.onclick = () => dialog.close();
  return dialog;
}

function sectionOf({ place, reason, frame, fix }: Problem): HTMLElement {
  return elementOf(
    "section",
    elementOf("code", place),
    elementOf("h1", reason),
    frame.length > 0 ? elementOf("pre", ...frame.map(lineOf)) : "",
    elementOf("p", fix),
  );
}

function lineOf({ number, text, column }: Problem["frame"][0]): HTMLElement {
  const parts = column === undefined ? [text] : [
    text.slice(0, column),
    elementOf("mark", text[column] ?? " "),
    text.slice(column + 1),
  ];
  return elementOf("div", elementOf("span", String(number)), ...parts);
}

function elementOf(name: string, ...children: (Node | string)[]): HTMLElement {
  const element = document.createElement(name);
  element.append(...children);
  return element;
}
