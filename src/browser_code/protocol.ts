// The data that the server writes and the code in `browser/` reads.

/** A stylesheet that a script needs. */
export interface Sheet {
  readonly url: string;
  readonly integrity: string;
}

/** An export of a module, by that module's id; with no name, its namespace. */
export type Origin = readonly [id: string, name?: string];

/**
 * How a module is linked under `dev`. It refers to other modules only by id and
 * export name, so it holds when they change.
 */
export interface ModuleLinks {
  /** The ids of what it imports statically, in order. */
  readonly requests: readonly string[];
  /** The ids of what it loads with `import()`. */
  readonly lazyRequests?: readonly string[] | undefined;
  /** The bindings that it imports, in the order in which it takes their getters. */
  readonly imports?: readonly Origin[] | undefined;
  /**
   * Each export's name, with the index of its getter, or the origin of a
   * re-export.
   */
  readonly exports?:
    | readonly (readonly [string, number | Origin])[]
    | undefined;
  /** The ids of the modules that it has an `export *` from. */
  readonly stars?: readonly string[] | undefined;
  /** The URLs that it imports, which are also their ids. */
  readonly externals?: readonly string[] | undefined;
  /** The id of each import by its specifier, if it may call `hot.accept` with one. */
  readonly specifiers?: Readonly<Record<string, string>> | undefined;
  readonly isAsync?: true | undefined;
  /** Whether it is JSON, whose keys can be imported. */
  readonly isData?: true | undefined;
}

/** The ids of the modules that provide Fast Refresh for React and for Preact. */
export interface RefreshLibraries {
  readonly react?: readonly [runtime: string];
  readonly preact?: readonly [core: string, utils: string];
}

/** All that an entry has under `dev` beside its modules. */
export interface EntrySetup {
  readonly id: string;
  /** Its unversioned URL path. */
  readonly url: string;
  /** The names that its file exports. */
  readonly exports: readonly string[];
  readonly styles: readonly Sheet[];
  /** Whether it is an island, whose `styles` are linked inside each instance. */
  readonly isIsland?: boolean | undefined;
  /** What each `import()` must load, by the id that it names. */
  readonly chunks: Readonly<
    Record<
      string,
      { readonly url?: string | undefined; readonly styles: readonly Sheet[] }
    >
  >;
  /** The URLs of the bundles of packages, as the entry imports them. */
  readonly packages: readonly string[];
  readonly refresh: RefreshLibraries;
  /** Whether the namespace of JSON has its keys, as Rolldown would have it. */
  readonly spreadsData: boolean;
}

/** A new version of a stylesheet or an image. */
export interface Swap {
  readonly url: string;
  readonly integrity: string;
}

/** What a rebuild means for a page that is open. */
export interface Change {
  /** Whether pages must load again. */
  readonly reloads: boolean;
  /** The logical path of an asset that is gone, if any is. */
  readonly removed?: string | undefined;
  /** The new stylesheets and images, by unversioned URL. */
  readonly swaps: Readonly<Record<string, Swap>>;
  /** The unversioned URLs of the entries that have changed, and take updates. */
  readonly entries?: readonly string[];
  /** The script with the new modules, relative to the client. */
  readonly patch?: string | undefined;
}

/** An error as the overlay shows it. */
export interface Problem {
  readonly place: string;
  readonly reason: string;
  readonly fix: string;
  /** The lines around the error. Its own line also has the column. */
  readonly frame: readonly {
    readonly number: number;
    readonly text: string;
    readonly column?: number;
  }[];
}

/**
 * A message of the event stream. It has the whole state, so a page may miss
 * one.
 */
export interface ServerState {
  /** When the server started. */
  readonly boot: number;
  /** How many changes there have been. */
  readonly revision: number;
  /** The last few changes, oldest first. */
  readonly changes: readonly Change[];
  /** The first few errors, and how many there are. */
  readonly errors: readonly Problem[];
  readonly errorCount: number;
}

/** When an island loads and mounts. */
export type IslandTiming = "load" | "idle" | "visible";

/** The `data-` attributes of the element that follows an island's content. */
export interface IslandData {
  /** The URL and integrity of its component, its renderer and their chunks. */
  readonly modules: string;
  /** Its props, as JSON. */
  readonly props: string;
  readonly when: IslandTiming;
  /** Present for as long as the content is as the server rendered it. */
  hydrate?: string;
}
