// What `targets` adds. That it changes nothing else is `same_styles_test.ts`.
import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { describeInBrowser, withPage } from "../../support/browser.ts";
import { lineOf, site } from "../../support/site.ts";

async function lowered(css, targets = ["safari13", "chrome80"]) {
  await using s = await site({ "a.css": css }, { targets, minify: true });
  s.assertClean();
  return s.text("a.css");
}

const ADDED = {
  "a{user-select:none!important}":
    "a{-webkit-user-select:none!important;user-select:none!important}",
  "a{color:lab(50 20 20)}":
    "a{color:#9e6956;color:color(display-p3 .590268 .422641 .350782);color:lab(50 20 20)}",
  "a{color:color-mix(in srgb,red,blue)}":
    "a{color:purple;color:color-mix(in srgb,red,blue)}",
  "@keyframes k{to{backdrop-filter:none}}":
    "@keyframes k{to{-webkit-backdrop-filter:none;backdrop-filter:none}}",
  "@media (width<=47.99875em),print{a{top:0}}":
    "@media (max-width:47.99875em),print{a{top:0}}",
  "@supports (user-select:none){a{top:0}}":
    "@supports ((-webkit-user-select:none) or (user-select:none)){a{top:0}}",
  "a{top:0;>b{top:0}@media print{top:0}left:0}":
    "a{top:0}a>b{top:0}@media print{a{top:0}}a{left:0}",
  "a::file-selector-button{top:0}":
    "a::file-selector-button{top:0}@supports not (selector(::file-selector-button)){a::-webkit-file-upload-button{top:0}}",
  "a{transition:backdrop-filter 1s}":
    "a{transition:backdrop-filter 1s}@supports not (backdrop-filter:inherit){a{transition:-webkit-backdrop-filter 1s,backdrop-filter 1s}}",
};

const KEPT = [
  "a{*zoom: 1;height:100vh;height:100dvh;-moz-box-sizing:border-box}",
  "a{-webkit-user-select:text;user-select:none}",
  "a{backdrop-filter:blur(3px);-webkit-backdrop-filter:blur(3px)}",
  "a{color:red;color:lab(50 20 20)}",
  "a{top:0}a{top:0}b{}..c{top:0}@media nonsense(1){d{top:0}}@unknown{e:f}",
  "@font-face{font-family:a;src:url(https://a.example/a.eot?#iefix)}",
  '@property --a{syntax:"<color>";inherits:false;initial-value:lab(50 20 20)}',
  "a{color:light-dark(red,blue)}",
];

describe("targets, in a stylesheet", () => {
  it("add prefixes and fallbacks, and lower nesting and ranges", async () => {
    for (const [css, expected] of Object.entries(ADDED)) {
      assert.equal(await lowered(css), expected);
    }
  });

  it("keep the author's own fallbacks, and what cannot be parsed", async () => {
    for (const css of KEPT) assert.equal(await lowered(css), css);
  });

  it("keep a value that is too deep for Lightning CSS", async () => {
    const css = `a{top:${"calc(".repeat(50_000)}1px${")".repeat(50_000)}}`;
    assert.ok(await lowered(css) === css);
  });

  it("keep maths on which Lightning CSS would end the process", async () => {
    const css =
      "a{opacity:abs(-50%);opacity:clamp(0,50%,1);scale:calc(100% + .1)}";
    assert.equal(await lowered(css), css);
    assert.match(
      await lowered("a{inset:calc(100% - 1px) calc(100%/3)}"),
      /top:/,
    );
  });

  it("prefix a value that follows the author's plainer one", async () => {
    assert.equal(
      await lowered("a{position:relative;position:sticky}", "safari12"),
      "a{position:relative;position:-webkit-sticky;position:sticky}",
    );
    const own = "a{position:-webkit-sticky;position:sticky}";
    assert.equal(await lowered(own, "safari12"), own);
  });

  it("give a nested condition its fallbacks too", async () => {
    assert.match(
      await lowered(
        "a{@media print{color-scheme:dark;color:light-dark(red,blue)}}",
        ["chrome120"],
      ),
      /\}@media print\{@supports not \(color: light-dark\(red, red\)\)\{&\{--lightningcss-light/,
    );
  });

  it("leave nesting to the browsers that have it", async () => {
    assert.equal(
      await lowered("a{b{@media print{user-select:none}}}", "safari18"),
      "a{b{@media print{-webkit-user-select:none;user-select:none}}}",
    );
  });

  it("prefix keyframes, unless the author has", async () => {
    const both = "@-webkit-keyframes k{to{top:0}}@keyframes k{to{top:0}}";
    assert.equal(await lowered("@keyframes k{to{top:0}}", "safari8"), both);
    assert.equal(await lowered(both, "safari8"), both);
  });

  it("refuse nesting that multiplies without end", async () => {
    await using s = await site(
      { "a.css": `\na,b{${"& &,b{".repeat(40)}top:0` },
      {
        targets: "safari13",
      },
    );
    assert.equal(lineOf(s.error()), "/a.css:2");
    assert.match(s.error().reason, /grows too long/);
  });
});

describeInBrowser("targets, in a stylesheet", (visit) => {
  it("keep light-dark() where a page sets the scheme", async () => {
    await using s = await site({
      "a.css": "p { color: light-dark(red, blue) } nav { color-scheme: light }",
    }, { targets: "safari15" });
    await using tab = await visit(
      withPage(
        s.darkroom,
        () =>
          `<meta name=color-scheme content=dark>${s.darkroom.tags("a.css")}<p>`,
      ),
    );
    assert.equal(await tab.style("p", "color"), "rgb(0, 0, 255)");
  });

  it("bring no rule to life whose parent the browser drops", async () => {
    const css = await lowered(
      "p, video:playing { b { order: 1 } } p, i:hover { b { z-index: 1 } }",
    );
    await using s = await site({ "a.css": css });
    await using tab = await visit(
      withPage(s.darkroom, () => `${s.darkroom.tags("a.css")}<p><b>`),
    );
    const isKnown = await tab.evaluate("CSS.supports('selector(:playing)')");
    assert.deepEqual(
      [await tab.style("b", "order"), await tab.style("b", "z-index")],
      [isKnown ? "1" : "0", "1"],
    );
  });

  it("give a browser that lacks the features the same styles", async () => {
    const css = await lowered(
      `p { margin: 0; margin-inline: 1px; margin-left: 2px; top: 0 }
      p { padding-inline: 3px 4px; --a: lab(50 20 20); --b: lab(0 0 0); --b: red }
      p { color-scheme: dark; color: light-dark(red, blue) }`,
      "chrome60",
    );
    // Chromium plays the old browser: it knows none of these names.
    const old = css.replace(/-inline|lab\(|light-dark\(/g, "-unknown$&");
    await using s = await site({ "a.css": old });
    await using tab = await visit(
      withPage(s.darkroom, () => `${s.darkroom.tags("a.css")}<p lang=he>`),
    );
    const styles = [];
    for (const name of ["margin", "padding", "--a", "--b", "color"]) {
      styles.push(await tab.style("p", name));
    }
    assert.deepEqual(styles, [
      "0px 1px 0px 2px",
      "0px 3px 0px 4px",
      "#9e6956",
      "red",
      "rgb(0, 0, 255)",
    ]);
  });
});
