// Rails' ERB templates, which only Ruby can run. Asking for one is an error.
import { AssetError, type Place } from "../errors.ts";

/**
 * The two kinds of file that Rails apps compile, each with its served extension.
 * Sprockets compiles those in `bySprockets` itself, and gems add those in `byGems`.
 */
const LANGUAGES = [
  {
    extension: ".js",
    bySprockets: /(?:\.js)?\.(?:coffee|es6)$/i,
    byGems:
      /\.(?:litcoffee|cjsx|eco|ejs|hbs|handlebars|hamlc|mustache|jst\.\w+)$/i,
  },
  {
    extension: ".css",
    bySprockets: /(?:\.css)?\.s[ac]ss$/i,
    byGems: /\.(?:less|styl)$/i,
  },
] as const;

/** `.js` or `.css`, if Rails would serve the file at `path` as a script or stylesheet. */
export function railsExtensionOf(path: string): ".js" | ".css" | undefined {
  const name = withoutErb(path);
  const language = LANGUAGES.find(({ extension, bySprockets, byGems }) =>
    name.toLowerCase().endsWith(extension) || bySprockets.test(name) ||
    byGems.test(name)
  );
  return language?.extension;
}

/** Whether the file at `path` is an ERB template, by its name. */
export function isErb(path: string): boolean {
  return /\.erb$/i.test(path);
}

/** `path` without its `.erb`, if it has that extension. */
export function withoutErb(path: string): string {
  return path.replace(/\.erb$/i, "");
}

/** The paths that ask for a template: `/a.scss.erb`, `/a.scss` and `/a.css`. */
export function namesOfErb(path: string): string[] {
  const result = withoutErb(path);
  const compiled = LANGUAGES
    .filter(({ bySprockets }) => bySprockets.test(result))
    .map(({ bySprockets, extension }) =>
      result.replace(bySprockets, extension)
    );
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
  const { fix } = explainErb(path);
  return new AssetError(`Passed over "${path}": ERB is not run`, {
    ...place,
    fix: `${fix}. If it is no asset, list it in the "exclude" option`,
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
