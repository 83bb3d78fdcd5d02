/** Items by their keys, in the order in which those first appear. Node 20 has no `Map.groupBy`. */
export function groupBy<T, Key>(items: T[], keyOf: (item: T, index: number) => Key): Map<Key, T[]> {
  const groups = new Map<Key, T[]>();
  items.forEach((item, index) => {
    const key = keyOf(item, index);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  });
  return groups;
}
