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
  compressUsingDict(context: number, b: Bytes, d: Bytes, level: number): Bytes;
  decompressUsingDict(context: number, b: Bytes, d: Bytes): Bytes;
}

/** Starting the library a second time corrupts all that it makes after. */
const started = new WeakMap<WasmZstd, Promise<void>>();

/** The runtime's compressor, else the library's, else none. */
export async function findZstd(
  libraries: Libraries,
): Promise<Zstd | undefined> {
  const noise = crypto.getRandomValues(new Uint8Array(512));
  const probe = await zstdWithDictionary(noise, noise, 3).catch(() => noise);
  if (probe.length < noise.length / 2) return zstdWithDictionary;
  try {
    const library = "@bokuweb/zstd-wasm";
    const wasm = await libraries.load({ library }, "") as WasmZstd;
    if (!started.has(wasm)) started.set(wasm, wasm.init());
    return (...args) => started.get(wasm)!.then(() => compress(wasm, args));
  } catch {
    // Deltas are a bonus: without a compressor, clients get whole files.
    return undefined;
  }
}

function compress(
  wasm: WasmZstd,
  [bytes, dictionary, level]: Parameters<Zstd>,
): Bytes {
  const [writer, reader] = [wasm.createCCtx(), wasm.createDCtx()];
  try {
    const frame = wasm.compressUsingDict(writer, bytes, dictionary, level);
    // The application may have started the library as well.
    const restored = wasm.decompressUsingDict(reader, frame, dictionary);
    if (sameBytes(restored, bytes)) return frame;
    throw new Error("The delta does not restore the content");
  } finally {
    wasm.freeCCtx(writer);
    wasm.freeDCtx(reader);
  }
}
