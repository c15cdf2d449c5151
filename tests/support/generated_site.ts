// Seeded sites that name their files in every way that a browser follows. Each
// file has a name of its own, so a request tells which was meant.
import { posix } from "node:path";
import { random, range } from "./random.ts";
import { PNG } from "./site.ts";

const FOLDERS = ["", "a/", "a/b/", "c d/", "é/"];
const SVG = '<svg xmlns="http://www.w3.org/2000/svg"';

/** The files of a site whose first page is `index.html`. */
export function generateSite(seed) {
  const r = random(seed);
  const files = {};
  let count = 0;

  /** Adds a file; `write` gets what gives the URL of a further one from there. */
  function add(extension, write, folder = r.pick(FOLDERS)) {
    const path = `${folder}f${count++}${extension}`;
    files[path] = write((make) => urlOf(make(), path));
    return path;
  }

  function urlOf(path, from) {
    const relative = posix.relative(posix.dirname(`/${from}`), `/${path}`);
    const url = r.pick([`/${path}`, relative, `./${relative}`]);
    return url.replaceAll(" ", "%20") + r.pick(["", "", "?v=1"]);
  }

  const image = () => add(".png", () => Uint8Array.of(...PNG, count));
  const download = () =>
    add(r.pick([".zip", ".pdf", ".xyz", ""]), () => "data");
  const data = () => add(r.pick([".json", ".bin"]), () => `[${count}]`);
  const script = () => add(".js", () => `var v${count};`);
  const background = (to) => `background:url(${to(image)})`;
  const boxRule = (to) => {
    const id = `b${count}`;
    boxes.push(`<p id=${id}>box</p>`);
    return `#${id}{${background(to)}}`;
  };
  let boxes = [];

  const stylesheet = () => add(".css", boxRule);
  const drawing = () =>
    add(".svg", (to) =>
      r.pick([
        () => `${SVG}><image href="${to(image)}"/></svg>`,
        () =>
          `${SVG} xmlns:xlink="http://www.w3.org/1999/xlink"><image xlink:href="${
            to(image)
          }"/></svg>`,
        () => `${SVG}><use href="${to(sprite)}#s"/></svg>`,
        () => `${SVG}><script href="${to(script)}"/></svg>`,
        () =>
          `${SVG}><style><![CDATA[@import "${to(emptySheet)}"; svg{${
            background(to)
          }}]]></style></svg>`,
        () => `<?xml-stylesheet href="${to(emptySheet)}"?>${SVG}/>`,
      ])());
  const emptySheet = () => add(".css", () => `g{order:${count}}`);
  const sprite = () => add(".svg", () => `${SVG}><g id="s"/></svg>`);
  const worker = () =>
    add(
      ".js",
      (to) => `importScripts("${to(script)}", '${to(script)}'); postMessage(1)`,
    );
  const manifest = () =>
    add(r.pick([".webmanifest", ".json"]), (to) =>
      JSON.stringify({
        short_name: "App",
        icons: [{ src: to(image) }],
        shortcuts: [{ name: "Go", icons: [{ src: to(image) }] }],
      }));
  const start = (url) =>
    `pending.push(new Promise((done) => Object.assign(new Worker(${url}), { onmessage: done, onerror: done })))`;
  const starter = () =>
    add(".js", (to) => start(`new URL("${to(worker)}", import.meta.url)`));

  const PARTS = [
    (to) => `<img src="${to(image)}">`,
    (to) => `<img srcset="${to(image)} 1x">`,
    (to) => `<p style="${background(to)}">box</p>`,
    (to) => `<style>${boxRule(to)}</style>`,
    (to) => `<link rel=stylesheet href="${to(stylesheet)}">`,
    (to) => `<link rel=manifest href="${to(manifest)}">`,
    (to) => `<link rel=alternate href="${to(download)}">`,
    (to) => `<meta property=og:image content="${to(image)}">`,
    (to) => `<img data-src="${to(image)}">`,
    (to) => `<img data-srcset="${to(image)} 1x, ${to(image)} 2x">`,
    (to) => `<div data-zoom="${to(image)}"></div>`,
    (to) => `<a href="${to(download)}" download></a>`,
    (to) => `<a href="${to(image)}"></a>`,
    (to) => `<object data="${to(drawing)}"></object>`,
    (to) => `<embed src="${to(drawing)}">`,
    (to) => `<svg><use href="${to(sprite)}#s"/></svg>`,
    (to) => `<script src="${to(script)}"></script>`,
    (to) => `<script>pending.push(fetch("${to(data)}"))</script>`,
    (to) => `<script type=module src="${to(starter)}"></script>`,
    (to) => `<script>${start(`"${to(worker)}"`)}</script>`,
    (to) =>
      `<script>pending.push(import("${
        to(script).replace(/^(?![./])/, "./")
      }"))</script>`,
  ];

  function page(to, links) {
    boxes = [];
    const parts = range(8).map(() => r.pick(PARTS)(to));
    return `<!doctype html><meta charset=utf-8><link rel=icon href="data:,">
      <script>var pending = []</script>${parts.join("\n")}${
      boxes.join("")
    }${links()}`;
  }

  const innerPage = () =>
    add(
      ".html",
      (to) =>
        page(to, () => `<a class=page href="${to(() => "index.html")}"></a>`),
    );
  function folderPage() {
    const folder = `${r.pick(FOLDERS)}f${count++}/`;
    const path = `${folder}index.html`;
    files[path] = page((make) => urlOf(make(), path), () => "");
    return path;
  }

  const to = (make) => urlOf(make(), "index.html");
  files["index.html"] = page(
    to,
    () =>
      `<a class=page href="${to(innerPage)}"></a>
    <a class=page href="${to(folderPage).replace("index.html", "")}"></a>`,
  );
  return files;
}
