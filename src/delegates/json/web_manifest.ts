// The files that the manifest of a web app names.
import type { ScanContext } from "../../pipeline/interface/mod.ts";
import { type JsonString, stringsIn } from "../../text/json.ts";
import { basesOf, followLink, withBase } from "../links.ts";

const IMAGE = /(?:^|\.)(?:icons|screenshots|icons_localized\.[^.]+)\.\d+\.src$/;
const LINK =
  /^(?:start_url|(?:shortcuts|protocol_handlers)\.\d+\.url|(?:file_handlers\.\d+|share_target)\.action|serviceworker\.src)$/;

/** Versions a manifest's images, and follows its links. */
export async function scanManifest(source: ScanContext): Promise<void> {
  const members = new Map(
    stringsIn(source.text).map((string) => [string.keys.join("."), string]),
  );
  const bases = basesOf(source);
  const follow = (string: JsonString | undefined): string | undefined =>
    string && followLink(source, { url: string.value, bases });

  for (const [member, string] of members) {
    if (IMAGE.test(member)) await versionImage(source, string);
    if (member !== "scope" && !LINK.test(member)) continue;

    // All links must stay within the scope, so that only moves with the start.
    const staysPut = member === "scope" && !follow(members.get("start_url"));
    const url = (staysPut ? undefined : follow(string)) ??
      withBase(source, string.value);
    if (url !== undefined) replace(source, string, url);
  }
}

async function versionImage(
  source: ScanContext,
  string: JsonString,
): Promise<void> {
  const reference = await source.reference(
    string.value,
    () => source.locate(string.start + 1),
    { takesAnyFile: true, startsAtAsset: true },
  );
  if (reference) replace(source, string, reference.url);
}

function replace(
  source: ScanContext,
  { start, end }: JsonString,
  url: string,
): void {
  source.replace(start, end, JSON.stringify(url));
}
