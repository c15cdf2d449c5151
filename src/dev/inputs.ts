import type { RunResult } from "../pipeline/pipeline.ts";
import type { BuiltAsset } from "../pipeline/results.ts";
import { dirname } from "../platform/files.ts";

/** Up to `limit` of the files and folders that the assets at `paths` come from. */
export function inputsOf(
  { assets }: RunResult,
  paths: Iterable<string>,
  limit: number,
): Set<string> {
  const inputs = new Set<string>();
  const wanted = new Set<BuiltAsset | undefined>();
  for (const path of paths) wanted.add(assets.get(path));
  for (const output of wanted) {
    if (!output) continue;
    for (const input of output.findings.filesRead) {
      if (inputs.size >= limit) return inputs;
      inputs.add(input).add(dirname(input));
    }
    for (const other of output.findings.embedded) wanted.add(other);
    for (const { path } of output.imports) wanted.add(assets.get(path));
  }
  return inputs;
}
