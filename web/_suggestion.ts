import { show } from "../internal/options.ts";

/** Words that point to the known name which a misspelt one probably means, or none. */
export function suggestion(name: string, known: Iterable<string>): string {
  const simple = (text: string) => text.toLowerCase().replace(/[-_\s]/g, "");
  const given = simple(name.slice(0, 200));
  const lastOf = (text: string) => text.slice(text.lastIndexOf(".") + 1);
  let best: string | undefined;
  let least = Math.min(3, 1 + lastOf(given).length / 4);
  for (const candidate of known) {
    const wanted = simple(candidate);
    // The right name in the wrong section is as good a guess as one wrong letter.
    const misplaced = lastOf(given) === lastOf(wanted) ? 1.5 : Infinity;
    const cost = Math.min(distance(given, wanted), misplaced);
    if (cost < least) [best, least] = [candidate, cost];
  }
  return best === undefined ? "" : ` (did you mean ${show(best)}?)`;
}

/** The edits between two texts, where swapping neighbours is one edit. */
function distance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = rows[i] = [i];
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      row[j] = Math.min(
        rows[i - 1][j] + 1,
        row[j - 1] + 1,
        rows[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1),
        swapped ? rows[i - 2][j - 2] + 1 : Infinity,
      );
    }
  }
  return rows[a.length][b.length];
}
