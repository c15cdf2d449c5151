import type { Build } from "../pipeline/pipeline.ts";
import type { Output } from "../pipeline/run.ts";
import { dirname } from "../platform/files.ts";

/** Up to `limit` of the files and folders that the assets at `paths` come from. */
export function inputsOf(
  { outputs }: Build,
  paths: Iterable<string>,
  limit: number,
): Set<string> {
  const inputs = new Set<string>();
  const wanted = new Set<Output | undefined>();
  for (const path of paths) wanted.add(outputs.get(path));
  for (const output of wanted) {
    if (!output) continue;
    for (const input of output.findings.inputs) {
      if (inputs.size >= limit) return inputs;
      inputs.add(input).add(dirname(input));
    }
    for (const other of output.findings.embedded) wanted.add(other);
    for (const { path } of output.imports) wanted.add(outputs.get(path));
  }
  return inputs;
}
