import { isWithin, parseTag, relatives } from "./tags.ts";

/** Browsers send a handful. */
const MAX_RANGES = 64;

/** One entry of the header: a tag or `*`, and perhaps its weight. */
const RANGE = /^(\*|[\w-]+)(?:\s*;\s*q\s*=\s*(\d+(?:\.\d*)?|\.\d+))?$/i;

/**
 * The best of the available languages for an `Accept-Language` header. Among equals, the first of
 * them wins. An entry that cannot be read is passed over.
 */
export function negotiate(header: string, available: readonly string[]): string | undefined {
  const ranges: { name: string; weight: number }[] = [];
  for (const entry of header.split(",", MAX_RANGES)) {
    const [, text = "", q = "1"] = RANGE.exec(entry.trim()) ?? [];
    const name = text === "*" ? text : parseTag(text)?.name;
    if (name !== undefined && Number(q) <= 1) ranges.push({ name, weight: Number(q) });
  }
  // A language has the weight of the longest range that names it: `en-GB;q=0` refuses no other
  // `en`.
  const longestFirst = ranges.toSorted((a, b) => b.name.length - a.name.length);
  const ownRange = (tag: string) =>
    longestFirst.find(({ name }) => isWithin(parseTag(tag)!.name, name));
  const acceptable = available.filter((tag) => ownRange(tag)?.weight !== 0);

  // Of two with one weight, a language that is named is wanted more than any other.
  ranges.sort((a, b) => b.weight - a.weight || Number(a.name === "*") - Number(b.name === "*"));
  for (const { name, weight } of ranges) {
    if (weight === 0) break;
    const [best] = name === "*"
      ? acceptable.filter((tag) => ownRange(tag) === undefined)
      : relatives(name, acceptable).filter((tag) => {
        // `en, en-GB;q=0.1` asks for English, but for the British kind only as a last resort.
        const own = ownRange(tag);
        return own === undefined || own.name === name || !isWithin(own.name, name);
      });
    if (best !== undefined) return best;
  }
  return acceptable[0];
}
