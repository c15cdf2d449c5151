// The oracle is Chromium: it builds the same tree before and after minifying.
// `FUZZ_ROUNDS=100` makes a long run of it.
import assert from "node:assert/strict";
import * as fs from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { it } from "node:test";
import { describeInBrowser } from "../support/browser.ts";
import { random, range } from "../support/random.ts";
import { lineOf, ROOT, site } from "../support/site.ts";

const ROUNDS = Number(process.env.FUZZ_ROUNDS ?? 3);
const OWN = { minify: { svg: true, html: true } };
const read = (path) => fs.readFileSync(join(ROOT, path), "utf8");
const image = (content) =>
  `<svg xmlns="http://www.w3.org/2000/svg"  viewBox="0 0 40 40" >\n${content}\n</svg>\n`;

const PAGES = [
  "<p>1 < 2  and  3 > 2",
  "<b><i>a</b>b</i>c",
  "<xmp>  <b> <!-- a -->  </xmp>  b",
  "<pre><!-- a -->\n  b</pre>  <textarea>\n\n  c </textarea><listing>  d",
  "<table> <!-- a -->b<tr> <td>c</table>",
  "&am<!-- a -->p; <<!-- b -->i> <p   title='a   b'  title=c\n hidden / >",
  "<svg><path d=M0  /><title> a  b </title><foreignObject><p>c  d</svg>",
  "<noscript><!-- </noscript> -->  a</noscript>",
].map((body) => `<!doctype html>\n  <title> a  b </title>\n  ${body}`);

const MARKUP = [
  ..."p b i pre table tr td svg math title select option template textarea xmp noscript style head body foreignObject"
    .split(" ").flatMap((name) => [`<${name}>`, `</${name}  >`]),
  ...["<!-- a -->", "<!-- b -->", "<!-- c -->", "  ", " \n ", "\n", "\r", "\f"],
  ...["x", "x  y", "<", "&", "amp;", ">", "<![CDATA[", "]]>", "<!--", "-->"],
  ...["<a  b = c  d='e  f'  / >", "<br  />", "<a b=  >", "<?a  b>", "</ >"],
];

function generatedPage(seed) {
  const r = random(seed);
  return `<!doctype html>${range(12).map(() => r.pick(MARKUP)).join("")}`;
}

const IMAGES = [
  '<g id="slot"/> <g> </g> <defs> <path id="a" d="M 0.00001 0 L 9 9"/> </defs>',
  "<style> :nth-child(3), g:empty + * { fill: red } </style> <g/> <!-- a -->" +
  '<rect width="9" height="9"/> <g> </g> <rect x="20" width="9" height="9"/>',
  '<title> a  b </title> <text y="20"> <tspan>a</tspan> <a> <tspan>b</tspan> </a> </text>',
  '<foreignObject width="40" height="40"><p xmlns="http://www.w3.org/1999/xhtml"><b>a</b> <i>b</i></p></foreignObject>',
  `<font>\n${
    range(600).map((n) => `<glyph unicode="&#x${(0xe000 + n).toString(16)};"/>`)
      .join("\n")
  }</font>`,
  '<rect  width = "9" height="9" class="a  >  b&#10;" > <set attributeName="x" to="9"/> </rect >',
  "<script><![CDATA[ 1 < 2 ]]></script> <g> <g/> </g>",
  "<g>]]<!-- a -->></g>",
].map(image).concat(
  `<?xml version="1.0"?>\n<!DOCTYPE svg [ <!-- it's --> <!ENTITY a "<g id='>'/>"> ]>\n${
    image("&a;")
  }`,
  ...fs.readdirSync(join(ROOT, "node_modules/bootstrap-icons/icons"))
    .filter((_, index) => index % 50 === 0)
    .map((name) => read(`node_modules/bootstrap-icons/icons/${name}`)),
  ...["grain", "lamp", "ridge"].map((name) =>
    read(`examples/site/images/${name}.svg`)
  ),
);

/** In Chromium: each document's tree, less what cannot be seen. */
function treesOf([documents, type]) {
  const keepsSpaces = type === "text/html"
    ? "pre, listing, xmp, textarea, style, script"
    : "style, script, text, foreignObject";
  function treeOf(node) {
    const children = [];
    for (const child of (node.content?.childNodes ?? node.childNodes)) {
      if (child.nodeType === Node.COMMENT_NODE) continue;
      if (!(child instanceof Text)) children.push(treeOf(child));
      else if (typeof children.at(-1) !== "string") children.push(child.data);
      else children.push(children.pop() + child.data);
    }
    const shown = children.map((child) => {
      if (typeof child !== "string" || node.closest(keepsSpaces)) return child;
      return type === "text/html"
        ? child.replace(/[ \t\n]+/g, " ")
        : child.trim() && child;
    });
    const attributes = [...node.attributes ?? []].map((a) => [a.name, a.value]);
    return [node.nodeName, attributes, shown.filter(Boolean)];
  }
  return documents.map((text) =>
    JSON.stringify(treeOf(new DOMParser().parseFromString(text, type)))
  );
}

