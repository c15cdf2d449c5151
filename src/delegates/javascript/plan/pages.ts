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

/** Surveys pages, each once. */
export class PageSurvey {
  readonly #planning: PlanContext;
  readonly #graph: ScriptGraph;
  readonly #seen = new Set<string>();
  /** By name; an empty URL where pages disagree, and only a browser can tell. */
  readonly #imports = new Map<string, string>();
  /** The names that each page with a module maps. */
  readonly #namesByPage: Set<string>[] = [];

  constructor(planning: PlanContext, graph: ScriptGraph) {
    this.#planning = planning;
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
    const planning = this.#planning;
    const { size } = this.#seen;
    const wanted = new Set(pages);
    for (const page of wanted) {
      if (this.#seen.has(page)) continue;
      this.#seen.add(page);

      const { facts, references } = await planning.survey(page);
      for (const path of references) {
        const { contentType = "" } = planning.find(path) ?? {};
        const leadsToScripts = /^text\/html$|manifest\+json$/.test(contentType);
        if (leadsToScripts && !planning.isPublic(path)) wanted.add(path);
      }
      if (facts instanceof PageScripts) this.#learn(facts);
    }
    return this.#seen.size > size;
  }

  #learn({ loads, imports }: PageScripts): void {
    for (const [path, load] of loads) this.#graph.addLoad(path, load);
    if (loads.some(([, load]) => !load.startsWith("classic"))) {
      this.#namesByPage.push(new Set(imports.map(([name]) => name)));
    }
    for (const [name, url] of imports) {
      const agrees = (this.#imports.get(name) ?? url) === url;
      this.#imports.set(name, agrees ? url : "");
    }
  }
}
