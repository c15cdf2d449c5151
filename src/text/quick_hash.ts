/** A fast hash of 16 hex digits, for telling versions apart. It is not secure. */
export function quickHash(text: string): string {
  let [a, b] = [0x811c9dc5, 0x9e3779b9];
  for (let index = 0; index < text.length; index++) {
    const unit = text.charCodeAt(index);
    a = Math.imul(a ^ unit, 0x01000193);
    b = Math.imul(b ^ unit, 0x85ebca6b);
    b ^= b >>> 13;
  }
  return [b, a].map((n) => (n >>> 0).toString(16).padStart(8, "0")).join("");
}
