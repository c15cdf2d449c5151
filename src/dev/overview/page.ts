// Writes the overview page. Every name in it passes through `code` or `escapeHtml`.
import { groupBy } from "../../collections.ts";
import type { BundleInput } from "../../pipeline/interface/mod.ts";
import { packageOf } from "../../sources/paths.ts";
import { formatSize } from "../../text/bytes.ts";
import { escapeHtml } from "../../text/html.ts";
import type { EntryReport, Report } from "./report.ts";
import { Stylesheet } from "./style.ts";
import { layOut, type Tile, totalSize } from "./treemap.ts";

/** The page, and the stylesheet that it loads as `style.css`. */
export interface Page {
  readonly html: string;
  readonly css: string;
}

const MAX_BUNDLES = 50;
const MAX_TILES = 300;
const MAX_NAMES = 12;
const TREEMAP = { x: 0, y: 0, width: 1000, height: 280 };
const HUES = [30, 75, 160, 235, 300, 120, 200, 350];
/** A tile must be larger than this to get a label. */
const LABEL = { width: 56, height: 38 };
const SIZE_HEADING = /^(?:Raw|Minified|Brotli|Repeated|Size)$/;

/** The whole page, with `clientTag` in it. */
export function writePage(report: Report, clientTag: string): Page {
  const entries = report.entries.toSorted((a, b) =>
    (b.raw ?? 0) - (a.raw ?? 0)
  );
  const bundles = entries.filter(hasImports).slice(0, MAX_BUNDLES);

  const sheet = new Stylesheet();
  const problemCards = report.problems.map(writeProblem).join("");
  const entryTable = writeEntries(entries, bundles, sheet);
  const bundleCards = bundles
    .map((bundle, index) => writeBundle(bundle, index, sheet))
    .join("");

  const html = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<title>Darkroom</title>
<link rel="icon" href="icon.svg">
<link rel="stylesheet" href="style.css">
${clientTag}
<h1>Darkroom</h1>
${writeSummary(report)}
${section("Problems", problemCards)}
${section("Entries", entryTable)}
${section("In more than one entry", writeDuplicates(entries))}
${section("What is in them", bundleCards)}`;
  return { html, css: sheet.text };
}

function hasImports({ inputs }: EntryReport): boolean {
  return inputs.some(({ imports }) => imports.length > 0);
}

function writeSummary({ entries, total, missingMinifiers }: Report): string {
  const built = entries.filter(({ raw }) => raw !== undefined);
  const unminified = built.filter(({ minified }) => minified === undefined);
  const failed = entries.length - built.length;
  const caveats: string[] = [];
  if (unminified.length > 0) {
    caveats.push(`counts ${count(unminified.length, "asset")} unminified`);
  }
  if (failed > 0) {
    caveats.push(`leaves out ${count(failed, "asset")} with errors`);
  }

  const totals = `${count(entries.length, "asset")}, ${formatSize(total)}`;
  const lines = [
    `${totals} over the wire in production. Sizes include chunks.`,
  ];
  if (caveats.length > 0) lines.push(`The total ${caveats.join(", and ")}.`);
  lines.push(...missingMinifiers);
  return lines.map((text) => `<p>${escapeHtml(text)}</p>`).join("");
}

function writeProblem(message: string): string {
  return `<div class="card"><pre>${escapeHtml(message)}</pre></div>`;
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
  const rows = entries.map((entry) => {
    const { asset, raw, minified, brotli } = entry;
    const index = bundles.indexOf(entry);
    const href = index < 0
      ? escapeHtml(asset.pathVersioned)
      : `#bundle-${index}`;
    const bar = sheet.classFor(`width:${percent(brotli ?? 0, largest)}`);
    const minifiedCell = raw !== undefined && minified === undefined
      ? '<td class="size faint">unminified'
      : sizeCell(minified);
    const sizes = sizeCell(raw) + minifiedCell + sizeCell(brotli);
    return `<td><a href="${href}">${code(asset.path)}</a>
      <td class="bar"><i class="${bar}"></i>${sizes}`;
  });
  return table(["Entry", "", "Raw", "Minified", "Brotli"], rows, "card");
}

