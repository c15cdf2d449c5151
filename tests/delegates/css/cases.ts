// Stylesheets for the page in `oracle.ts`.
import { random, range } from "../../support/random.ts";

/** What Lightning CSS gets wrong when it is given a whole stylesheet. */
export const MERGING_FAULTS = [
  "p { backdrop-filter: blur(3px); -webkit-backdrop-filter: blur(3px) }",
  "p { animation: k linear both; animation-timeline: scroll() }",
  "p { transform: scale(2); translate: 100px }",
];

/** Syntax in which a space, a comment or a digit counts. */
export const AWKWARD = String.raw`
p { height: 100vh; height: 100dvh } @media (max-width: 5000px) { p { top: 0 } }
p { color: light-dark(red, blue) } .c { color-scheme: dark }
p { *zoom: 1; _top: 1px; left: 2px\9; right: 3px !ie; bottom: 4px }
p { filter: progid:DXImageTransform.Microsoft.Alpha(Opacity = 0.50); top: 1px }
p { --a: ; --b:; --c:  0.50px  ,  #FF0000 ; --d: { a : b } ; --e: a /* c */ b }
p { --a: ! important; --b: 1 !important ; --A: 2; top: 1px ! important; top: 2px }
p { --a: 1; top: var(--a)px; left: calc(var(--a) * 0.50px); right: var(--b, ) 0px }
p { top: calc( 1px + 2px ); left: calc(1px+ 2px); right: calc(0px + 1%) }
p { z-index: 1.0; order: 2.00; line-height: 0px; opacity: 0.50; top: -0.0px }
p { flex: 0px } .c { flex: 1 0px } input { flex: 1 1 0%; margin: 0.0px 1.0.5px }
p { top: 1.0e1px; left: 1.50e+1px; right: 10.0PX; margin: 0.5px-0.5px +0.5px }
p { top: 1/**/px; left: 1/**/0px; margin: 1px/**/2px; color: r/**/ed }
p { color: #FF0000; background: #aabbcc; border-color: #ff000080; fill: #ff00000 }
p { font-family: a  b , "c  d"; grid-area: 1 / 2; grid-template-rows: [ a  b ] 0px }
.a/**/.b { top: 1px } .a /**/.b { left: 1px } .a/**/ .c { top: 2px } di/**/v { right: 0 }
.\31  { top: 1px } .c .\31/**/ { left: 1px } #\69/**/ p { right: 1px } #\69  p { bottom: 0 }
p:nth-child( 2n + 1 ) { top: 1px } p:nth-child(+ 2) { left: 1px } :nth-child(n - 1 of p) { right: 0 }
.a :first-child { top: 1px } .a > p + p ~ * { left: 1px } :is(.a > .b, u + a) { right: 0 }
[data-x ~= y] { top: 1px } [data-x ~ = y] { left: 1px } [ data-x = "y z" i ] { right: 0 }
p : first-child { top: 1px } . a { left: 1px } -- > p, p { right: 1px }
@media screen and (min-width : 1px) { p { top: 1px } } @media screen and(color) { p { left: 0 } }
@media (width < = 5000px) { p { top: 1px } } @media nonsense(1), screen { p { left: 1px } }
@media (width > 1280px) { p { top: 1px } } @media (1px < width <= 1280px) { p { left: 1px } }
@media (width <= 1279.9699px) { p { top: 1px } } @media (width >= 79.99875em) { p { left: 0 } }
@media not (width >= 1px) { p { top: 1px } } @media (resolution >= 1dppx) { p { left: 0 } }
@supports not (a : b) { p { top: 1px } } @supports selector(p :is(a)) { p { left: 0 } }
@supports (user-select: none) and (--a: ) { p { top: 1px } }
.a { --a: 0.50 , b } @container style(--a: 0.50 , b) { p { top: 1px } }
p { --a: 0.50 , b; top: if(style(--a: 0.50 , b): 1px; else: 2px) }
@property --a { syntax: "*"; inherits: false; initial-value: 0.50 , b } p { --b: var(--a) }
@function --f(--a: 0.50) { result: var(--a) , 0.50 } p { --b: --f() }
@layer b { } @layer a { p { top: 1px } } @layer b { p { top: 2px } }
@layer b , a ; @layer a { p { top: 1px } } @layer b { p { top: 2px } } @layer a . b { p { left: 0 } }
p { top: 1px } ; p { left: 1px } p { right: 1px ;; bottom: 1px ; }
@media screen { p { top: 1px } ; p { left: 1px; &:is(.a, .b) { right: 0 } } }
@media screen { color: red; input::placeholder { top: 1px } p { left: 1px } }
p { top: 1px; ..a { left: 1px } right: 1px; @unknown a { b: c } bottom: 1px }
p { top: 1px left: 2px; right: url(a b); bottom: 1px }
@keyframes k { 0.0% , 100.0% { top: 0px } } p { animation: k 1s paused }
.a, #none { p { top: 1px } } .a .b { top: 2px }
.a { top: 1px; & { top: 2px } top: 3px; @media screen { top: 4px; p { left: 0 } } }
.a { &-b { top: 1px } &div { left: 1px } div& { right: 1px } > p { bottom: 0 } + & { top: 0 } }
p::before { content: ""; & { top: 1px } @media screen { left: 1px } }
.a, :unknown { p { top: 1px } } .a, ::-moz-selection { p { left: 1px } }
.a { @scope (.c) { p { top: 1px } } } @scope (.a) { .c { p { left: 1px } } }
p:has(b), #none, .b { top: 1px } p.b { top: 2px } :is(p, input) { left: 1px } p { left: 2px }
p:dir(rtl) { top: 1px } p:focus-visible, p:-moz-focusring, .c { left: 1px }
p { text-decoration: 2; inset: 5; margin-inline: 5; inset-inline-start: 1px; padding-block: 2px }
p { --a: oklch(0.5 0.1 20); color: var(--b, lab(50 20 20)); font-family: system-ui }
`.trim().split("\n").concat(
  'p { content: "a\n; top: 1px; left: a\\\n; right: 1px }',
  'p { top: 1px; content: "a\\\n  b" } p { left: calc(1px + (2px',
);

