import type { MinifyOptions } from "../options.ts";
import { encodePath } from "../sources/paths.ts";
import { type Bytes, encodeText } from "../text/bytes.ts";
import { type Code, endLine, joinCode, type Part } from "../text/code.ts";
import { writeSourceMap } from "../text/source_map.ts";
import { createAsset } from "./asset.ts";
import { type Body, createBody } from "./body.ts";
import type { Bundle, Linked, Loading } from "./contexts.ts";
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
import { runStep } from "./steps.ts";

const MINIFY_KEYS: Readonly<Record<string, keyof MinifyOptions>> = {
  "text/javascript": "javascript",
  "text/css": "css",
};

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
  const job = new LinkJob(path, trace, await gatherUnits(path, trace));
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
      isEntry: trace.run.settings.isEntry(path),
      errors: [...findings.errors],
    }),
    ...content?.loading ?? PLAIN_LOADING,
    content,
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
  readonly #companions: Body[] = [];

  constructor(path: string, trace: Trace<Run>, units: Map<string, Unit>) {
    super(path, trace, noFindings());
    this.entry = units.get(path)!;
    this.modules = units;
    this.language = trace.run.registry.languageOf(path)!;
    for (const unit of units.values()) {
      addFindings(this.findings, unit.findings);
    }
  }

  async link(): Promise<Content | undefined> {
    const linked = await (this.language.link ?? concatenate)(this);
    if (this.findings.errors.size > 0) return undefined;
    const bytes = this.entry.bytes ?? await this.#finish(this.path, linked);
    const body = await createBody(bytes, {
      url: this.urlOf(this.path),
      contentType: this.language.contentType,
      isPristine: this.trace.run.settings.isPristine(this.path),
    });
    const { parts: _, ...loading } = { ...PLAIN_LOADING, ...linked };
    const companions = this.#companions;
    return { body, companions, loading, findings: this.findings };
  }

  async emit(path: string, content: Linked): Promise<string> {
    const bytes = await this.#finish(path, content);
    return await this.#addCompanion(path, bytes, this.language.contentType);
  }

  async #finish(path: string, { parts, isModule }: Linked): Promise<Bytes> {
    const { finalize, minify, mapComment } = this.language;
    const input = { file: this.entry.file, data: this.entry.data, isModule };
    const minifyOptions = this.#minifyOptions();
    let code: Code = joinCode(parts);
    if (finalize) code = await runStep(this, finalize, { ...input, code });
    if (minify && minifyOptions) {
      code = await runStep(this, minify, {
        ...input,
        code,
        minifyOptions,
        isCached: true,
      });
    }
    if (!mapComment || !this.options.sourceMaps) return encodeText(code.text);

    const map = encodeText(writeSourceMap(code));
    const url = await this.#addCompanion(
      `${path}.map`,
      map,
      "application/json",
    );
    return encodeText(`${code.text}${endLine(code)}${mapComment(url)}\n`);
  }

  #minifyOptions(): object | undefined {
    const { minify, isMinified } = this.trace.run.settings;
    if (!minify || isMinified(this.path)) return undefined;
    const key = MINIFY_KEYS[this.language.contentType];
    const choice = key ? minify[key] : true;
    return choice === true ? {} : choice || undefined;
  }

  async #addCompanion(
    path: string,
    bytes: Bytes,
    contentType: string,
  ): Promise<string> {
    const url = this.trace.run.settings.prefix + encodePath(path);
    const body = await createBody(bytes, { url, contentType });
    this.#companions.push(body);
    return body.url;
  }
}

function concatenate({ entry, modules }: Bundle): Linked {
  const parts = [...modules.values()].flatMap(({ path, code }): Part[] =>
    path === entry.path ? [code] : [code, endLine(code)]
  );
  return { parts };
}
