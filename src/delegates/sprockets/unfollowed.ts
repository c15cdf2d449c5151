// Warns of the Sprockets directives that are not followed, and helpers not run.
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
import { type Comment, headerLineComments, type Kind } from "./header.ts";
import { HELPER_NAMES } from "./helpers.ts";

const SET_OPTION = 'Set the option "sprockets: true"';

const IN_IMPORTED_FILE = {
  reason:
    "This directive is not followed, as its file is imported into another",
  fix:
    'Load the file with "require", or write @import in place of the directive',
};

/** Without the `sprockets` option, warns of a file's first directive or helper. */
export function warnOfDisabledSprockets(
  context: ScanContext,
  kind: Kind,
): void {
  // Users cannot fix a package.
  const directive = allDirectivesOf(context, kind).find((directive) =>
    !misuseOf(directive) && !packageOf(directive.place.path)
  );
  if (!directive) {
    if (kind === "stylesheet") warnOfHelper(context);
    return;
  }

  context.warn(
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
export function warnOfHelper(context: ScanContext): void {
  const helper = findHelper(context);
  if (!helper) return;

  const fix = fixForHelper(context, helper.place.path);
  context.warn(
    new AssetError(
      `${helper.name}() is a helper of Sprockets, and browsers do not know it`,
      {
        ...helper.place,
        fix: `${fix}; or write url()`,
      },
    ),
  );
}

/** What makes Sass run a helper that the file at `path` calls. */
function fixForHelper({ options }: ScanContext, path: string): string {
  const isSass = /\.s[ac]ss$/i.test(path);
  if (options.sprockets) {
    return isSass
      ? "Put the call in #{…}, so that Sass runs it here"
      : "Give the file the extension .scss, as only Sass runs helpers";
  }
  return isSass
    ? SET_OPTION
    : `${SET_OPTION}, and give the file the extension .scss`;
}

/** Warns of each of `comments` that holds a directive from an inlined file's header. */
export function warnOfInlinedDirectives(
  context: ScanContext,
  comments: readonly Range[],
): void {
  for (const range of comments) {
    const comment: Comment = { ...range, delimiters: ["/*", "*/"] };
    if (!directivesIn(context.text, comment).some(joinsFiles)) continue;

    const { original, line = 0 } = context.code.locate(comment.start) ?? {};
    if (!original?.text || original.path === context.path) continue;

    // It only counts as a directive if it is in the header of its own file.
    const code = originalCode(original.path, original.text);
    const written = directivesOf(code.text, "stylesheet")
      .filter(joinsFiles)
      .map(({ start }) => code.locate(start)!)
      .find((position) => position.line >= line);
    if (!written) continue;

    const { reason, fix } = IN_IMPORTED_FILE;
    context.warn(
      new AssetError(reason, { ...placeOf(written, original.path), fix }),
    );
  }
}

/** Warns of a directive in the `//` comments of a file that Sass loads, and drops. */
export function warnOfDroppedDirective(
  { warn }: StepContext<unknown>,
  { path, text }: { path: string; text: string },
): void {
  const directive = headerLineComments(text)
    .flatMap((comment) => directivesIn(text, comment))
    .filter(joinsFiles)
    .find(({ name }) => name !== "require_self");
  if (!directive) return;

  const place = placeOf(originalCode(path, text).locate(directive.start), path);
  warn(IN_IMPORTED_FILE.reason, { ...place, fix: IN_IMPORTED_FILE.fix });
}

function findHelper(
  context: ScanContext,
): { name: string; place: Place } | undefined {
  const tokens = new CssTokenizer(context.text);
  for (tokens.next(); !tokens.is("end"); tokens.next()) {
    // Within `url(`, a call makes a bad URL.
    if (!tokens.is("function") && !tokens.is("bad")) continue;
    const name = tokens.value.replaceAll("_", "-");
    if (HELPER_NAMES.includes(name)) {
      return { name: tokens.value, place: context.locate(tokens.start) };
    }
  }
  return undefined;
}
