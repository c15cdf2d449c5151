import type { AssetKind } from "../../assets/content_type.ts";
import {
  type AssetParameter,
  assetParameterOf,
  dataUrl,
  escapeSuffix,
  FORMATS,
  type ReferenceFormat,
  withAssetHost,
} from "../../assets/reference_urls.ts";
import { AssetError, type Place } from "../../errors.ts";
import { LIMITS } from "../../limits.ts";
import { isErb } from "../../sources/erb.ts";
import {
  encodePath,
  extensionOf,
  namesNoFile,
  packageOf,
  resolveUrl,
} from "../../sources/paths.ts";
import { configNotServed } from "../../sources/project_root.ts";
import { formatSize } from "../../text/bytes.ts";
import type { Reference, ReferenceOptions } from "../interface/mod.ts";
import type { Job } from "./job.ts";

/** The files of a package that a page or a stylesheet may name by URL. */
const LOADABLE_FROM_PACKAGE =
  /\.(?:css|m?js|svg|a?png|jpe?g|gif|webp|avif|ico|woff2?|[ot]tf|eot)$/;

/** Resolves the URLs that one job meets, and builds the assets that they name. */
export class References {
  readonly #job: Job;
  #inlinedBytes = 0;

  constructor(job: Job) {
    this.#job = job;
  }

  /** What `url` names and asks for; `undefined` if it stays as written. */
  async resolve(
    url: string,
    place: () => Place,
    options: ReferenceOptions,
  ): Promise<Reference | undefined> {
    const job = this.#job;
    const local = resolveUrl(url, options.base ?? job.path);
    if (!local || namesNoFile(url)) return undefined;
    const { path } = local;
    const parameter = assetParameterOf(local.query);

    const target = await this.#find(path, options);
    const mayBeErb = target ? isErb(target.path) : !options.isOptional;
    if (mayBeErb && job.askCatalog((catalog) => catalog.findErb(path))) {
      job.report(job.explainMissing(path, place()));
      return undefined;
    }
    if (!target) {
      if (options.isOptional) return undefined;
      // Only a URL with `?asset-…` is sure to mean an asset.
      if (parameter) job.report(job.explainMissing(path, place()));
      else if (!this.#wasWrittenByRule(url)) this.#warnOfMissing(path, place());
      return undefined;
    }
    if (job.askInventory((inventory) => inventory.isPrivate(target.path))) {
      job.warn(configNotServed(target.path, place()));
      return undefined;
    }

    const format = parameter
      ? this.#checkFormat(parameter, place, options)
      : options.format ?? "versioned";
    if (format === undefined) return undefined;

    const address = await this.#addressOf(target.path, format, place);
    if (address === undefined) return undefined;

    const isData = address.startsWith("data:");
    const query = isData ? "" : parameter?.otherQuery ?? local.query;
    const start = options.startsAtAsset
      ? withAssetHost(job.options, address)
      : address;
    return {
      target,
      format,
      url: start + escapeSuffix(query + local.fragment),
    };
  }

  async #find(
    path: string,
    { base, takesAnyFile }: ReferenceOptions,
  ): Promise<AssetKind | undefined> {
    const job = this.#job;
    const found = job.find(path, base) ??
      (takesAnyFile ? job.findUnregistered(path) : undefined);
    if (found) return found;

    // The app may name a package's file by `/node_modules/…`, as an import could.
    const isIntoPackage = packageOf(path) && !packageOf(job.path);
    if (!isIntoPackage || !LOADABLE_FROM_PACKAGE.test(path)) return undefined;

    const file = await job.resolve({
      specifier: encodePath(path),
      importer: job.path,
      kind: "import",
    });
    const isExact = file.kind === "file" &&
      extensionOf(file.path) === extensionOf(path);
    return isExact ? job.find(file.path, file.path) : undefined;
  }

  /** The format that `parameter` asks for; nothing, and an error, if there is none. */
  #checkFormat(
    { entity, format }: AssetParameter,
    place: () => Place,
    { canDisplace }: ReferenceOptions,
  ): ReferenceFormat | undefined {
    const allowed = FORMATS[entity]!
      .filter((name) => name !== "displace" || canDisplace);
    const known = allowed.find((name) => name === format);
    if (known) return known;

    this.#job.report(
      new AssetError(`Cannot use "asset-${entity}=${format}" here`, {
        ...place(),
        fix: `Use ${allowed.map((name) => `"${name}"`).join(" or ")}`,
      }),
    );
    return undefined;
  }

  /** The URL of the asset at `path` in `format`, which may be a `data:` URL. */
  async #addressOf(
    path: string,
    format: ReferenceFormat,
    place: () => Place,
  ): Promise<string | undefined> {
    const job = this.#job;
    const { isPristine } = job.naming(path);
    const isPlain = format === "unversioned" ||
      (format === "versioned" && isPristine);
    if (isPlain || job.isSurvey) return job.publish(path);

    const built = await job.build(path, place);
    if (format === "versioned") return built?.asset.pathVersioned;

    const body = built?.lastGood?.body;
    if (!body) {
      for (const error of built?.asset.errors ?? []) job.report(error);
      return undefined;
    }
    this.#countInlined(body.size, place);
    return format === "displace" ? body.url : dataUrl(body, format);
  }

  #countInlined(size: number, place: () => Place): void {
    this.#inlinedBytes += size;
    if (this.#inlinedBytes <= LIMITS.inlined) return;
    throw new AssetError(
      `The file inlines more than the limit of ${formatSize(LIMITS.inlined)}`,
      { ...place(), fix: 'Use "?asset-path" instead' },
    );
  }

  /** A scanner also meets the URLs that an earlier rule put into the text. */
  #wasWrittenByRule(url: string): boolean {
    return [...this.#job.findings.embedded].some(({ asset }) =>
      url.startsWith(asset.pathVersioned)
    );
  }

  #warnOfMissing(path: string, place: Place): void {
    const job = this.#job;
    // Only asked to be recorded: what it suggests depends on the other files.
    job.askCatalog((catalog) => catalog.explainMissing(path, place).message);

    const fix =
      "The URL stays as written; if it is meant to be an asset, correct it";
    job.warn(job.explainMissing(path, place, fix));
  }
}
