/**
 * A few names, among which every name in a file is looked up. Most are ruled out
 * by their length and first letter, which spares hashing a new string.
 */
export class NameSet {
  readonly #names = new Set<string>();
  /** By length, a bit for each first letter. Both are taken modulo 32. */
  readonly #firstLetters: number[] = new Array(32).fill(0);

  constructor(names: readonly string[]) {
    for (const name of names) this.add(name);
  }

  add(name: string): void {
    this.#names.add(name);
    this.#firstLetters[name.length & 31]! |= 1 << name.charCodeAt(0);
  }

  has(name: string): boolean {
    const bit = 1 << name.charCodeAt(0);
    return (this.#firstLetters[name.length & 31]! & bit) !== 0 &&
      this.#names.has(name);
  }
}
