// Sections: the further assets that one file holds, such as a component's styles.
import { AssetNotFoundError } from "../../../errors.ts";
import { splitSection } from "../../../sources/paths.ts";
import { type Code, joinCode } from "../../../text/code.ts";
import type { Step } from "../../interface/mod.ts";
import type { Job } from "../../jobs/job.ts";
import { moduleAt } from "../../jobs/probes.ts";

/** The logical path of the file that `path` is a section of, if it is one. */
export function hostOfSection(job: Job, path: string): string | undefined {
  if (!splitSection(path)) return undefined;
  if (job.trace.run.plugins?.virtual.has(path)) return undefined;
  return job.askCatalog((catalog) => catalog.hostOf(path));
}

/** The text of the section that `job` builds. It shares the errors of `host`. */
export async function readSection(
  job: Job,
  host: string,
): Promise<{ file: string; code: Code }> {
  const { name } = splitSection(job.path)!;
  const { file, sections, findings } = await job.trace.ask(moduleAt, host);
  for (const read of findings.filesRead) job.findings.filesRead.add(read);
  for (const warning of findings.warnings) job.warn(warning);
  if (Object.hasOwn(sections, name)) return { file, code: sections[name]! };

  if (findings.errors.size === 0) {
    throw new AssetNotFoundError(`The file has no section "${name}"`, {
      path: host,
      fix: "Correct the path that names it, or the file's delegate",
    });
  }
  for (const error of findings.errors) job.report(error);
  return { file, code: joinCode([]) };
}

/** The `section` steps of the files that hold the asset of `job`. */
export function stepsOfHosts(job: Job): Step<unknown>[] {
  const steps: Step<unknown>[] = [];
  let host = hostOfSection(job, job.path);
  for (; host !== undefined; host = hostOfSection(job, host)) {
    const { section } = job.languageOf(host);
    if (section) steps.push(section);
  }
  return steps;
}
