// Warnings of directives and helpers that stay as they are.
import { AssetError, type Place, placeOf } from "../../errors.ts";
import type { ScanContext, StepContext } from "../../pipeline/interface/mod.ts";
import { packageOf } from "../../sources/paths.ts";
import { originalCode, type Range } from "../../text/code.ts";
import { CssTokenizer } from "../css/tokenizer.ts";
import {
  directivesIn,
  directivesOf,
  joinsFiles,
  misuseOf,
} from "./directives.ts";
import { allDirectivesOf } from "./follow.ts";
import { headerOf, type Kind } from "./header.ts";
import { HELPER_NAMES } from "./helpers.ts";

const SET_OPTION = 'Set the option "sprockets: true"';

const IN_IMPORTED_FILE = {
  reason:
    "This directive is not followed, as its file is imported into another",
  fix:
    'Load the file with "require", or write @import in place of the directive',
};

/** Without the option: one warning, at the first directive or helper of a file. */
export function warnOfOption(source: ScanContext, kind: Kind): void {
  // What a package holds is not for its users to mend.
  const directive = allDirectivesOf(source, kind)
    .find((each) => !misuseOf(each) && !packageOf(each.place.path));
  if (!directive) {
    return kind === "stylesheet" ? warnOfHelper(source) : undefined;
  }
  source.warn(
    new AssetError(
      `"${directive.name}" is a directive of Sprockets, and is not followed`,
      {
        ...directive.place,
        fix: `${SET_OPTION}, or remove the directive`,
      },
    ),
  );
}

/** Warns of the first helper in a stylesheet that Sass has not replaced. */
export function warnOfHelper(source: ScanContext): void {
  const helper = findHelper(source);
  if (!helper) return;

  const isSass = /\.s[ac]ss$/i.test(helper.place.path);
  const fix = source.options.sprockets
    ? isSass
      ? "Put the call in #{…}, so that Sass runs it here"
      : "Give the file the extension .scss, as only Sass runs helpers"
    : isSass
    ? SET_OPTION
    : `${SET_OPTION}, and give the file the extension .scss`;
  source.warn(
    new AssetError(
      `${helper.name}() is a helper of Sprockets, and browsers do not know it`,
      {
        ...helper.place,
        fix: `${fix}; or write url()`,
      },
    ),
  );
}

/** Warns of a directive among the `comments` that an inlined file opens with. */
export function warnOfInlined(
  source: ScanContext,
  comments: readonly Range[],
): void {
  for (const comment of comments) {
    const directive = directivesIn(source.text, {
      ...comment,
      marks: ["/*", "*/"],
    }).find(joinsFiles);
    const { original, line = 0 } =
      directive && source.code.locate(comment.start) || {};
    if (!original?.text || original.path === source.path) continue;

    const code = originalCode(original.path, original.text);
    const written = directivesOf(code.text, "stylesheet").filter(joinsFiles)
      .map(({ start }) => code.locate(start)!)
      .find((position) => position.line >= line);
    if (!written) continue;
    const { reason, fix } = IN_IMPORTED_FILE;
    source.warn(
      new AssetError(reason, { ...placeOf(written, original.path), fix }),
    );
  }
}

/** The same for the `//` comments of a file that Sass loaded, which it drops. */
export function warnOfDropped(
  { warn }: StepContext<unknown>,
  { path, text }: { path: string; text: string },
): void {
  const directive = headerOf(text, "stylesheet").filter(({ marks }) => !marks)
    .flatMap((comment) => directivesIn(text, comment))
    .find((each) => joinsFiles(each) && each.name !== "require_self");
  if (!directive) return;
  const place = placeOf(originalCode(path, text).locate(directive.start), path);
  warn(IN_IMPORTED_FILE.reason, { ...place, fix: IN_IMPORTED_FILE.fix });
}

function findHelper(
  source: ScanContext,
): { name: string; place: Place } | undefined {
  const tokens = new CssTokenizer(source.text, () => {});
  for (tokens.next(); !tokens.is("end"); tokens.next()) {
    // Within `url(`, a call makes a bad URL.
    if (!tokens.is("function") && !tokens.is("bad")) continue;
    const name = tokens.value.replaceAll("_", "-");
    if (HELPER_NAMES.includes(name)) {
      return { name: tokens.value, place: source.locate(tokens.start) };
    }
  }
  return undefined;
}
