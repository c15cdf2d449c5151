// Stage 4: links a module with its imports. The asset is what comes of that.
import { createAsset } from "../../../assets/asset.ts";
import { createBody } from "../../../assets/body.ts";
import { loadingOf, PLAIN_LOADING } from "../../../assets/loading.ts";
import { DuplicateAssetError } from "../../../errors.ts";
import { endLine, type Part } from "../../../text/code.ts";
import type {
  Bundle,
  FinishedBundle,
  LinkContext,
} from "../../interface/mod.ts";
import type { ScriptBundle } from "../../interface/script_bundle.ts";
import {
  countFindings,
  type FinalFindings,
  finalFindings,
} from "../../jobs/findings.ts";
import { isEntryAt, moduleAt, namesakeOf } from "../../jobs/probes.ts";
import type { Trace } from "../../memo/trace.ts";
import type { AssetVersion, BuiltAsset, BuiltModule } from "../../results.ts";
import type { Run } from "../../run.ts";
import { moduleImporting } from "../2_compile/module.ts";
import { LinkJob } from "./link_job.ts";

/** What an asset is built with, beside its module. */
export interface AssetOptions {
  /**
   * The asset as the last run built it. A function, or on Bun each version would
   * keep the one before it alive.
   */
  previous(): BuiltAsset | undefined;
  /** For an asset with no file: the logical paths that it imports. */
  readonly joined?: readonly string[] | undefined;
}

/** Links and finishes the asset at `path`. If that fails, it keeps its last good version. */
export async function buildAsset(
  path: string,
  trace: Trace<Run>,
  { previous, joined }: AssetOptions,
): Promise<BuiltAsset> {
  const memory = previous()?.memory ?? {};
  const entry = joined
    ? moduleImporting(path, joined)
    : await trace.ask(moduleAt, path);
  const job = new LinkJob(entry, trace, memory);
  const { findings, language } = job;
  if (!language.link?.loadsModules) await job.loadImports();

  let version: AssetVersion | undefined;
  try {
    if (findings.errors.size === 0) version = await buildVersion(job);
  } catch (thrown) {
    job.reportThrown(thrown);
  }
  if (findings.errors.size > 0) trace.expire();

  const lastGood = version ?? previous()?.lastGood;
  const asset = createAsset(lastGood?.body, {
    path,
    pathUnversioned: job.urlOf(path),
    contentType: language.contentType,
    isEntry: trace.ask(isEntryAt, path),
    errors: [...findings.errors],
  });
  return {
    asset,
    ...lastGood?.loading ?? PLAIN_LOADING,
    joined,
    lastGood,
    memory,
    findings: version?.findings ?? finalFindings(findings),
  };
}

/** Runs the `link` hook, and finishes its bundle. Gives nothing after an error. */
async function buildVersion(job: LinkJob): Promise<AssetVersion | undefined> {
  const { path, language } = job;
  checkNameIsFree(job);

  const link = language.link ?? concatenate;
  const bundle: ScriptBundle | FinishedBundle = await link(job);
  if (job.findings.errors.size > 0) return undefined;
  if ("body" in bundle) return versionFromGroup(job, bundle);

  const body = job.entry.isBinary
    ? await createBody(job.entry.fileBytes!, job.naming(path))
    : await job.finish(bundle, path, job.naming(path));
  const fromGroup = (bundle.companions ?? [])
    .flatMap((file) => [file.body, ...file.companions()]);
  return {
    body,
    loading: loadingOf(bundle),
    companions: job.companions.concat(fromGroup),
    // A hot update would lack what `finalize` does to the whole bundle.
    hot: language.finalize ? undefined : bundle.hot,
    islands: bundle.islands,
    moduleCount: job.modules.size,
    inputs: bundle.inputs ?? inputsOf([...job.modules.values()]),
    findings: findingsOf(job),
  };
}

function versionFromGroup(job: LinkJob, bundle: FinishedBundle): AssetVersion {
  const { body, inputs } = bundle;
  return {
    body,
    loading: loadingOf(bundle),
    companions: bundle.companions(),
    moduleCount: 1,
    inputs: () => inputs,
    findings: findingsOf(job),
  };
}

/** Many assets find nothing beyond their own module, and share its findings. */
function findingsOf({ entry, modules, findings }: LinkJob): FinalFindings {
  const isSame = modules.get(entry.path) === entry &&
    countFindings(findings) === countFindings(entry.findings);
  return isSame ? entry.findings : finalFindings(findings);
}

function checkNameIsFree({ path, trace }: LinkJob): void {
  const namesake = trace.askPerEpoch(namesakeOf, path);
  if (namesake === undefined) return;
  throw new DuplicateAssetError(
    `It would be served under the same name as "${namesake}"`,
    { path, fix: 'Rename one, or list one in the "exclude" option' },
  );
}

/** The default `link` hook: the imports go first, each on lines of its own. */
function concatenate({ entry, modules }: LinkContext): Bundle {
  const parts = [...modules.values()].flatMap(({ path, code }): Part[] =>
    path === entry.path ? [code] : [code, endLine(code)]
  );
  return { parts };
}

function inputsOf(modules: readonly BuiltModule[]): AssetVersion["inputs"] {
  return () =>
    modules.map(({ path, isBinary, fileBytes, code, imports }) => ({
      path,
      size: isBinary ? fileBytes!.length : code.text.length,
      imports,
    }));
}
