// The `targets` option.
import { type Check, listOf } from "./arguments.ts";

const BROWSER =
  /^(?:chrome|edge|firefox|ios|opera|safari) ?\d+(?:\.\d+){0,2}$/i;
/** The editions that Rolldown knows. */
const EDITION = /^es20(?:1[5-9]|2[0-6])$/i;

/** Allows the browsers and editions that can be lowered for. */
export const TARGETS: Check = [
  'a browser and version such as "safari15.4", "es2015" to "es2026", or an array of them',
  (value) =>
    listOf(value).every((each) =>
      typeof each === "string" && (BROWSER.test(each) || EDITION.test(each))
    ),
];

/** The oldest version of each browser, in lower case and with no space. */
export function oldestTargets(given: readonly string[]): string[] {
  const oldest = new Map<string, string>();
  for (const each of given) {
    const target = each.toLowerCase().replace(" ", "");
    const name = target.replace(/[\d.]+/, "");
    const other = oldest.get(name);
    if (other === undefined || isOlder(target, other)) oldest.set(name, target);
  }
  return [...oldest.values()];
}

function isOlder(target: string, other: string): boolean {
  const [own, others] = [versionNumbers(target), versionNumbers(other)];
  const differences = [0, 1, 2].map((i) => (own[i] ?? 0) - (others[i] ?? 0));
  return (differences.find(Boolean) ?? 0) < 0;
}

function versionNumbers(target: string): number[] {
  return target.match(/\d+/g)!.map(Number);
}
