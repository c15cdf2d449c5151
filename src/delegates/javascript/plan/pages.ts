// Learns from the pages how they load their scripts.
import type { PlanContext } from "../../../pipeline/interface/mod.ts";
import type { Load } from "../script.ts";
import type { ScriptGraph } from "./graph.ts";
import type { PageImport, PageImports } from "./notes.ts";

/** What the scan of a page tells the plan. */
export class PageScripts {
  /** The logical path of each script that it loads, and how. */
  readonly loads: [path: string, load: Load][] = [];
  /** The names in its own import map; a local URL is a logical path, encoded. */
  readonly imports: PageImport[] = [];
}

/** The content types that may refer to further scripts. */
const PAGE_OR_MANIFEST = /^text\/html$|manifest\+json$/;

/** Surveys pages, each once, and adds the scripts that they load to a graph. */
export class PageSurvey {
  readonly #context: PlanContext;
  readonly #graph: ScriptGraph;
  readonly #seen = new Set<string>();
  /** By name; the URL is empty where pages disagree, which leaves it to the browser. */
  readonly #imports = new Map<string, string>();
  /** The names that each page with a module maps. */
  readonly #namesByPage: Set<string>[] = [];

  constructor(context: PlanContext, graph: ScriptGraph) {
    this.#context = context;
    this.#graph = graph;
  }

  /** The names in the import maps of the pages so far. */
  get imports(): PageImports {
    const anywhere = [...this.#imports];
    const everywhere = anywhere.filter(([name]) =>
      this.#namesByPage.every((names) => names.has(name))
    );
    return { anywhere, everywhere };
  }

  /** Surveys `pages`, and those that they lead to; `false` if none was new. */
  async add(pages: Iterable<string>): Promise<boolean> {
    const context = this.#context;
    const { size } = this.#seen;
    const queue = new Set(pages);
    for (const page of queue) {
      if (this.#seen.has(page)) continue;
      this.#seen.add(page);

      const { facts, references } = await context.survey(page);
      for (const path of references) {
        const contentType = context.find(path)?.contentType ?? "";
        if (PAGE_OR_MANIFEST.test(contentType) && !context.isPublic(path)) {
          queue.add(path);
        }
      }
      if (facts instanceof PageScripts) this.#record(facts);
    }
    return this.#seen.size > size;
  }

  #record({ loads, imports }: PageScripts): void {
    for (const [path, load] of loads) this.#graph.addLoad(path, load);

    const hasModule = loads.some(([, load]) => !load.startsWith("classic"));
    if (hasModule) {
      this.#namesByPage.push(new Set(imports.map(([name]) => name)));
    }

    for (const [name, url] of imports) {
      const agrees = (this.#imports.get(name) ?? url) === url;
      this.#imports.set(name, agrees ? url : "");
    }
  }
}
