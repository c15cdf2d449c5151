import type { AssetKind } from "../../assets/content_type.ts";
import {
  dataUrl,
  escapeSuffix,
  FORMATS,
  parseRequest,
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
import { keptPrivate } from "../../sources/project_root.ts";
import { formatSize } from "../../text/bytes.ts";
import type { Reference, ReferenceOptions } from "../interface/mod.ts";
import type { Job } from "./job.ts";

/** The files of a package that a page may load, as an import could. */
const FOR_PAGES =
  /\.(?:css|m?js|svg|a?png|jpe?g|gif|webp|avif|ico|woff2?|[ot]tf|eot)$/;

/** Resolves the URLs that one job meets. */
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
    const local = resolveUrl(url, options.base ?? this.#job.path);
    if (!local || namesNoFile(url)) return undefined;
    const request = parseRequest(local.query);
    const target = await this.#find(local.path, options);
    const mayBeErb = target ? isErb(target.path) : !options.isOptional;
    if (mayBeErb && this.#job.askCatalog((c) => c.findErb(local.path))) {
      this.#job.report(this.#job.explainMissing(local.path, place()));
      return undefined;
    }
    if (!target) {
      if (options.isOptional) return undefined;
      if (request) {
        this.#job.report(this.#job.explainMissing(local.path, place()));
      } else if (!this.#wasWrittenByRule(url)) {
        this.#warnOf(local.path, place());
      }
      return undefined;
    }
    if (this.#job.askInventory((sources) => sources.isPrivate(target.path))) {
      this.#job.warn(keptPrivate(target.path, place()));
      return undefined;
    }
    const allowed = request &&
      FORMATS[request.entity]!.filter((format) =>
        format !== "displace" || options.canDisplace
      );
    const format = (request?.format ?? options.format ??
      "versioned") as ReferenceFormat;
    if (allowed && !allowed.includes(format)) {
      this.#job.report(
        new AssetError(`Cannot use "asset-${request.entity}=${format}" here`, {
          ...place(),
          fix: `Use ${allowed.map((name) => `"${name}"`).join(" or ")}`,
        }),
      );
      return undefined;
    }
    const address = await this.#address(target.path, format, place);
    if (address === undefined) return undefined;
    const query = request?.otherQuery ?? local.query;
    const suffix = (address.startsWith("data:") ? "" : query) + local.fragment;
    const written = options.startsAtAsset
      ? withAssetHost(this.#job.options, address)
      : address;
    return { target, format, url: written + escapeSuffix(suffix) };
  }

  async #find(
    path: string,
    { base, takesAnyFile }: ReferenceOptions,
  ): Promise<AssetKind | undefined> {
    const job = this.#job;
    const found = job.find(path, base) ??
      (takesAnyFile ? job.findUnregistered(path) : undefined);
    const isForPages = packageOf(path) && !packageOf(job.path) &&
      FOR_PAGES.test(path);
    if (found || !isForPages) return found;

    const file = await job.resolve({
      specifier: encodePath(path),
      importer: job.path,
      kind: "import",
    });
    const isExact = file.kind === "file" &&
      extensionOf(file.path) === extensionOf(path);
    return isExact ? job.find(file.path, file.path) : undefined;
  }

  async #address(
    path: string,
    format: ReferenceFormat,
    place: () => Place,
  ): Promise<string | undefined> {
    const { isPristine } = this.#job.naming(path);
    const isPlain = format === "unversioned" ||
      format === "versioned" && isPristine;
    if (isPlain || this.#job.isSurvey) {
      return this.#job.publish(path);
    }
    const output = await this.#job.build(path, place);
    if (format === "versioned") return output?.asset.pathVersioned;
    if (!output?.lastGood) {
      for (const error of output?.asset.errors ?? []) this.#job.report(error);
      return undefined;
    }
    const { body } = output.lastGood;
    if ((this.#inlinedBytes += body.size) > LIMITS.inlined) {
      throw new AssetError(
        `The file inlines more than the limit of ${formatSize(LIMITS.inlined)}`,
        { ...place(), fix: 'Use "?asset-path" instead' },
      );
    }
    return format === "displace" ? body.url : dataUrl(body, format);
  }

  /** A scanner also meets the URLs that an earlier rule put into the text. */
  #wasWrittenByRule(url: string): boolean {
    return [...this.#job.findings.embedded].some(({ asset }) =>
      url.startsWith(asset.pathVersioned)
    );
  }

  #warnOf(path: string, place: Place): void {
    const fix =
      "The URL stays as written; if it is meant to be an asset, correct it";
    // What the warning suggests depends on which other files there are.
    this.#job.trace.askPerEpoch(({ catalog }) =>
      catalog.explainMissing(path, place).message
    );
    this.#job.warn(this.#job.explainMissing(path, place, fix));
  }
}
