// The files that the manifest of a web app names.
import type { Source } from "../../pipeline/contexts.ts";
import { type JsonString, stringsIn } from "../../text/json.ts";
import { basesOf, followLink } from "../links.ts";

const IMAGE = /(?:^|\.)(?:icons|screenshots|icons_localized\.[^.]+)\.\d+\.src$/;
const LINK =
  /^(?:start_url|shortcuts\.\d+\.url|file_handlers\.\d+\.action|serviceworker\.src)$/;

/** Versions a manifest's images, and follows its links. */
export async function scanManifest(source: Source): Promise<void> {
  const strings = stringsIn(source.text);

  for (const string of strings) {
    const member = string.keys.join(".");
    if (IMAGE.test(member)) await versionImage(source, string);
    if (!LINK.test(member)) continue;

    const hasMoved = moveLink(source, string);
    // The start must stay within the scope, so the two move together.
    const scope = hasMoved && member === "start_url" &&
      strings.find(({ keys }) => keys.join() === "scope");
    if (scope) moveLink(source, scope);
  }
}

async function versionImage(source: Source, string: JsonString): Promise<void> {
  const reference = await source.reference(
    string.value,
    () => source.locate(string.start + 1),
    { takesAnyFile: true, startsAtAsset: true },
  );
  if (reference) replace(source, string, reference.url);
}

/** Follows a link, and tells whether that had to change. */
function moveLink(source: Source, string: JsonString): boolean {
  const url = followLink(source, { url: string.value, bases: basesOf(source) });
  if (url !== undefined) replace(source, string, url);
  return url !== undefined;
}

function replace(
  source: Source,
  { start, end }: JsonString,
  url: string,
): void {
  source.replace(start, end, JSON.stringify(url));
}
