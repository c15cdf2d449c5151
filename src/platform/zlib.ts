// Brotli, gzip and zstd, from the runtime.
import type { Worker } from "node:worker_threads";
import type { BrotliOptions, ZstdOptions } from "node:zlib";
import type { Bytes } from "../text/bytes.ts";
import { builtin } from "./builtins.ts";

/** The content codings that every client is offered. */
export type Encoding = "br" | "gzip";

// Deno's zlib blocks the calling thread even in its asynchronous form, so work
// that takes more than about 25 ms goes to a worker.
const MAX_INLINE_BYTES = { br: 16 * 1024, gzip: 1024 * 1024 };
// On Deno a worker retains a hundred times the memory of what it has
// compressed, so it is replaced after this much input.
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

  /**
   * Compresses `bytes`. The worker does not keep the process alive, so a caller
   * that needs the result must.
   */
  async compress(bytes: Bytes, encoding: Encoding): Promise<Bytes> {
    const name = FUNCTIONS[encoding];
    const options = encoding === "gzip" ? { level: 9 } : brotliOptions(bytes);
    if (bytes.length <= MAX_INLINE_BYTES[encoding]) {
      return plainBytes(builtin("node:zlib")[name](bytes, options));
    }

    const result = await this.#inWorker([name, bytes, options]);
    this.#bytesSent += bytes.length;
    if (this.#bytesSent > BYTES_PER_WORKER) this.stopWorker();
    return plainBytes(result);
  }

  /** Frees the worker, if there is one; `compress` starts another. */
  stopWorker(): void {
    this.#worker?.terminate();
    this.#worker = undefined;
    this.#bytesSent = 0;
  }

  #inWorker(task: unknown): Promise<Uint8Array> {
    this.#worker ??= startWorker();
    const worker = this.#worker;
    return new Promise((resolve, reject) => {
      worker.removeAllListeners("message").once("message", resolve);
      worker.removeAllListeners("error").once("error", reject);
      worker.postMessage(task);
      worker.unref();
    });
  }
}

/** Decompresses `bytes`; throws if they are damaged or expand beyond `size`. */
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

/**
 * Compresses with Zstandard and a raw dictionary. Some runtimes silently ignore
 * the dictionary.
 */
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

function startWorker(): Worker {
  const { Worker } = builtin("node:worker_threads");
  const url = new URL(`data:text/javascript,${encodeURIComponent(WORKER)}`);
  // By default it gets a copy of the environment, which Deno would prompt for.
  return new Worker(url, { env: {} });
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