/** A table of the modules that are copied into several entries. */
function writeDuplicates(entries: readonly EntryReport[]): string {
  const allCopies = entries.flatMap(({ asset, inputs }) =>
    inputs
      .filter(({ path }) => path !== asset.path)
      .filter(({ size, isShared }) => size > 0 && !isShared)
      .map(({ path, size }) => ({ path, size, entry: asset.path }))
  );
  const duplicates = [...groupBy(allCopies, ({ path }) => path)]
    .filter(([, copies]) => copies.length > 1)
    .map(([path, copies]) => ({
      path,
      owners: copies.map(({ entry }) => entry),
      wasted: totalSize(copies.slice(1)),
    }))
    .sort((a, b) => b.wasted - a.wasted);

  const rows = duplicates.map(({ path, owners, wasted }) =>
    `<td>${code(path)}<td>${list(owners)}${sizeCell(wasted)}`
  );
  return table(["Module", "Entries", "Repeated"], rows, "card");
}

function writeBundle(
  { asset, inputs }: EntryReport,
  index: number,
  sheet: Stylesheet,
): string {
  const edges = inputs.flatMap(({ path, imports }) =>
    [...new Set(imports)].map((imported) => ({ importer: path, imported }))
  );
  const edgesTo = groupBy(edges, ({ imported }) => imported);

  const sorted = inputs.toSorted((a, b) => b.size - a.size);
  const rows = sorted.map(({ path, size, imports }) => {
    const importers = edgesTo.get(path)?.map(({ importer }) => importer) ?? [];
    const cells = [code(path), list([...new Set(imports)]), list(importers)];
    return `<td>${cells.join("<td>")}${sizeCell(size)}`;
  });
  const graph = table(["Module", "Imports", "Imported by", "Size"], rows, "");

  return `<div class="card" id="bundle-${index}">
    <h3>${code(asset.path)}<small>${count(inputs.length, "module")}</small></h3>
    <div class="map">${writeTreemap(sorted, sheet)}</div>
    <details><summary>Who imports what</summary>${graph}</details>
  </div>`;
}

/** The tiles of one package or folder lie together, and share a colour. */
function writeTreemap(
  inputs: readonly BundleInput[],
  sheet: Stylesheet,
): string {
  const rest = inputs.slice(MAX_TILES);
  const restAsOne = { path: `${rest.length} more`, size: totalSize(rest) };
  const shown = [...inputs.slice(0, MAX_TILES), restAsOne];
  const groups = [...groupBy(shown, ({ path }) => groupOf(path)).values()]
    .map((items) => ({ items, size: totalSize(items) }));

  return layOut(groups, TREEMAP).flatMap((group, index) => {
    const hue = HUES[index % HUES.length]!;
    const tiles = layOut(group.item.items, group);
    return tiles.map((tile) => writeTile(tile, hue, sheet));
  }).join("");
}

/** The package of `path`, or else its folder. */
function groupOf(path: string): string {
  return packageOf(path) ?? path.replace(/[^/]*$/, "");
}

function writeTile(
  { item, x, y, width, height }: Tile<Pick<BundleInput, "path" | "size">>,
  hue: number,
  sheet: Stylesheet,
): string {
  const className = sheet.classFor([
    `left:${percent(x, TREEMAP.width)}`,
    `top:${percent(y, TREEMAP.height)}`,
    `width:${percent(width, TREEMAP.width)}`,
    `height:${percent(height, TREEMAP.height)}`,
    `--hue:${hue}`,
  ].join(";"));

  const size = formatSize(item.size);
  const title = `${escapeHtml(item.path)}, ${size}`;
  const name = escapeHtml(item.path.replace(/.*\//, ""));
  const hasRoom = width > LABEL.width && height > LABEL.height;
  const label = hasRoom ? `<span>${name}\n${size}</span>` : "";
  return `<div title="${title}" class="${className}">${label}</div>`;
}

function section(title: string, html: string): string {
  return html === "" ? "" : `<h2>${title}</h2>${html}`;
}

function table(
  headings: readonly string[],
  rows: readonly string[],
  className: string,
): string {
  if (rows.length === 0) return "";
  const head = headings.map((text) =>
    SIZE_HEADING.test(text) ? `<th class="size">${text}` : `<th>${text}`
  );
  const allRows = [head.join(""), ...rows].join("<tr>");
  return `<div class="${className}"><table><tr>${allRows}</table></div>`;
}

function list(paths: readonly string[]): string {
  const shown = paths.slice(0, MAX_NAMES).map(code).join("");
  const hidden = paths.length - MAX_NAMES;
  return hidden > 0 ? `${shown} <small>and ${hidden} more</small>` : shown;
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
