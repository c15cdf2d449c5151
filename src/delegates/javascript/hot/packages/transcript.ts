// Rolldown learns all that it knows from our hooks. So its output holds for as
// long as they give the same answers, which asking them again finds out.
import { hashText } from "../../../../assets/fingerprints.ts";
import type { Plugin, PluginContext } from "../../bundler/plugin.ts";

type Call =
  | readonly [id: string]
  | readonly [importer: string, specifier: string, kind: string];

/** What Rolldown asked in one run. */
export interface Transcript {
  readonly calls: readonly Call[];
  /** Stands for all the answers. */
  readonly digest: string;
  /** What Rolldown said that modules import, where it was asked. */
  readonly importedIds: Readonly<Record<string, string[]>>;
}

/** Writes down what a plugin is asked. */
export class Recorder {
  /** To be given to Rolldown in place of that plugin. */
  readonly plugin: Plugin;
  readonly #calls: Call[] = [];
  readonly #answers: unknown[] = [];
  readonly #importedIds: Record<string, string[]> = {};

  constructor(inner: Plugin) {
    const importedIds = this.#importedIds;
    const note = <Answer>(call: Call, answer: Answer): Answer => {
      this.#calls.push(call);
      this.#answers.push(answer);
      return answer;
    };
    this.plugin = {
      ...inner,
      resolveId: (specifier, importer, { kind }) =>
        note(
          [importer, specifier, kind],
          inner.resolveId(specifier, importer, { kind }),
        ),
      load(id) {
        return note([id], inner.load.call(this, id));
      },
      buildEnd() {
        inner.buildEnd.call({
          getModuleInfo: (id) => ({
            importedIds: importedIds[id] ??=
              this.getModuleInfo(id)?.importedIds ?? [],
          }),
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

/** Asks `plugin` all that a transcript has; `true` if the answers are the same. */
export async function replay(
  plugin: Plugin,
  { calls, digest, importedIds }: Transcript,
): Promise<boolean> {
  const context = { emitFile: () => "" } as unknown as PluginContext;
  const answers = [];
  for (const [id, specifier, kind] of calls) {
    answers.push(
      await (specifier === undefined
        ? plugin.load.call(context, id)
        : plugin.resolveId(specifier, id, { kind: kind! })),
    );
  }
  if (await digestOf(answers) !== digest) return false;

  plugin.buildEnd.call({
    getModuleInfo: (id) => ({ importedIds: importedIds[id] ?? [] }),
  });
  return true;
}

function digestOf(answers: readonly unknown[]): Promise<string> {
  return hashText(
    answers.map((answer) => Object.values(answer ?? {}).join("\0")).join(
      "\0\0",
    ),
  );
}
