// Directives and helpers in stylesheets: what the scan and the cascade need.
import type {
  LinkContext,
  Module,
  ScanContext,
} from "../../pipeline/interface/mod.ts";
import { joinCode } from "../../text/code.ts";
import { NO_CONDITIONS } from "../css/outline.ts";
import { parseStylesheet } from "../css/parse.ts";
import { sheetOf } from "../css/scan.ts";
import { followDirectives } from "./follow.ts";
import { resolveMarks } from "./helpers.ts";
import { warnOfLeftovers } from "./leftovers.ts";
import { joinOrder, type Requirements } from "./order.ts";
import { warnOfHelper, warnOfInlined, warnOfOption } from "./unfollowed.ts";

/** Follows directives and resolves helpers; without the option, warns of them. */
export async function prepareStylesheet(
  source: ScanContext,
): Promise<Requirements | undefined> {
  if (!source.options.sprockets) return void warnOfOption(source, "stylesheet");

  const { requirements } = await followDirectives(source, "stylesheet");
  const { required = [], stubbed = [] } = requirements ?? {};
  for (const { path } of [...required, ...stubbed]) {
    source.import(path, 0, path);
  }

  const { comments, urls, imports } = parseStylesheet(source.text);
  warnOfInlined(source, comments);
  warnOfHelper(source);
  warnOfLeftovers(source);
  await resolveMarks(
    source,
    new Set(
      [...urls, ...imports.map(({ url }) => url)].map(({ start }) => start),
    ),
  );
  return requirements;
}

/** A stylesheet with no rules, which imports the files that `module` joins. */
export async function joinedSheet(
  { modules }: LinkContext,
  module: Module,
): Promise<Module> {
  const paths = await joinOrder(module.path, {
    stubbed: sheetOf(module).requirements!.stubbed,
    needsOf: (path) => sheetOf(modules.get(path)!).requirements?.required ?? [],
  });
  const empty = {
    path: `${module.path}\0joined`,
    code: joinCode([]),
    imports: [],
    absorbed: [],
    facts: undefined,
  };
  const imports = paths.map((path) => ({
    path,
    conditions: NO_CONDITIONS,
    isRequired: true,
  }));
  return { ...empty, facts: { ...sheetOf(empty), imports } };
}
