// Records and replays Rolldown's calls of our hooks. The hooks are its only
// input, so a stored bundle is valid for as long as they give the same answers.
import { hashText } from "../../../../assets/fingerprints.ts";
import type { Plugin, PluginContext } from "../../bundler/plugin.ts";

/** The arguments of a call of `load` or of `resolveId`. */
type Call =
  | readonly [id: string]
  | readonly [importer: string, specifier: string, kind: string];

/** What Rolldown asked in one run. */
export interface Transcript {
  readonly calls: readonly Call[];
  /** A hash of all the answers. */
  readonly digest: string;
  /** What Rolldown said that modules import, where it was asked. */
  readonly importedIds: Readonly<Record<string, string[]>>;
}

/** Records the calls of a plugin's hooks, and their answers. */
export class Recorder {
  /** The plugin to give to Rolldown in place of the one that is recorded. */
  readonly plugin: Plugin;
  readonly #calls: Call[] = [];
  readonly #answers: unknown[] = [];
  readonly #importedIds: Record<string, string[]> = {};

  constructor(inner: Plugin) {
    const importedIds = this.#importedIds;
    const record = <Answer>(call: Call, answer: Answer): Answer => {
      this.#calls.push(call);
      this.#answers.push(answer);
      return answer;
    };
    this.plugin = {
      ...inner,
      resolveId: (specifier, importer, { kind }) =>
        record(
          [importer, specifier, kind],
          inner.resolveId(specifier, importer, { kind }),
        ),
      load(id) {
        return record([id], inner.load.call(this, id));
      },
      buildEnd() {
        inner.buildEnd.call({
          getModuleInfo: (id) => {
            importedIds[id] ??= this.getModuleInfo(id)?.importedIds ?? [];
            return { importedIds: importedIds[id] };
          },
        });
      },
    };
  }

  /** The transcript, once the run has ended. */
  async finish(): Promise<Transcript> {
    return {
      calls: this.#calls,
      digest: await digestOf(await Promise.all(this.#answers)),
      importedIds: this.#importedIds,
    };
  }
}

/** Repeats a transcript's calls on `plugin`; `true` if the answers are the same. */
export async function replay(
  plugin: Plugin,
  { calls, digest, importedIds }: Transcript,
): Promise<boolean> {
  const context = { emitFile: () => "" } as unknown as PluginContext;
  const answers = [];
  for (const [id, specifier, kind] of calls) {
    const answer = specifier === undefined
      ? plugin.load.call(context, id)
      : plugin.resolveId(specifier, id, { kind: kind! });
    answers.push(await answer);
  }
  if (await digestOf(answers) !== digest) return false;

  plugin.buildEnd.call({
    getModuleInfo: (id) => ({ importedIds: importedIds[id] ?? [] }),
  });
  return true;
}

function digestOf(answers: readonly unknown[]): Promise<string> {
  const texts = answers.map((answer) => Object.values(answer ?? {}).join("\0"));
  return hashText(texts.join("\0\0"));
}
