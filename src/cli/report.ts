// What the command line prints while it builds, and after.
import { fileNameOf, SUFFIXES } from "../dump/folder.ts";
import { openDump } from "../dump/load.ts";
import { fileStatus } from "../platform/files.ts";
import type { Terminal } from "../platform/process.ts";
import { repeat } from "../platform/timers.ts";
import { formatSize } from "../text/bytes.ts";

/** The ANSI codes in use. */
export const Style = { bold: 1, faint: 2, red: 31, green: 32 } as const;

const MAX_ROWS = 40;
const COLUMN_WIDTH = 10;
const ERASE_LINE = "\r\x1b[K";
const CONTROL_CHARACTER = /\p{Cc}/gu;

/** A row of the size table. Only a compressed dump has `brotli` sizes. */
interface Row {
  readonly name: string;
  readonly size: number;
  readonly brotli: number | undefined;
}

/** Shows `label` and the time so far, if `work` takes over a second. */
export async function withProgress<T>(
  terminal: Terminal,
  label: string,
  work: Promise<T>,
): Promise<T> {
  const start = performance.now();
  const { isInteractive } = terminal;
  let nextSecond = 1;
  const stop = repeat(() => {
    const seconds = Math.floor((performance.now() - start) / 1000);
    if (seconds < nextSecond) return;

    // A screen redraws one line each second. A log gets lines ever more rarely.
    nextSecond = isInteractive ? seconds + 1 : seconds * 2;
    const text = `${label}… ${seconds} s`;
    terminal.write(isInteractive ? ERASE_LINE + text : `${text}\n`);
  }, 100);

  try {
    return await work;
  } finally {
    stop();
    if (isInteractive && nextSecond > 1) terminal.write(ERASE_LINE);
  }
}

/** A table of the files that the dump in `out` serves, largest first. */
export function sizeTable({ style }: Terminal, out: string): string {
  const files = measureFiles(out).sort((a, b) => b.size - a.size);
  const noun = files.length === 1 ? "file" : "files";
  const total = sumRows(`${files.length} ${noun} in ${out}`, files);

  const rows = files.slice(0, MAX_ROWS);
  const rest = files.slice(MAX_ROWS);
  if (rest.length > 0) rows.push(sumRows(`and ${rest.length} more`, rest));

  const headings = total.brotli === undefined ? ["Size"] : ["Size", "Brotli"];
  return [
    style(Style.faint, formatLine(headings, "File")),
    ...rows.map(formatRow),
    style(Style.bold, formatRow(total)),
    "",
  ].join("\n");
}

function measureFiles(out: string): Row[] {
  const { folder, manifest } = openDump(out);
  return Object.entries(manifest.files).map(([url, { size, encodings }]) => {
    const name = fileNameOf(url);
    if (!encodings) return { name, size, brotli: undefined };
    if (!encodings.includes("br")) return { name, size, brotli: size };

    const compressed = fileStatus(folder.locate(name + SUFFIXES.br));
    return { name, size, brotli: compressed?.size ?? size };
  });
}

function sumRows(name: string, rows: readonly Row[]): Row {
  const size = rows.reduce((sum, row) => sum + row.size, 0);
  if (rows[0]?.brotli === undefined) return { name, size, brotli: undefined };
  const brotli = rows.reduce((sum, row) => sum + row.brotli!, 0);
  return { name, size, brotli };
}

function formatRow({ name, size, brotli }: Row): string {
  const sizes = brotli === undefined ? [size] : [size, brotli];
  return formatLine(sizes.map((bytes) => formatSize(bytes)), name);
}

function formatLine(cells: readonly string[], name: string): string {
  const columns = cells.map((cell) => cell.padStart(COLUMN_WIDTH)).join("");
  return `${columns}  ${name.replace(CONTROL_CHARACTER, "?")}`;
}
