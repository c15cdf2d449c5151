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

/** Shows `label` and the time so far, if `work` takes over a second. */
export async function withProgress<T>(
  terminal: Terminal,
  label: string,
  work: Promise<T>,
): Promise<T> {
  const start = performance.now();
  const erase = terminal.isInteractive ? "\r\x1b[K" : "";
  let due = 1;
  const stop = repeat(() => {
    const seconds = Math.floor((performance.now() - start) / 1000);
    if (seconds < due) return;
    // A log gets fewer lines the longer it takes.
    due = erase ? seconds + 1 : seconds * 2;
    terminal.write(`${erase}${label}… ${seconds} s${erase ? "" : "\n"}`);
  }, 100);
  try {
    return await work;
  } finally {
    stop();
    if (due > 1) terminal.write(erase);
  }
}

/** A table of the files that the dump in `out` serves, largest first. */
export function sizeTable({ style }: Terminal, out: string): string {
  const { folder, manifest } = openDump(out);
  const files = Object.entries(manifest.files).map(
    ([url, { size, encodings }]) => {
      const name = fileNameOf(url);
      const sibling = encodings?.includes("br") &&
        fileStatus(folder.locate(name + SUFFIXES.br));
      return {
        name,
        size,
        brotli: encodings && (sibling ? sibling.size : size),
      };
    },
  ).sort((a, b) => b.size - a.size);
  const total = (name: string, some: typeof files) => ({
    name,
    size: some.reduce((sum, { size }) => sum + size, 0),
    brotli: some[0]?.brotli === undefined
      ? undefined
      : some.reduce((sum, { brotli }) => sum + brotli!, 0),
  });
  const rest = files.slice(MAX_ROWS);
  const all = total(
    `${files.length} file${files.length === 1 ? "" : "s"} in ${out}`,
    files,
  );
  const line = (cells: readonly (string | undefined)[], name: string): string =>
    `${cells.map((cell) => cell?.padStart(10)).join("")}  ${
      name.replace(/\p{Cc}/gu, "?")
    }`;
  const row = ({ name, size, brotli }: typeof all): string =>
    line(
      [formatSize(size), brotli === undefined ? brotli : formatSize(brotli)],
      name,
    );
  return [
    style(
      Style.faint,
      line(["Size", all.brotli === undefined ? undefined : "Brotli"], "File"),
    ),
    ...files.slice(0, MAX_ROWS).map(row),
    ...rest.length > 0 ? [row(total(`and ${rest.length} more`, rest))] : [],
    style(Style.bold, row(all)),
    "",
  ].join("\n");
}
