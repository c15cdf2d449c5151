// Brotli, gzip and zstd, from the runtime.
import type { Worker } from "node:worker_threads";
import type { BrotliOptions, ZstdOptions } from "node:zlib";
import type { Bytes } from "../text/bytes.ts";
import { builtin } from "./builtins.ts";

/** The content codings that every client is offered. */
export type Encoding = "br" | "gzip";

// Deno's zlib holds the calling thread even in its asynchronous form, so work
// that takes more than about 25 ms goes to a worker.
const MAX_INLINE_BYTES = { br: 16 * 1024, gzip: 1024 * 1024 };
// On Deno a worker holds on to a hundred times what it has compressed.
const BYTES_PER_WORKER = 2 * 1024 * 1024;
const FUNCTIONS = { br: "brotliCompressSync", gzip: "gzipSync" } as const;
const WORKER = `
  import { parentPort } from "node:worker_threads";
  import zlib from "node:zlib";
  parentPort.on("message", ([name, bytes, options]) =>
    parentPort.postMessage(zlib[name](bytes, options)));`;

/** Compresses one thing at a time, without holding up requests. */
export class Compressor {
  #worker: Worker | undefined;
  #bytesSent = 0;

  /** A worker keeps no process alive; whoever needs the result must. */
  async compress(bytes: Bytes, encoding: Encoding): Promise<Bytes> {
    const name = FUNCTIONS[encoding];
    const options = encoding === "gzip" ? { level: 9 } : brotliOptions(bytes);
    if (bytes.length <= MAX_INLINE_BYTES[encoding]) {
      return plainBytes(builtin("node:zlib")[name](bytes, options));
    }
    const result = await this.#inWorker([name, bytes, options]);
    if ((this.#bytesSent += bytes.length) > BYTES_PER_WORKER) this.rest();
    return plainBytes(result);
  }

  /** Frees the worker, if there is one; `compress` starts another. */
  rest(): void {
    this.#worker?.terminate();
    this.#worker = undefined;
    this.#bytesSent = 0;
  }

  #inWorker(task: unknown): Promise<Uint8Array> {
    const worker = this.#worker ??= new (builtin("node:worker_threads").Worker)(
      new URL(`data:text/javascript,${encodeURIComponent(WORKER)}`),
      // Or it gets a copy of the environment, which Deno would prompt for.
      { env: {} },
    );
    return new Promise((resolve, reject) => {
      worker.removeAllListeners("message").once("message", resolve);
      worker.removeAllListeners("error").once("error", reject);
      worker.postMessage(task);
      worker.unref();
    });
  }
}

/** Undoes `compress`; throws if `bytes` are damaged or exceed `size`. */
export function decompress(
  bytes: Bytes,
  encoding: Encoding,
  size: number,
): Uint8Array {
  const zlib = builtin("node:zlib");
  const options = { maxOutputLength: size + 1 };
  return encoding === "br"
    ? zlib.brotliDecompressSync(bytes, options)
    : zlib.gunzipSync(bytes, options);
}

/** Zstandard with a raw dictionary, which some runtimes ignore in silence. */
export function zstdWithDictionary(
  bytes: Bytes,
  dictionary: Bytes,
  level: number,
): Promise<Bytes> {
  const zlib = builtin("node:zlib");
  const params = { [zlib.constants.ZSTD_c_compressionLevel]: level };
  return new Promise((resolve, reject) =>
    zlib.zstdCompress(
      bytes,
      { dictionary, params } as ZstdOptions,
      (error, result) => error ? reject(error) : resolve(plainBytes(result)),
    )
  );
}

function brotliOptions({ length }: Bytes): BrotliOptions {
  const { BROTLI_PARAM_QUALITY, BROTLI_PARAM_SIZE_HINT } =
    builtin("node:zlib").constants;
  // The top quality takes over a second for each megabyte.
  const quality = length > 4 * 1024 * 1024 ? 9 : 11;
  return {
    params: {
      [BROTLI_PARAM_QUALITY]: quality,
      [BROTLI_PARAM_SIZE_HINT]: length,
    },
  };
}

/** A copy, as a small result may be a view of a much larger buffer. */
function plainBytes(bytes: Uint8Array): Bytes {
  return new Uint8Array(bytes);
}
