const EMPTY_SET: ReadonlySet<never> = new Set();

/** `items` by their keys, in order. Node 20 has no `Map.groupBy`. */
export function groupBy<Item, Key>(
  items: Iterable<Item>,
  keyOf: (item: Item) => Key,
): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

/** For a set that is kept for each file: even an empty one takes 150 bytes. */
export function shareIfEmpty<Item>(set: ReadonlySet<Item>): ReadonlySet<Item> {
  return set.size === 0 ? EMPTY_SET : set;
}
