// Finds a Zstandard compressor that honours a dictionary.
import type { Libraries } from "../libraries.ts";
import { zstdWithDictionary } from "../platform/zlib.ts";
import { type Bytes, sameBytes } from "../text/bytes.ts";

/** Compresses `bytes` for a reader that holds `dictionary`. */
export type Zstd = (
  bytes: Bytes,
  dictionary: Bytes,
  level: number,
) => Promise<Bytes>;

interface WasmZstd {
  init(): Promise<void>;
  createCCtx(): number;
  freeCCtx(context: number): void;
  createDCtx(): number;
  freeDCtx(context: number): void;
  compressUsingDict(
    context: number,
    bytes: Bytes,
    dictionary: Bytes,
    level: number,
  ): Bytes;
  decompressUsingDict(context: number, frame: Bytes, dictionary: Bytes): Bytes;
}

/**
 * Calling the library's `init` twice corrupts everything it compresses after.
 */
const started = new WeakMap<WasmZstd, Promise<void>>();

/** The runtime's compressor, else the library's, else none. */
export async function findZstd(
  libraries: Libraries,
): Promise<Zstd | undefined> {
  if (await runtimeUsesDictionary()) return zstdWithDictionary;

  try {
    const library = "@bokuweb/zstd-wasm";
    const wasm = await libraries.load({ library }, "") as WasmZstd;
    if (!started.has(wasm)) started.set(wasm, wasm.init());
    return async (bytes, dictionary, level) => {
      await started.get(wasm);
      return compress(wasm, bytes, dictionary, level);
    };
  } catch {
    // Deltas are a bonus: without a compressor, clients get whole files.
    return undefined;
  }
}

/** Random bytes only shrink if they really are used as their own dictionary. */
async function runtimeUsesDictionary(): Promise<boolean> {
  const noise = crypto.getRandomValues(new Uint8Array(512));
  const probe = await zstdWithDictionary(noise, noise, 3).catch(() => noise);
  return probe.length < noise.length / 2;
}

function compress(
  wasm: WasmZstd,
  bytes: Bytes,
  dictionary: Bytes,
  level: number,
): Bytes {
  const writer = wasm.createCCtx();
  const reader = wasm.createDCtx();
  try {
    const frame = wasm.compressUsingDict(writer, bytes, dictionary, level);
    // The result is checked, as the app may have called `init` as well.
    const restored = wasm.decompressUsingDict(reader, frame, dictionary);
    if (sameBytes(restored, bytes)) return frame;
    throw new Error("The delta does not restore the content");
  } finally {
    wasm.freeCCtx(writer);
    wasm.freeDCtx(reader);
  }
}
