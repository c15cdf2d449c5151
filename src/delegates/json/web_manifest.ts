// Follows the URLs in the manifest of a web app.
import type { ScanContext } from "../../pipeline/interface/mod.ts";
import { type JsonString, stringsIn } from "../../text/json.ts";
import { basesOf, followLink, withBase } from "../links.ts";

// These match the keys that lead to a string, joined by dots: "icons.0.src".
const IMAGE = /(?:^|\.)(?:icons|screenshots|icons_localized\.[^.]+)\.\d+\.src$/;
const LINK =
  /^(?:start_url|(?:shortcuts|protocol_handlers)\.\d+\.url|(?:file_handlers\.\d+|share_target)\.action|serviceworker\.src)$/;

/** Versions a manifest's images, and follows its links. */
export async function scanManifest(context: ScanContext): Promise<void> {
  const members = new Map(
    stringsIn(context.text).map((string) => [string.keys.join("."), string]),
  );
  const bases = basesOf(context);
  const follow = (string: JsonString | undefined): string | undefined =>
    string && followLink(context, { url: string.value, bases });

  for (const [member, string] of members) {
    if (IMAGE.test(member)) await versionImage(context, string);
    if (member !== "scope" && !LINK.test(member)) continue;

    // `start_url` must stay within the scope, so the scope only moves with it.
    const mayMove = member !== "scope" ||
      Boolean(follow(members.get("start_url")));
    const moved = mayMove ? follow(string) : undefined;
    const url = moved ?? withBase(context, string.value);
    if (url !== undefined) replace(context, string, url);
  }
}

async function versionImage(
  context: ScanContext,
  string: JsonString,
): Promise<void> {
  const reference = await context.reference(
    string.value,
    () => context.locate(string.start + 1),
    { takesAnyFile: true, startsAtAsset: true },
  );
  if (reference) replace(context, string, reference.url);
}

function replace(
  context: ScanContext,
  { start, end }: JsonString,
  url: string,
): void {
  context.replace(start, end, JSON.stringify(url));
}