/** Declarations that set the same things, in families. */
const RELATED = `
margin: 1px 2px | margin-left: 3px | margin-inline: 4px 5px | margin-inline: 0px | margin-block-start: 6px | margin: var(--m, 7px)
inset: 1px | top: 2px | inset-inline-start: 3px | inset-block: 4px 5px | left: 0.50px | all: initial
width: 10px | inline-size: fit-content | width: stretch | width: -webkit-fill-available | width: clamp(1px, 2vw, 30px) | block-size: 5px
border: 1px solid #FF0000 | border-inline-start: 2px dotted | border-image: linear-gradient(red, blue) 1 | border-color: lab(50 20 20) | border-radius: 3px | border-start-end-radius: 4px
transform: scale(2) | translate: 100px | rotate: 10deg | -webkit-transform: skew(1deg) | scale: 0.50 | transform: none
animation: k linear both | animation-timeline: scroll() | animation-range: 10% 20% | -webkit-animation: j 1s | animation-duration: 0.50s
transition: mask 1s, backdrop-filter 2s | transition-property: transform | -webkit-transition: top 3s | transition-behavior: allow-discrete
backdrop-filter: blur(3px) | -webkit-backdrop-filter: blur(1px) | filter: blur(2px) | -webkit-filter: none
user-select: none | -webkit-user-select: text | -moz-user-select: all | appearance: none | -webkit-appearance: button
mask: linear-gradient(red, blue) luminance | -webkit-mask-size: 2px | mask-composite: exclude | -webkit-mask-composite: source-in | -webkit-mask: none
background: linear-gradient(in oklab, red 1px 2px, #0008) | background: -webkit-linear-gradient(top, red, blue) | background-clip: text | -webkit-background-clip: content-box | background-color: color-mix(in srgb, red, blue) | background-position-x: 1px
color: red | color: oklch(0.5 0.1 20) | color: light-dark(red, blue) | color-scheme: dark | color: rgb(1 2 3 / var(--o, 50%)) | color: color(display-p3 1 0 0) | color: unknown(1)
font: italic 10px / 1.0 serif | font-family: system-ui | font-variant-caps: small-caps | line-height: 0px | font-kerning: none
text-decoration: underline 10% red | text-decoration-thickness: 2px | -webkit-text-decoration: overline | text-decoration-color: blue
display: flex | display: -webkit-box | flex: 1 1 0px | flex-direction: column | place-items: center end | align-items: start
overflow: hidden auto | overflow-x: clip | position: sticky | position: -webkit-sticky | height: 100vh | height: 100dvh
`.trim().split("\n").map((line) => line.split(" | "));

/** Two related declarations, in one rule or in two. */
export function relatedPair(seed) {
  const r = random(seed);
  const family = RELATED[seed % RELATED.length];
  const [first, second] = range(2).map(() =>
    r.pick(family) + (r.chance(0.15) ? " !important" : "")
  );
  return r.pick([
    `p { ${first}; ${second} }`,
    `p { ${first}; ${second} }`,
    `p { ${first} } p { ${second} }`,
    `p.b { ${first} } p { ${second} }`,
    `p { ${first} } .b { ${second} } p { ${first} }`,
  ]);
}

const OUTER =
  ".a | p | #i | .a, .c | div > p | #none, div | p::before | input::placeholder, .b | :is(.b, .c)"
    .split(" | ");
const INNER = OUTER.concat(
  "& | &.b | > p | + p | .a & | & + & | :not(&) | &:first-child, .c | &::before | div& | :has(> &) | @media (width >= 1px) | @media print | @supports (top: 0) | @layer l"
    .split(" | "),
);

/** Nested rules that compete for a few properties. */
export function nestedRules(seed) {
  const r = random(seed);
  let value = 0;
  const declaration = () => `${r.pick(["top", "left"])}: ${++value}px;`;
  const rule = (preludes, depth) =>
    `${r.pick(preludes)} { ${
      range(1 + r.below(3)).map(() =>
        depth < 2 && r.chance(0.5) ? rule(INNER, depth + 1) : declaration()
      ).join(" ")
    } }`;
  return range(3).map(() => rule(OUTER, 0)).join("\n");
}

const DEBRIS = [..." \n;:,{}()[]\"'\\&>+.0!@", "/**/", "/* */ ", "\\31", "--"];

/** One of the awkward stylesheets, damaged. */
export function damaged(seed) {
  const r = random(seed);
  let css = r.pick(AWKWARD);
  for (const _ of range(1 + r.below(2))) {
    const at = r.below(css.length);
    css = css.slice(0, at) + r.pick(DEBRIS) + css.slice(at + r.below(2));
  }
  return css;
}
