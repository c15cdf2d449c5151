import { DuplicateAssetError } from "../errors.ts";
import { endLine, type Part } from "../text/code.ts";
import { createAsset } from "./asset.ts";
import { type Body, createBody, type Deferred, type Naming } from "./body.ts";
import type { Bundle, Group, Linked, Loading } from "./contexts.ts";
import { finish } from "./finish.ts";
import { linkTogether } from "./group.ts";
import { Job } from "./job.ts";
import type { Trace } from "./memo.ts";
import type { Language } from "./registry.ts";
import {
  addFindings,
  type Content,
  noFindings,
  type Output,
  type Run,
  type Unit,
} from "./run.ts";

const PLAIN_LOADING: Loading = {
  isModule: false,
  imports: [],
  preloads: [],
  stylesheets: [],
};

/**
 * Joins the asset at `path` with its imports, and finishes it. If that fails,
 * the result keeps the content of `previous`.
 */
export async function buildOutput(
  path: string,
  trace: Trace<Run>,
  previous: Output | undefined,
): Promise<Output> {
  const memory = previous?.memory ?? {};
  const units = await gatherUnits(path, trace);
  const job = new LinkJob(path, trace, { units, memory });
  const { findings, language } = job;
  let content: Content | undefined;
  try {
    if (findings.errors.size === 0) content = await job.link();
  } catch (thrown) {
    job.reportThrown(thrown);
  }
  if (findings.errors.size > 0) trace.expire();
  content ??= previous?.content;

  return {
    asset: createAsset(content?.body, {
      path,
      pathUnversioned: job.urlOf(path),
      contentType: language.contentType,
      isEntry: trace.run.entries.has(path),
      errors: [...findings.errors],
    }),
    ...content?.loading ?? PLAIN_LOADING,
    content,
    memory,
    findings,
  };
}

/** The units that `path` reaches through imports, each after its own. */
async function gatherUnits(
  path: string,
  trace: Trace<Run>,
): Promise<Map<string, Unit>> {
  const load = (wanted: string) => trace.ask((run) => run.unit(wanted));
  const units = new Map<string, Unit>();
  const seen = new Set([path]);
  const stack = [{ unit: await load(path), next: 0 }];
  for (let top; (top = stack.at(-1));) {
    const imported = top.unit.imports[top.next++];
    if (imported === undefined) {
      units.set(top.unit.path, top.unit);
      stack.pop();
    } else if (!seen.has(imported)) {
      seen.add(imported);
      stack.push({ unit: await load(imported), next: 0 });
    }
  }
  return units;
}

class LinkJob extends Job implements Bundle {
  readonly entry: Unit;
  readonly modules: ReadonlyMap<string, Unit>;
  readonly language: Language;
  readonly memory: Output["memory"];
  readonly #companions: (Body | Deferred)[] = [];

  constructor(
    path: string,
    trace: Trace<Run>,
    { units, memory }: { units: Map<string, Unit>; memory: Output["memory"] },
  ) {
    super(path, trace, noFindings());
    this.memory = memory;
    this.entry = units.get(path)!;
    this.modules = units;
    this.language = trace.run.registry.languageOf(path)!;
    for (const unit of units.values()) {
      addFindings(this.findings, unit.findings);
    }
  }

  async link(): Promise<Content | undefined> {
    const rival = this.askAbout(
      this.path,
      (catalog) => catalog.rivalOf(this.path),
    );
    if (rival !== undefined) {
      throw new DuplicateAssetError(
        `It would be served under the same name as "${rival}"`,
        {
          path: this.path,
          fix: 'Rename one, or list one in the "exclude" option',
        },
      );
    }
    const linked = await (this.language.link ?? concatenate)(this);
    if (this.findings.errors.size > 0) return undefined;
    const { path, entry: { bytes }, modules, findings } = this;
    const { isModule, imports, preloads, stylesheets } = {
      ...PLAIN_LOADING,
      ...linked,
    };
    const loading = { isModule, imports, preloads, stylesheets };
    if ("body" in linked) {
      const { body, companions, ingredients } = linked;
      return {
        body,
        companions: companions(),
        moduleCount: 1,
        ingredients: () => ingredients,
        loading,
        findings,
      };
    }
    const body = bytes
      ? await createBody(bytes, this.naming(path))
      : await this.#finish(linked, path, this.naming(path));
    const ingredients = ingredientsOf(modules);
    return {
      body,
      companions: this.#companions,
      moduleCount: modules.size,
      ingredients,
      loading,
      findings,
    };
  }

  async emit(path: string, content: Linked): Promise<string> {
    const naming = this.chunkNaming(path, this.path);
    const body = await this.#finish(content, path, naming);
    this.#companions.push(body);
    return body.url;
  }

  async together<T>(link: (group: Group) => Promise<T>): Promise<T> {
    const { result, findings } = await this.trace.ask(
      linkTogether(this.path, link),
    );
    // Which of its errors are this asset's is for the `link` hook to say.
    addFindings(this.findings, { ...findings, errors: new Set() });
    return result;
  }

  async #finish(linked: Linked, path: string, naming: Naming): Promise<Body> {
    const key = String(this.#companions.length);
    const { bytes, map } = await finish(this, linked, {
      path,
      owner: this.entry,
      key,
    });
    if (map) this.#companions.push(map);
    return await createBody(bytes, naming);
  }
}

function ingredientsOf(
  units: ReadonlyMap<string, Unit>,
): Content["ingredients"] {
  return () =>
    [...units.values()].map(({ path, bytes, code, imports }) => (
      { path, size: (bytes ?? code.text).length, imports }
    ));
}

function concatenate({ entry, modules }: Bundle): Linked {
  const parts = [...modules.values()].flatMap(({ path, code }): Part[] =>
    path === entry.path ? [code] : [code, endLine(code)]
  );
  return { parts };
}