async function build(extension, documents, options) {
  const names = documents.map((_, index) => `${index}.${extension}`);
  await using s = await site(
    Object.fromEntries(names.map((name, index) => [name, documents[index]])),
    options,
  );
  return names.map(s.text);
}

describeInBrowser("minified markup", (visit) => {
  async function changed(type, before, after) {
    await using tab = await visit(() => new Response("a"));
    const trees = [
      await tab.evaluate(treesOf, [before, type]),
      await tab.evaluate(treesOf, [after, type]),
    ];
    return before.map((text, index) => [text, after[index]])
      .filter((_, index) => trees[0][index] !== trees[1][index]);
  }

  it("is the same page", async () => {
    const real = read("examples/site/index.html").replace(
      / (src|href)\w*=/g,
      " data-x=",
    ).replaceAll("?asset-", "?");
    const pages = [...PAGES, real, ...range(100 * ROUNDS).map(generatedPage)];
    const minified = await build("html", pages, OWN);
    assert.deepEqual(await changed("text/html", pages, minified), []);
    assert.ok(minified.join("").length < pages.join("").length * 0.97);
  });

  it("is the same image", async () => {
    const minified = await build("svg", IMAGES, OWN);
    assert.deepEqual(await changed("image/svg+xml", IMAGES, minified), []);
    assert.ok(minified.every((text, i) => text.length < IMAGES[i].length));

    const pictures = [];
    await using tab = await visit(() => new Response("a"));
    for (const images of [IMAGES, minified]) {
      await tab.page.setContent(
        images.map((text) =>
          `<img width=80 src="data:image/svg+xml,${encodeURIComponent(text)}">`
        ).join(""),
      );
      pictures.push(await tab.page.screenshot());
    }
    assert.ok(pictures[0].equals(pictures[1]));
  });

  it("is seen to change when the libraries minify it", async () => {
    const minify = { svg: { multipass: false }, html: { html5: true } };
    const pages = await build("html", PAGES, { minify });
    assert.notDeepEqual(await changed("text/html", PAGES, pages), []);
    const images = await build("svg", IMAGES, { minify });
    assert.notDeepEqual(await changed("image/svg+xml", IMAGES, images), []);
  });

  it("keeps the spaces that a stylesheet may show", async () => {
    await using s = await site({
      "a.css": "p { white-space: pre }",
      "index.html":
        '<!doctype html><link rel="stylesheet" href="a.css"><p>a   <!-- b -->  c',
      "part.html": "<p>a   c",
    }, OWN);
    await using tab = await visit(s.darkroom.handler);
    assert.equal(await tab.page.innerText("p"), "a     c");
    assert.equal(s.text("part.html"), "<p>a   c");
  });

  it("keeps licences, and the comments that programs read", async () => {
    const kept =
      "<!-- Copyright A --><!--! b --><!--[if IE]>c<![endif]--><!--$--><!-- --><!-- ko if: d -->";
    assert.deepEqual(await build("html", [`${kept}<!-- e -->`], OWN), [kept]);
    for (const svg of [true, { multipass: true }]) {
      const source = image('<!-- MIT License --> <!-- a --> <g id="slot"/>');
      const [text] = await build("svg", [source], { minify: { svg } });
      assert.match(text, /"><!-- ?MIT License ?--><g id="slot"\/><\/svg>$/);
    }
  });

  it("is served as it is, with a warning, where that fails", async () => {
    const cases = [
      ["a.svg", '<svg>\n<g a="b></svg>', true, "/a.svg:2"],
      ["a.svg", "<svg>\n<g>", true, "/a.svg:2"],
      ["a.svg", "<svg>\n<g></svg>", { multipass: true }, "/a.svg:2"],
      ["a.html", "<svg>\n<p><title>  <!-- a -->", true, "/a.html:2"],
      ["a.html", "<p>1 < 2", { html5: true }, "/a.html:undefined"],
    ];
    for (const [name, text, choice, place] of cases) {
      await using s = await site({ [name]: text }, {
        minify: { svg: choice, html: choice },
      });
      assert.equal(s.text(name), text);
      assert.deepEqual(s.darkroom.warnings.map(lineOf), [place]);
    }
  });

  it("is an error for want of a library that options ask for", async () => {
    await using s = await site({ "a.svg": "<svg/>" }, {
      minify: { svg: { multipass: true } },
      libraries: { svgo: () => Promise.reject(new Error("Not found")) },
    });
    assert.equal(s.error().name, "MissingLibraryError");
  });
});
