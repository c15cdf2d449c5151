// The error overlay, as text for the browser. It writes no HTML and no inline
// style, so that source text stays text and no policy blocks it.

const STYLE = `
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

/** Declares `showErrors(errors, count)`; no errors take the overlay away. */
export const OVERLAY: string = `
let overlay, shown = "[]";

function element(name, ...children) {
  const made = document.createElement(name);
  made.append(...children);
  return made;
}

function lineOf({ number, text, column }) {
  const parts = column === undefined
    ? [text]
    : [text.slice(0, column), element("mark", text[column] ?? " "), text.slice(column + 1)];
  return element("div", element("span", number), ...parts);
}

function showErrors(errors, count) {
  if (shown === (shown = JSON.stringify(errors))) return;
  overlay?.remove();
  if (errors.length === 0) return;
  const close = element("button", "Dismiss");
  const dialog = element(
    "dialog",
    element("header", "Darkroom: " + (count === 1 ? "1 error" : count + " errors"), close),
    ...errors.map(({ place, reason, frame, fix }) => element(
      "section",
      element("code", place),
      element("h1", reason),
      frame.length > 0 ? element("pre", ...frame.map(lineOf)) : "",
      element("p", fix),
    )),
  );
  close.onclick = () => dialog.close();
  dialog.autofocus = true;
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(${JSON.stringify(STYLE)});
  overlay = element("darkroom-overlay");
  const root = overlay.attachShadow({ mode: "open" });
  root.adoptedStyleSheets = [sheet];
  root.append(dialog);
  document.documentElement.append(overlay);
  dialog.showModal();
}`;
