// Shows a run's problems, and keeps a long list of warnings worth reading.
import { groupBy } from "./collections.ts";
import type { AssetError } from "./errors.ts";

/** No more than this many warnings are shown in full. */
const MAX_SHOWN = 9;
const MAX_OF_A_KIND = 3;

/** Shows `warnings` in the terminal, folded. */
export function logWarnings(warnings: readonly AssetError[]): void {
  for (const message of foldWarnings(warnings)) {
    console.warn("%s", `Darkroom: warning: ${message}`);
  }
}

/** Shows `errors` in the terminal. */
export function logErrors(errors: readonly AssetError[]): void {
  for (const { message } of errors) {
    console.error("%s", `Darkroom: error: ${message}`);
  }
}

/**
 * The messages of the first few warnings of each kind, and a count of the rest.
 * Rare kinds come first: a slip is made once, and a vendor's habit everywhere.
 */
export function foldWarnings(warnings: readonly AssetError[]): string[] {
  const kinds = [...groupBy(warnings, kindOf).values()]
    .sort((a, b) => a.length - b.length);
  const share = Math.max(1, Math.floor(MAX_SHOWN / kinds.length));

  const messages = kinds.slice(0, MAX_SHOWN).flatMap((kind) => {
    const shown = kind.slice(0, Math.min(share, MAX_OF_A_KIND))
      .map(({ message }) => message);
    const rest = kind.slice(shown.length);
    // A count in place of one warning would save nothing.
    if (rest.length < 2) return kind.map(({ message }) => message);
    const count = `${rest.length} more like it, in ${listFiles(rest)}`;
    return [...shown.slice(0, -1), `${shown.at(-1)}\n  And ${count}`];
  });

  const others = kinds.slice(MAX_SHOWN).flat();
  return others.length === 0 ? messages : [
    ...messages,
    `And ${others.length} more of other kinds, in ${listFiles(others)}`,
  ];
}

/** A warning's reason without the names, paths and numbers in it. */
function kindOf({ reason }: AssetError): string {
  return reason.split("\n")[0]!
    .replace(/"[^"]*"|\$?[\w.-]+\([^)]*\)|\$[\w-]+|\d+/g, "…");
}

function listFiles(warnings: readonly AssetError[]): string {
  const paths = [...new Set(warnings.map(({ path }) => path))];
  return paths.length <= 3
    ? paths.join(", ")
    : `${paths.slice(0, 2).join(", ")} and ${paths.length - 2} other files`;
}
