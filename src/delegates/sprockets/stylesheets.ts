// Directives and helpers in stylesheets: what the scan and the cascade need.
import type {
  LinkContext,
  Module,
  ScanContext,
} from "../../pipeline/interface/mod.ts";
import { joinCode } from "../../text/code.ts";
import { type CssOutline, NO_CONDITIONS } from "../css/outline.ts";
import { parseStylesheet } from "../css/parse.ts";
import { sheetOf } from "../css/scan.ts";
import { followDirectives } from "./follow.ts";
import { resolvePlaceholders } from "./helpers.ts";
import { warnOfLeftovers } from "./leftovers.ts";
import { joinOrder, type Requirements } from "./order.ts";
import { warnOfHelper, warnOfInlinedDirectives } from "./unfollowed.ts";

/** A stylesheet's outline, and the files that its directives require. */
export interface ParsedSheet {
  readonly outline: CssOutline;
  readonly requirements: Requirements | undefined;
}

/** Follows a stylesheet's directives, resolves its helpers, and outlines the result. */
export async function parseWithSprockets(
  context: ScanContext,
): Promise<ParsedSheet> {
  const { requirements } = await followDirectives(context, "stylesheet");
  const { required = [], stubbed = [] } = requirements ?? {};
  for (const { path } of [...required, ...stubbed]) {
    context.import(path, 0, path);
  }

  const { text } = context;
  const outline = parseStylesheet(text);
  warnOfInlinedDirectives(context, outline.comments);
  warnOfHelper(context);
  warnOfLeftovers(context);

  const urls = [...outline.urls, ...outline.imports.map(({ url }) => url)];
  await resolvePlaceholders(context, new Set(urls.map(({ start }) => start)));
  if (context.text === text) return { outline, requirements };

  // Resolved helpers changed the URLs, and moved every offset after them.
  return { outline: parseStylesheet(context.text), requirements };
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
