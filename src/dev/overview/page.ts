// Writes the overview page. Every name in it passes through `code` or `escapeHtml`.
import { groupBy } from "../../collections.ts";
import type { BundleInput } from "../../pipeline/interface/mod.ts";
import { packageOf } from "../../sources/paths.ts";
import { formatSize } from "../../text/bytes.ts";
import { escapeHtml } from "../../text/html.ts";
import type { EntryReport, Report } from "./report.ts";
import { Stylesheet } from "./style.ts";
import { layOut, sum } from "./treemap.ts";

/** The page, and the stylesheet that it loads as `style.css`. */
export interface Page {
  readonly html: string;
  readonly css: string;
}

const MAX_BUNDLES = 50;
const MAX_TILES = 300;
const MAX_NAMES = 12;
const MAP = { x: 0, y: 0, width: 1000, height: 280 };
const HUES = [30, 75, 160, 235, 300, 120, 200, 350];

/** The whole page, with the tag `client` in it. */
export function writePage(report: Report, client: string): Page {
  const { entries, problems } = report;
  const sheet = new Stylesheet();
  const sorted = entries.toSorted((a, b) => (b.raw ?? 0) - (a.raw ?? 0));
  const bundles = sorted.filter(({ inputs }) =>
    inputs.some(({ imports }) => imports.length > 0)
  )
    .slice(0, MAX_BUNDLES);
  const html = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<title>Darkroom</title>
<link rel="icon" href="icon.svg">
<link rel="stylesheet" href="style.css">
${client}
<h1>Darkroom</h1>
${writeSummary(report)}
${
    section(
      "Problems",
      problems.map((message) =>
        `<div class="card"><pre>${escapeHtml(message)}</pre></div>`
      ).join(""),
    )
  }
${section("Entries", writeEntries(sorted, bundles, sheet))}
${section("In more than one entry", writeDuplicates(sorted))}
${
    section(
      "What is in them",
      bundles.map((each, index) => writeBundle(each, index, sheet)).join(""),
    )
  }`;
  return { html, css: sheet.text };
}

function writeSummary({ entries, total, missingMinifiers }: Report): string {
  const built = entries.filter(({ raw }) => raw !== undefined);
  const unminified = built.filter(({ minified }) => minified === undefined);
  const failed = entries.length - built.length;
  const caveats = [
    unminified.length > 0 &&
    `counts ${count(unminified.length, "asset")} unminified`,
    failed > 0 && `leaves out ${count(failed, "asset")} with errors`,
  ].filter(Boolean).join(", and ");

  return [
    `${count(entries.length, "asset")}, ${
      formatSize(total)
    } over the wire in production. Sizes include chunks.`,
    caveats && `The total ${caveats}.`,
    ...missingMinifiers,
  ].filter(Boolean).map((text) => `<p>${escapeHtml(text)}</p>`).join("");
}

function writeEntries(
  entries: readonly EntryReport[],
  bundles: readonly EntryReport[],
  sheet: Stylesheet,
): string {
  const largest = entries.reduce(
    (most, { brotli = 0 }) => Math.max(most, brotli),
    1,
  );
  return table(
    ["Entry", "", "Raw", "Minified", "Brotli"],
    entries.map((entry) => {
      const { asset, raw, minified, brotli } = entry;
      const index = bundles.indexOf(entry);
      const href = index < 0
        ? escapeHtml(asset.pathVersioned)
        : `#bundle-${index}`;
      const bar = sheet.classFor(`width:${percent(brotli ?? 0, largest)}`);
      const minifiedCell = raw !== undefined && minified === undefined
        ? '<td class="size faint">unminified'
        : sizeCell(minified);
      return `<td><a href="${href}">${code(asset.path)}</a>
      <td class="bar"><i class="${bar}"></i>${sizeCell(raw)}${minifiedCell}${
        sizeCell(brotli)
      }`;
    }),
    "card",
  );
}

