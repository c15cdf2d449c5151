// Rails' templates, which only Ruby can run. One that is asked for is an error.
import { AssetError, type Place } from "../errors.ts";

/** What Rails compiles to each kind of file that browsers load. */
const OUTPUTS: readonly [source: RegExp, extension: string][] = [
  [/(?:\.css)?\.s[ac]ss$/i, ".css"],
  [/(?:\.js)?\.(?:coffee|es6)$/i, ".js"],
];

/** Whether the file at `path` is an ERB template, by its name. */
export function isErb(path: string): boolean {
  return /\.erb$/i.test(path);
}

/** The path of what the ERB template at `path` gives; any other path as it is. */
export function withoutErb(path: string): string {
  return path.replace(/\.erb$/i, "");
}

/** The paths that ask for a template: `/a.scss.erb`, `/a.scss` and `/a.css`. */
export function namesOfErb(path: string): string[] {
  const result = withoutErb(path);
  const compiled = OUTPUTS.filter(([source]) => source.test(result))
    .map(([source, extension]) => result.replace(source, extension));
  const plainSass = result.replace(/\.css(?=\.s[ac]ss$)/i, "");
  return [...new Set([path, result, plainSass, ...compiled])];
}

/** Why the template at `path` cannot be used, and what to use instead. */
export function explainErb(path: string): { reason: string; fix: string } {
  const result = withoutErb(path);
  return {
    reason: `Cannot use "${path}": ERB is not run`,
    fix: `Save it as "${result}" without its <% %> tags: ${adviceFor(result)}`,
  };
}

/** The warning for a template that a wildcard covers, and that may be a server's view. */
export function passedOver(path: string, place: Place): AssetError {
  return new AssetError(`Passed over "${path}": ERB is not run`, {
    ...place,
    fix: `${
      explainErb(path).fix
    }. If it is no asset, list it in the "exclude" option`,
  });
}

function adviceFor(path: string): string {
  if (/\.(?:css|s[ac]ss)$/i.test(path)) {
    return 'a plain url("/logo.png") gets its fingerprint, as asset_path gave it';
  }
  if (/\.(?:m?js|coffee|es6)$/i.test(path)) {
    return 'take constants from the "define" option; for an asset, write its plain URL, or have the page pass in that of assetPath()';
  }
  return "plain URLs of assets get their fingerprints; leave what else it computes to the server";
}
