// Runs a delegate's pattern rules.
import { AssetError } from "../../../errors.ts";
import { resolveUrl } from "../../../sources/paths.ts";
import { DEFAULT_FIX } from "../../interface/hook_context.ts";
import type {
  ImportRule,
  ParseRule,
  ReferenceRule,
  Replacement,
  RuleContext,
} from "../../interface/mod.ts";
import type { Language } from "../../registry/language.ts";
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
  job: ScanJob,
  language: Language,
  data: object,
): Promise<void> {
  async function apply<Rule extends { pattern: RegExp }>(
    rule: Rule | undefined,
    handle: (job: ScanJob, rule: Rule, context: Context) => Promise<void>,
  ): Promise<void> {
    if (!rule) return;

    // Every match is wanted, with the offsets of its groups.
    const flags = `${rule.pattern.flags.replace(/[dgy]/g, "")}dg`;
    for (const match of job.text.matchAll(new RegExp(rule.pattern, flags))) {
      try {
        await handle(job, rule, {
          path: job.path,
          data,
          match,
          error(message, { offset = match.index, fix = DEFAULT_FIX } = {}) {
            throw new AssetError(message, { ...job.locate(offset), fix });
          },
        });
      } catch (thrown) {
        job.reportThrown(thrown, job.locate(match.index));
      }
    }
  }

  await apply(language.import, applyImport);
  await apply(language.reference, applyReference);
  for (const rule of Object.values(language.parse ?? {})) {
    await apply(rule, applyParse);
  }
}

async function applyImport(
  job: ScanJob,
  rule: ImportRule<unknown>,
  context: Context,
): Promise<void> {
  const { match } = context;
  const local = resolveUrl(match.groups?.path ?? "", job.path);
  const asset = local && job.import(local.path, match.index);
  if (!asset) return;
  const replacement = await rule.handler?.({ ...context, asset });
  replace(job, replacement, { range: match.indices![0]!, text: "" });
}

async function applyReference(
  job: ScanJob,
  rule: ReferenceRule<unknown>,
  context: Context,
): Promise<void> {
  const range = context.match.indices!.groups!.quoted!;
  const place = () => job.locate(range[0]);
  const reference = await job.reference(job.text.slice(...range), place, {
    canDisplace: true,
  });
  if (!reference) return;

  const { target, format, url } = reference;
  const needsAsset = rule.handler !== undefined || format === "displace";
  const built = needsAsset ? await job.build(target.path, place) : undefined;
  const replacement = built &&
    await rule.handler?.({ ...context, asset: built.asset, format });
  const text = format === "displace" ? built?.asset.text ?? "" : url;
  replace(job, replacement, { range, text });
}

async function applyParse(
  job: ScanJob,
  rule: ParseRule<unknown>,
  context: Context,
): Promise<void> {
  const range = context.match.indices![0]!;
  replace(job, await rule.handler?.(context), { range, text: "" });
}

function replace(
  job: ScanJob,
  replacement: Replacement,
  byDefault: { range: [number, number]; text: string },
): void {
  if (typeof replacement === "object" && replacement !== null) {
    const { start, end, text = byDefault.text } = replacement;
    job.replace(start, end, text);
  } else {
    job.replace(...byDefault.range, replacement ?? byDefault.text);
  }
}
