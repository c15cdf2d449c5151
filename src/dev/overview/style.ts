// The styles of the overview page. None is inline, as the app's own Content
// Security Policy may replace the page's.

/** Collects the styles of single elements, in place of `style` attributes. */
export class Stylesheet {
  readonly #rules: string[] = [];

  /** The name of a new class that has these declarations. */
  classFor(declarations: string): string {
    const name = `s${this.#rules.length}`;
    this.#rules.push(`.${name} { ${declarations} }`);
    return name;
  }

  /** The whole stylesheet. */
  get text(): string {
    return STYLE + this.#rules.join("\n");
  }
}

/** The icon of the page, as SVG. */
export const ICON: string =
  '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 8 8"><circle cx="4" cy="4" r="3" fill="#f0483c"/></svg>';

const STYLE = `
:root {
  color-scheme: light dark;
  --paper: light-dark(#faf7f4, #151110); --card: light-dark(#fff, #1f1a18); --line: light-dark(#e9e1db, #352d29);
  --ink: light-dark(#241c19, #f3ece7); --faint: light-dark(#776a63, #a3968f); --red: light-dark(#c0362c, #ff7a6e);
}
* { box-sizing: border-box }
body { max-width: 68rem; margin: 0 auto; padding: 3rem 1.5rem; background: var(--paper); color: var(--ink); font: 15px/1.5 system-ui, sans-serif }
h1 { display: flex; align-items: center; gap: .7rem; margin: 0; font-size: 1.7rem; letter-spacing: -.02em }
h1::before { content: ""; width: .9rem; height: .9rem; border-radius: 50%; background: #f0483c; box-shadow: 0 0 18px 3px #f0483c99 }
h2 { margin: 2.75rem 0 .75rem; font-size: 1.05rem }
h3 { display: flex; justify-content: space-between; gap: 1rem; margin: 0 0 .75rem; font-size: 1rem }
p, small, th, summary, .faint { color: var(--faint); font-size: .9rem; font-weight: 400 }
p { margin: .4rem 0 0 }
a { color: inherit; text-decoration-color: var(--line); text-underline-offset: 3px }
a:hover { color: var(--red) }
code, pre { font: 13px/1.5 ui-monospace, Menlo, Consolas, monospace; overflow-wrap: anywhere }
h3 code { font-size: 14px; font-weight: 600 }
pre { margin: 0; white-space: pre-wrap; color: var(--red) }
.card { margin-bottom: 1rem; padding: 1rem 1.25rem; border: 1px solid var(--line); border-radius: 12px; background: var(--card); overflow-x: auto }
table { width: 100%; border-collapse: collapse }
th, td { padding: .45rem .6rem; text-align: left; vertical-align: baseline }
td { border-top: 1px solid var(--line) }
.size { width: 6.5rem; text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums }
.bar { width: 22% }
.bar i { display: block; min-width: 2px; height: .5rem; border-radius: 4px; background: var(--red) }
.map { position: relative; aspect-ratio: 25 / 7; border-radius: 8px; overflow: hidden }
.map div { position: absolute; overflow: hidden; box-shadow: inset 0 0 0 1px var(--card); background: light-dark(oklch(.88 .07 var(--hue)), oklch(.42 .08 var(--hue))) }
.map div:hover { filter: brightness(1.08) }
.map span { display: block; padding: .3rem .5rem; font-size: 12px; line-height: 1.35; white-space: pre; overflow: hidden; text-overflow: ellipsis }
details { margin-top: .75rem }
summary { cursor: pointer }
td code + code::before { content: ", "; color: var(--faint) }
`;
