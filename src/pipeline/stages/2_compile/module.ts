// Stage 2: takes one source through its delegate's hooks, and makes a module.
import type { BuildOptions } from "../../../options.ts";
import { joinCode } from "../../../text/code.ts";
import { finalFindings, noFindings } from "../../jobs/findings.ts";
import { Job, type JobOptions } from "../../jobs/job.ts";
import type { Trace } from "../../memo/trace.ts";
import type { BuiltModule } from "../../results.ts";
import type { Run } from "../../run.ts";
import { loadSource, type Source } from "../1_read/source.ts";
import { Compilation } from "./compilation.ts";

/** Which variant of a file's module to build. */
export interface ModuleOptions extends JobOptions {
  /** Whether to stop before the `transforms` of the language that it ends in. */
  readonly onlyCompiles?: boolean;
}

/** Reads, compiles and scans the file at `path`. An error goes into its findings. */
export async function buildModule(
  path: string,
  trace: Trace<Run>,
  { options = trace.run.options, isSurvey, onlyCompiles = false }:
    ModuleOptions = {},
): Promise<BuiltModule> {
  const scope = watchScope(options);
  const job = new Job(path, trace, noFindings(), {
    options: scope.options,
    isSurvey,
  });
  const language = job.languageOf(path);

  let source: Source = { file: "" };
  let compilation: Compilation | undefined;
  try {
    source = await loadSource(job);
    if (source.code) {
      compilation = new Compilation(job, source.file, source.code);
      await compilation.run(language, { onlyCompiles });
      trace.run.compiledCode.push(source.code, compilation.code);
    }
  } catch (thrown) {
    job.reportThrown(thrown);
  }

  const { code, facts, imports, absorbed, sections, data } = compilation ??
    moduleImporting(path, []);
  return {
    path,
    file: source.file,
    fileBytes: source.bytes,
    isBinary: source.bytes !== undefined && !source.code,
    code,
    facts,
    imports,
    absorbed,
    sections,
    data,
    dependsOnScope: scope.wasRead && language.contentType === "text/javascript",
    findings: finalFindings(job.findings),
  };
}

/** A module with no file, which only imports others. */
export function moduleImporting(
  path: string,
  imports: readonly string[],
): BuiltModule {
  return {
    path,
    file: "",
    fileBytes: undefined,
    isBinary: false,
    code: joinCode([]),
    facts: undefined,
    imports,
    absorbed: [],
    sections: {},
    data: {},
    dependsOnScope: false,
    findings: finalFindings(noFindings()),
  };
}

/** A copy of `options` that notices when a hook reads one that tells the scope. */
function watchScope(
  options: BuildOptions,
): { options: BuildOptions; wasRead: boolean } {
  const watch = { options, wasRead: false };
  watch.options = new Proxy(options, {
    get(target, name: keyof BuildOptions) {
      if (name === "sharesScope" || name === "javascript") watch.wasRead = true;
      return target[name];
    },
  });
  return watch;
}
