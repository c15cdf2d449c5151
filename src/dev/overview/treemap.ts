/** A rectangle. */
export interface Box {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

/** The rectangle that shows `item`. */
export interface Tile<Item> extends Box {
  readonly item: Item;
}

interface Sized {
  readonly size: number;
}

/** Lays out a squarified treemap: fills `box` with rows of `items`, largest first. */
export function layOut<Item extends Sized>(
  items: readonly Item[],
  box: Box,
): Tile<Item>[] {
  const tiles: Tile<Item>[] = [];
  let rest = items
    .filter(({ size }) => size > 0)
    .sort((a, b) => b.size - a.size);
  // The part of `box` that is still empty.
  let { x, y, width, height } = box;

  while (rest.length > 0) {
    const scale = width * height / totalSize(rest);
    const side = Math.min(width, height);
    const row = firstRow(rest, scale, side);
    const depth = totalSize(row) * scale / side;
    rest = rest.slice(row.length);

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

    if (isColumn) {
      x += depth;
      width -= depth;
    } else {
      y += depth;
      height -= depth;
    }
  }
  return tiles;
}

/**
 * Takes items for a row of length `side`, for as long as that makes its tiles
 * more square. `scale` is the area of one byte.
 */
function firstRow<Item extends Sized>(
  items: readonly Item[],
  scale: number,
  side: number,
): Item[] {
  function worstAspectRatio(count: number): number {
    const depth = totalSize(items.slice(0, count)) * scale / side;
    const ratioOf = ({ size }: Item) => size * scale / depth ** 2;
    return Math.max(ratioOf(items[0]!), 1 / ratioOf(items[count - 1]!));
  }

  let count = 1;
  while (
    count < items.length &&
    worstAspectRatio(count + 1) <= worstAspectRatio(count)
  ) count++;
  return items.slice(0, count);
}

/** The sum of the sizes of `items`. */
export function totalSize(items: readonly Sized[]): number {
  return items.reduce((total, { size }) => total + size, 0);
}
