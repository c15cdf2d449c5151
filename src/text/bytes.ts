/** Bytes that Web Crypto and `Response` accept. */
export type Bytes = Uint8Array<ArrayBuffer>;

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** The UTF-8 form of `text`. */
export function encodeText(text: string): Bytes {
  return encoder.encode(text) as Bytes;
}

/** The text of bytes known to be UTF-8. */
export function decodeText(bytes: Uint8Array): string {
  return decoder.decode(bytes);
}

/** The padded base64 form of `bytes`. */
export function toBase64(bytes: Uint8Array): string {
  let binary = "";
  // In slices, because a call takes only so many arguments.
  for (let start = 0; start < bytes.length; start += 0x2000) {
    binary += String.fromCharCode(...bytes.subarray(start, start + 0x2000));
  }
  return btoa(binary);
}

/** The bytes that `base64` stands for. */
export function fromBase64(base64: string): Bytes {
  return Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
}

/** The lower-case hexadecimal form of `bytes`. */
export function toHex(bytes: Uint8Array): string {
  // Joined, as a string that was built with `+=` is kept as a tree of its pieces.
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join(
    "",
  );
}

/** Whether `a` and `b` hold the same bytes. */
export function sameBytes(a: Uint8Array, b: Uint8Array): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

/** `parts`, end to end. */
export function concatBytes(parts: readonly Uint8Array[]): Bytes {
  const whole = new Uint8Array(parts.reduce((n, part) => n + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    whole.set(part, offset);
    offset += part.length;
  }
  return whole;
}

/** A number of bytes, for people to read. */
export function formatSize(size: number): string {
  if (size < 1000) return `${size} B`;
  return size < 999_950
    ? `${(size / 1e3).toFixed(1)} kB`
    : `${Number((size / 1e6).toFixed(2))} MB`;
}