function writeDuplicates(entries: readonly EntryReport[]): string {
  const copies = entries.flatMap(({ asset, inputs }) =>
    inputs.filter(({ path, size, isShared }) =>
      size > 0 && !isShared && path !== asset.path
    )
      .map(({ path, size }) => ({ path, size, entry: asset.path }))
  );
  const repeated = [...groupBy(copies, ({ path }) => path)]
    .filter(([, all]) => all.length > 1)
    .map(([path, all]) => ({ path, all, size: sum(all.slice(1)) }))
    .sort((a, b) => b.size - a.size);
  return table(
    ["Module", "Entries", "Repeated"],
    repeated.map(({ path, all, size }) =>
      `<td>${code(path)}<td>${list(all.map(({ entry }) => entry))}${
        sizeCell(size)
      }`
    ),
    "card",
  );
}

function writeBundle(
  { asset, inputs }: EntryReport,
  index: number,
  sheet: Stylesheet,
): string {
  const importers = groupBy(
    inputs.flatMap(({ path, imports }) =>
      [...new Set(imports)].map((imported) => ({ path, imported }))
    ),
    ({ imported }) => imported,
  );
  const sorted = inputs.toSorted((a, b) => b.size - a.size);
  const rows = sorted.map(({ path, size, imports }) =>
    `<td>${code(path)}<td>${list([...new Set(imports)])}<td>${
      list((importers.get(path) ?? []).map((each) => each.path))
    }${sizeCell(size)}`
  );
  return `<div class="card" id="bundle-${index}">
    <h3>${code(asset.path)}<small>${count(inputs.length, "module")}</small></h3>
    <div class="map">${writeTreemap(sorted, sheet)}</div>
    <details><summary>Who imports what</summary>${
    table(["Module", "Imports", "Imported by", "Size"], rows, "")
  }</details>
  </div>`;
}

/** One colour for each package or folder. */
function writeTreemap(
  inputs: readonly BundleInput[],
  sheet: Stylesheet,
): string {
  const rest = inputs.slice(MAX_TILES);
  const shown = [...inputs.slice(0, MAX_TILES), {
    path: `${rest.length} more`,
    size: sum(rest),
  }];
  const groups = [
    ...groupBy(
      shown,
      ({ path }) => packageOf(path) ?? path.replace(/[^/]*$/, ""),
    ).values(),
  ]
    .map((items) => ({ items, size: sum(items) }));
  return layOut(groups, MAP).flatMap((group, index) =>
    layOut(group.item.items, group).map(
      ({ item: { path, size }, x, y, width, height }) => {
        const label = width > 56 && height > 38
          ? `<span>${escapeHtml(path.replace(/.*\//, ""))}\n${
            formatSize(size)
          }</span>`
          : "";
        const place = `left:${percent(x, MAP.width)};top:${
          percent(y, MAP.height)
        };width:${percent(width, MAP.width)};height:${
          percent(height, MAP.height)
        }`;
        const tile = sheet.classFor(
          `${place};--hue:${HUES[index % HUES.length]}`,
        );
        return `<div title="${escapeHtml(path)}, ${
          formatSize(size)
        }" class="${tile}">${label}</div>`;
      },
    )
  ).join("");
}

function section(title: string, html: string): string {
  return html && `<h2>${title}</h2>${html}`;
}

function table(
  headings: readonly string[],
  rows: readonly string[],
  className: string,
): string {
  if (rows.length === 0) return "";
  const head = headings.map((text) =>
    `<th${
      /^(?:Raw|Minified|Brotli|Repeated|Size)$/.test(text)
        ? ' class="size"'
        : ""
    }>${text}`
  );
  return `<div class="${className}"><table><tr>${head.join("")}<tr>${
    rows.join("<tr>")
  }</table></div>`;
}

function list(paths: readonly string[]): string {
  const more = paths.length - MAX_NAMES;
  return paths.slice(0, MAX_NAMES).map(code).join("") +
    (more > 0 ? ` <small>and ${more} more</small>` : "");
}

function sizeCell(size: number | undefined): string {
  return `<td class="size">${size === undefined ? "–" : formatSize(size)}`;
}

function code(text: string): string {
  return `<code>${escapeHtml(text)}</code>`;
}

function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? "" : "s"}`;
}

function percent(part: number, whole: number): string {
  return `${(100 * part / whole).toFixed(2)}%`;
}
