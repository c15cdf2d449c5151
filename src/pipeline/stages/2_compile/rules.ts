import { AssetError } from "../../../errors.ts";
import { resolveUrl } from "../../../sources/paths.ts";
import type {
  ImportRule,
  ParseRule,
  ReferenceRule,
  Replacement,
  RuleContext,
} from "../../interface/mod.ts";
import type { Language } from "../../registry/registry.ts";
import type { ScanJob } from "./scan_job.ts";

type Context = RuleContext<unknown>;

/** Whether `language` has any pattern rule. */
export function hasRules(
  { import: imports, reference, parse = {} }: Language,
): boolean {
  return Boolean(imports ?? reference ?? Object.keys(parse).length);
}

/** Runs the pattern rules of `language`: imports, references, then the rest. */
export async function applyRules(
  source: ScanJob,
  language: Language,
  data: object,
): Promise<void> {
  async function apply<Rule extends { pattern: RegExp }>(
    rule: Rule | undefined,
    act: (source: ScanJob, rule: Rule, context: Context) => Promise<void>,
  ): Promise<void> {
    if (!rule) return;
    const flags = `${rule.pattern.flags.replace(/[dgy]/g, "")}dg`;
    for (const match of source.text.matchAll(new RegExp(rule.pattern, flags))) {
      try {
        await act(source, rule, {
          path: source.path,
          data,
          match,
          error(message, { offset = match.index, fix = DEFAULT_FIX } = {}) {
            throw new AssetError(message, { ...source.locate(offset), fix });
          },
        });
      } catch (thrown) {
        source.reportThrown(thrown, source.locate(match.index));
      }
    }
  }

  await apply(language.import, applyImport);
  await apply(language.reference, applyReference);
  for (const rule of Object.values(language.parse ?? {})) {
    await apply(rule, applyParse);
  }
}

/** The fix of an error that a delegate reports without one. */
export const DEFAULT_FIX = "Its delegate gave this message, and no advice";

async function applyImport(
  source: ScanJob,
  rule: ImportRule<unknown>,
  context: Context,
): Promise<void> {
  const { match } = context;
  const local = resolveUrl(match.groups?.path ?? "", source.path);
  const asset = local && source.import(local.path, match.index);
  if (!asset) return;
  const replacement = await rule.handler?.({ ...context, asset });
  replace(source, replacement, { range: match.indices![0]!, text: "" });
}

async function applyReference(
  source: ScanJob,
  rule: ReferenceRule<unknown>,
  context: Context,
): Promise<void> {
  const range = context.match.indices!.groups!.quoted!;
  const place = () => source.locate(range[0]);
  const reference = await source.reference(source.text.slice(...range), place, {
    canDisplace: true,
  });
  if (!reference) return;
  const { target, format, url } = reference;
  const needsAsset = rule.handler !== undefined || format === "displace";
  const built = needsAsset ? await source.build(target.path, place) : undefined;
  const replacement = built &&
    await rule.handler?.({ ...context, asset: built.asset, format });
  const text = format === "displace" ? built?.asset.text ?? "" : url;
  replace(source, replacement, { range, text });
}

async function applyParse(
  source: ScanJob,
  rule: ParseRule<unknown>,
  context: Context,
): Promise<void> {
  const range = context.match.indices![0]!;
  replace(source, await rule.handler?.(context), { range, text: "" });
}

function replace(
  source: ScanJob,
  replacement: Replacement,
  byDefault: { range: [number, number]; text: string },
): void {
  if (typeof replacement === "object" && replacement !== null) {
    const { start, end, text = byDefault.text } = replacement;
    source.replace(start, end, text);
  } else source.replace(...byDefault.range, replacement ?? byDefault.text);
}
