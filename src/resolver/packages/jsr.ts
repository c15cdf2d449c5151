// JSR packages on Deno, which keeps them in its cache under names of its own.
// They are read through `import()`, which uses that cache and runs nothing.
import { importData, jsrUrl } from "../../platform/deno.ts";
import { type Bytes, encodeText } from "../../text/bytes.ts";
import { type Json, tableOf } from "../files.ts";
import { latestOf } from "./semver.ts";

/** One version of a package. It never changes. */
export interface Release {
  readonly name: string;
  readonly version: string;
  /** The URL of its folder, with no trailing slash. */
  readonly url: string;
  readonly exports: unknown;
  /** The paths of its files, release with a leading slash. */
  readonly files: ReadonlySet<string>;
}

/** What has been downloaded from JSR so far. */
export class Jsr {
  readonly #releases = new Map<string, Release[]>();
  readonly #contents = new Map<string, Bytes>();

  /** The latest downloaded release of `name` that `range` allows. */
  release(name: string, range: string | undefined): Release | undefined {
    const releases = this.#releases.get(name) ?? [];
    const versions = releases.map((release) => release.version);
    const version = latestOf(versions, range);
    return releases.find((release) => release.version === version);
  }

  /** Downloads the list of a release's files; throws if there is none. */
  async downloadRelease(
    name: string,
    range: string | undefined,
  ): Promise<void> {
    const base = `${jsrUrl()}/${name}`;
    const isExact = /^\d+\.\d+\.\d+(?:[-+]|$)/.test(range ?? "");
    const version = isExact ? range! : await latestPublished(base, range);
    const { exports, manifest } = await readJson(
      `${base}/${version}_meta.json`,
    );

    const files = new Set(Object.keys(tableOf(manifest)));
    const release = {
      name,
      version,
      url: `${base}/${version}`,
      exports,
      files,
    };
    const earlier = this.#releases.get(name) ?? [];
    this.#releases.set(name, [...earlier, release]);
  }

  /** The content of the file at `url`, once it is downloaded. */
  content(url: string): Bytes | undefined {
    return this.#contents.get(url);
  }

  /** Downloads the file at `url`; throws if it cannot. */
  async downloadFile(
    url: string,
    { isText }: { isText: boolean },
  ): Promise<void> {
    if (this.#contents.has(url)) return;
    const bytes = isText
      ? encodeText(await importData(url, "text") as string)
      : await importData(url, "bytes") as Bytes;
    this.#contents.set(url, bytes);
  }
}

async function latestPublished(
  base: string,
  range: string | undefined,
): Promise<string> {
  const { versions } = await readJson(`${base}/meta.json`);
  const offered = Object.entries(tableOf(versions))
    .filter(([, details]) => !tableOf(details).yanked)
    .map(([version]) => version);
  const version = latestOf(offered, range);
  if (version === undefined) throw new Error("no version matches");
  return version;
}

async function readJson(url: string): Promise<Json> {
  return tableOf(await importData(url, "json"));
}
