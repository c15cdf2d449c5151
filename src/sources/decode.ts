import { AssetError, AssetSyntaxError, placeOf } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import { decodeText, formatSize } from "../text/bytes.ts";
import { originalCode } from "../text/code.ts";

/** Finds the encoding that a file declares in `head`, its first kilobyte. */
type CharsetFinder = (head: string) => string | undefined;

const UTF8 = new TextDecoder("utf-8", { fatal: true });
const FIX = "Save the file as UTF-8";

/**
 * Decodes a text file by its byte-order mark, else by what it declares, else
 * as UTF-8. Throws on invalid bytes instead of replacing them.
 */
export function decodeSource(
  path: string,
  bytes: Uint8Array,
  findCharset: CharsetFinder | undefined,
): string {
  if (bytes.length > LIMITS.text) {
    const size = formatSize(bytes.length);
    const limit = formatSize(LIMITS.text);
    throw new AssetError(
      `The file has ${size}, and the limit for text is ${limit}`,
      { path, fix: 'Split it, or list it in the "exclude" option' },
    );
  }

  const label = sniffEncoding(bytes) ?? declaredEncoding(bytes, findCharset);
  const decoder = strictDecoder(label, path);
  try {
    return decoder.decode(bytes);
  } catch {
    const lossy = new TextDecoder(label).decode(bytes);
    const at = originalCode(path, lossy).locate(lossy.indexOf("\uFFFD"));
    throw new AssetSyntaxError(
      `Cannot decode the file: it is not valid ${decoder.encoding.toUpperCase()}`,
      { ...placeOf(at, path), fix: FIX },
    );
  }
}

function strictDecoder(label: string, path: string): TextDecoder {
  if (label === "utf-8") return UTF8;
  try {
    return new TextDecoder(label, { fatal: true });
  } catch {
    throw new AssetSyntaxError(`Cannot decode the encoding "${label}"`, {
      path,
      fix: FIX,
    });
  }
}

/** The encoding that the first four bytes show, usually by a byte-order mark. */
function sniffEncoding([a, b, c, d]: Uint8Array): string | undefined {
  if (a === 0xef && b === 0xbb && c === 0xbf) return "utf-8";
  if (a === 0xff && b === 0xfe) {
    return c === 0 && d === 0 ? "utf-32" : "utf-16le";
  }
  if (a === 0xfe && b === 0xff) return "utf-16be";
  // Without a mark, UTF-16 shows in the zero half of each ASCII character.
  if (a && b === 0 && c && d === 0) return "utf-16le";
  if (a === 0 && b && c === 0 && d) return "utf-16be";
  return undefined;
}

function declaredEncoding(
  bytes: Uint8Array,
  findCharset: CharsetFinder | undefined,
): string {
  const label = findCharset?.(decodeText(bytes.subarray(0, 1024)));
  // A declaration that could be read as ASCII is not in UTF-16.
  return !label || /^utf-?16/i.test(label) ? "utf-8" : label;
}
