// Gathers the figures of the overview page.
import { isCompressible, Variants } from "../../compression/variants.ts";
import type { Body } from "../../pipeline/body.ts";
import type { Ingredient } from "../../pipeline/contexts.ts";
import type { Build, Pipeline } from "../../pipeline/pipeline.ts";
import type { Output } from "../../pipeline/run.ts";
import { keepAlive } from "../../platform/timers.ts";
import { foldWarnings } from "../../snapshot/log.ts";
import { type EntryReport, writePage } from "./page.ts";

/** Describes a build, with the sizes that it would have in production. */
export class Overview {
  readonly #production: Pipeline;
  readonly #variants = new Variants(undefined);
  #turn: Promise<unknown> = Promise.resolve();

  constructor(pipeline: Pipeline) {
    this.#production = pipeline.forProduction();
  }

  /** The page about `build`, with the tag `client` in it. */
  write(build: Build, client: string): Promise<string> {
    const page = this.#turn.then(() => this.#write(build, client));
    this.#turn = page.catch(() => {});
    return page;
  }

  async #write(build: Build, client: string): Promise<string> {
    const production = await this.#production.run();
    const compressed: Body[] = [];
    const entries: EntryReport[] = [];
    for (const [path, output] of build.outputs) {
      // What a page loads by its tags is an entry in all but name.
      const isLoaded = /^text\/(?:css|javascript)$/.test(
        output.asset.contentType,
      );
      if (!output.asset.isEntry && !isLoaded) continue;
      const built = production.outputs.get(path);
      const bodies = built?.asset.errors.length === 0
        ? bodiesOf(built)
        : undefined;
      let brotli = 0;
      for (const body of bodies ?? []) {
        const bytes = isCompressible(body.contentType) &&
          await keepAlive(this.#variants.make(body, "br"));
        brotli += bytes ? bytes.length : body.size;
        compressed.push(body);
      }
      entries.push({
        asset: output.asset,
        raw: sizeOf(bodiesOf(output)),
        minified: bodies && sizeOf(bodies),
        brotli: bodies && brotli,
        ingredients: ingredientsOf(bodies ? built! : output),
      });
    }
    this.#variants.prepare([], compressed);
    const { errors, warnings } = build;
    const problems = [
      ...(errors.length > 0 ? errors : production.errors).map((e) => e.message),
      ...foldWarnings(warnings),
    ];
    return writePage({ entries, problems, client });
  }
}

/** An asset with its chunks. */
function bodiesOf({ content }: Output): Body[] {
  const chunks = content?.companions.filter((each): each is Body =>
    !each.url.endsWith(".map")
  );
  return content ? [content.body, ...chunks!] : [];
}

function sizeOf(bodies: readonly Body[]): number {
  return bodies.reduce((sum, { size }) => sum + size, 0);
}

function ingredientsOf({ asset, content, imports }: Output): Ingredient[] {
  return (content?.ingredients() ?? []).map((each) =>
    each.path === asset.path
      ? {
        ...each,
        imports: [...each.imports, ...imports.map(({ path }) => path)],
      }
      : each
  );
}
