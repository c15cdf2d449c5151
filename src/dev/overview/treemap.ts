/** A rectangle. */
export interface Box {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

/** Fills `box` with `items`, largest first, in tiles as square as may be. */
export function layOut<T extends { readonly size: number }>(
  items: readonly T[],
  box: Box,
): (Box & { item: T })[] {
  const tiles: (Box & { item: T })[] = [];
  let rest = items.filter(({ size }) => size > 0).sort((a, b) =>
    b.size - a.size
  );
  let { x, y, width, height } = box;
  while (rest.length > 0) {
    const scale = width * height / sum(rest);
    const side = Math.min(width, height);
    const worstRatio = (count: number): number => {
      const depth = sum(rest.slice(0, count)) * scale / side;
      const squares = [rest[0]!, rest[count - 1]!].map(({ size }) =>
        size * scale / depth ** 2
      );
      return Math.max(squares[0]!, 1 / squares[1]!);
    };
    let count = 1;
    while (count < rest.length && worstRatio(count + 1) <= worstRatio(count)) {
      count++;
    }

    const row = rest.slice(0, count);
    const depth = sum(row) * scale / side;
    const isColumn = width >= height;
    let along = isColumn ? y : x;
    for (const item of row) {
      const length = item.size * scale / depth;
      tiles.push(
        isColumn
          ? { item, x, y: along, width: depth, height: length }
          : { item, x: along, y, width: length, height: depth },
      );
      along += length;
    }
    if (isColumn) [x, width] = [x + depth, width - depth];
    else [y, height] = [y + depth, height - depth];
    rest = rest.slice(count);
  }
  return tiles;
}

/** The size of all of `items`. */
export function sum(items: readonly { readonly size: number }[]): number {
  return items.reduce((total, { size }) => total + size, 0);
}
