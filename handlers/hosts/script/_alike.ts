// The members of an aggregate that have failed for one reason, as 63 files do for one wrong token.
import { chain } from "../../../errors/chain/chain.ts";
import { membersOf } from "../../../errors/internal.ts";
import { groupBy } from "../../../internal/group_by.ts";
import { messageOf, peek } from "../../../internal/values/peek.ts";

/** How many of the others are named. */
const NAMED = 3;

/** The first of a kit error's values says what failed, and is one word whatever it looks like. */
function wordsOf(layer: unknown): string[] {
  const message = ` ${messageOf(layer)}`;
  const at = (value: unknown) =>
    typeof value === "string" && value ? message.indexOf(` ${value}`) : -1;
  const [subject] = Object.values<string>(Object(peek(layer, "context")))
    .filter((value) => at(value) >= 0).sort((a, b) => at(a) - at(b));
  const isPlain = subject !== undefined && (!isValue(subject) || subject.includes(" "));
  const marked = isPlain ? message.replace(` ${subject}`, () => ` "${subject}"`) : message;
  return marked.match(/("[^"]*"|'[^']*'|\S)\S*/g) ?? [];
}

/** A quoted text, a number, an id, a path or a file's name. An HTTP status is a reason. */
function isValue(word: string): boolean {
  return /^["']|[\d/\\]|\.\w/.test(word) && !/^\W*[45]\d\d\W*$/.test(word);
}

/** Members are alike if their layers are of the same kinds, and the innermost differ only in values. */
export function groupAlike(members: unknown[]): unknown[][] {
  const groups = groupBy(members, (member, i) => {
    const layers = chain(member);
    const reason = JSON.stringify([
      layers.map((one) => ["name", "code", "status", "details", "help"].map((k) => peek(one, k))),
      wordsOf(layers.at(-1)).map((word) => isValue(word) || word),
    ]);
    return layers.some((layer) => membersOf(layer).length > 0) ? i : reason;
  });
  return [...groups.values()];
}

/** ` (63 times; also b.txt, c.txt, d.txt, …)`, with the first word in which each of the others differs. */
export function countOf(group: unknown[]): string {
  if (group.length === 1) return "";
  const [first, ...others] = group.map((member) => chain(member).flatMap(wordsOf));
  const marks = others.flatMap((words) => words.find((word, i) => word !== first[i]) ?? []);
  const names = [...new Set(marks)].map((word) => word.replace(/[:,]$/, ""));
  const shown = names.length > NAMED ? [...names.slice(0, NAMED), "…"] : names;
  return ` (${group.length} times${shown.length > 0 ? `; also ${shown.join(", ")}` : ""})`;
}
