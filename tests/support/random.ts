/** A seeded source of choices. */
export function random(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b9);
  function below(limit) {
    state = state + 0x6d2b79f5 | 0;
    let mixed = Math.imul(state ^ state >>> 15, 1 | state);
    mixed ^= mixed + Math.imul(mixed ^ mixed >>> 7, 61 | mixed);
    return ((mixed ^ mixed >>> 14) >>> 0) % limit;
  }
  return {
    below,
    pick: (items) => items[below(items.length)],
    chance: (share) => below(1000) < share * 1000,
    times: (most, make) => range(below(most + 1)).map(make),
  };
}

export function range(count) {
  return Array.from({ length: count }, (_, index) => index);
}

/** A script of about `size` bytes that compresses as real code does. */
export function scriptOfSize(size, seed = 0) {
  const r = random(seed);
  const word = () => r.below(36 ** 3).toString(36);
  let code = "";
  while (code.length < size) code += `globalThis.v${word()} = "${word()}";\n`;
  return code;
}
