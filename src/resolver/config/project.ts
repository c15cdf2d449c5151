// What `deno.json`, `deno.lock` and `package.json` say about a project.
import {
  dirname,
  foldersAbove,
  isWithin,
  join,
  resolve,
} from "../../platform/paths.ts";
import { type Files, type Json, stringsOf, tableOf } from "../files.ts";
import type { Located } from "../packages/finder.ts";
import { latestOf } from "../packages/semver.ts";
import { findMapping, type Mapping } from "./import_map.ts";

/** A config file that has been read. */
export interface Config {
  readonly file: string;
  readonly folder: string;
  readonly json: Json;
}

/** The names of Deno's config file. */
export const DENO_CONFIGS: readonly string[] = ["deno.json", "deno.jsonc"];

const DEPENDENCY_FIELDS = [
  "dependencies",
  "devDependencies",
  "peerDependencies",
  "optionalDependencies",
];

/** Reads the configs that apply to a folder: its own, and those above it. */
export class Project {
  readonly #files: Files;
  readonly #workingDirectory: string;

  constructor(files: Files, workingDirectory: string) {
    this.#files = files;
    this.#workingDirectory = workingDirectory;
  }

  /** Looks up `specifier` in the Deno import maps that apply to `folder`. */
  mapping(
    specifier: string,
    folder: string,
  ): Mapping & { config: Config } | undefined {
    for (const denoConfig of this.#configs(folder, DENO_CONFIGS)) {
      const config = this.#importMapOf(denoConfig);
      const scoped = Object.entries(tableOf(config.json.scopes))
        .filter(([scope]) => isWithin(folder, resolve(config.folder, scope)))
        .sort(([a], [b]) => b.length - a.length)
        .map(([, table]) => table);
      for (const table of [...scoped, config.json.imports]) {
        const mapping = findMapping(Object.entries(tableOf(table)), specifier);
        if (mapping) return { ...mapping, config };
      }
    }
    return undefined;
  }

  /** The nearest `package.json` in or above `folder`. */
  packageScope(folder: string): Config | undefined {
    return this.#configs(folder, ["package.json"]).next().value;
  }

  /** The version that a `package.json` asks for of the package `name`. */
  dependency(name: string, folder: string): string | undefined {
    for (const { json } of this.#configs(folder, ["package.json"])) {
      const [range] = DEPENDENCY_FIELDS
        .flatMap((field) => stringsOf(tableOf(json[field])[name]));
      if (range !== undefined) return range;
    }
    return undefined;
  }

  /** The member of a workspace around `folder` that is called `name`. */
  member(name: string, folder: string): Located | undefined {
    const names = [...DENO_CONFIGS, "package.json"];
    for (const root of this.#configs(folder, names)) {
      for (const member of this.#membersOf(root)) {
        const manifest = names
          .map((file) => this.#files.json(join(member, file)))
          .find((json) => json?.name === name);
        if (!manifest) continue;
        return {
          folder: this.#files.real(member),
          home: root.folder,
          manifest,
        };
      }
    }
    return undefined;
  }

  /** The versions of a JSR package in `deno.lock`, and the one for `range`. */
  locked(
    { name, range }: { name: string; range: string | undefined },
    folder: string,
  ): { versions: string[]; chosen: string | undefined } {
    const lock = this.#configs(folder, ["deno.lock"]).next().value?.json;
    const specifiers = tableOf(lock?.specifiers);
    const versions = Object.keys(specifiers)
      .filter((key) => key.startsWith(`jsr:${name}@`))
      .flatMap((key) => stringsOf(specifiers[key]));
    // Deno writes a range in its shortest form, so it may be spelled otherwise.
    const [exact] = stringsOf(specifiers[`jsr:${name}@${range ?? "*"}`]);
    return { versions, chosen: exact ?? latestOf(versions, range) };
  }

  /**
   * The configs with these `names`, nearest first. Those of the working
   * directory follow, as a load path may lie outside the project.
   */
  *#configs(
    folder: string,
    names: readonly string[],
  ): Generator<Config, undefined> {
    const folders = [folder, this.#workingDirectory].flatMap(foldersAbove);
    for (const parent of new Set(folders)) {
      for (const name of names) {
        const json = this.#files.configIn(parent, name);
        if (json) yield { file: join(parent, name), folder: parent, json };
      }
    }
  }

  /** The file that a `deno.json` names as its `importMap`, or else itself. */
  #importMapOf(config: Config): Config {
    const { importMap, imports, scopes } = config.json;
    if (typeof importMap !== "string" || imports || scopes) return config;
    const file = resolve(config.folder, importMap);
    return { file, folder: dirname(file), json: this.#files.json(file) ?? {} };
  }

  /** The folders of the workspace members and linked packages in `root`. */
  #membersOf(root: Config): string[] {
    const { workspace, workspaces, links } = root.json;
    const patterns = [
      tableOf(workspace).members ?? workspace,
      tableOf(workspaces).packages ?? workspaces,
      links,
    ].flatMap(stringsOf);
    return patterns.flatMap((pattern) => this.#expand(root, pattern));
  }

  /** The folders that a workspace's pattern names; `*` stands for any one. */
  #expand(root: Config, pattern: string): string[] {
    let folders = [root.folder];
    for (const segment of pattern.split("/")) {
      folders = segment.includes("*")
        ? folders.flatMap((folder) => this.#subfoldersOf(folder))
        : folders.map((folder) => join(folder, segment));
    }
    return folders;
  }

  #subfoldersOf(folder: string): string[] {
    return [...this.#files.list(folder).values()]
      .filter(({ isFolder }) => isFolder)
      .map(({ name }) => join(folder, name));
  }
}
