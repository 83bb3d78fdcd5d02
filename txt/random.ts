import { randomBelow } from "./_entropy.ts";
import {
  BOOLEAN,
  integer,
  oneOf,
  problem,
  problemsOf,
  refuse,
  type Rule,
  STRING,
} from "./_options.ts";

/** A ready-made set of ASCII characters. `all` is every printable one but the space. */
export type Charset =
  | "all"
  | "alphaNum"
  | "letters"
  | "lowercase"
  | "uppercase"
  | "numbers"
  | "symbols";

/** Options for {@linkcode random}. */
export interface RandomOptions {
  /** The set to draw from. The default is `"all"`. */
  charset?: Charset;
  /** Code points to draw from, in place of a `charset`. Repeating one adds no weight. */
  chars?: string;
  /** Code points to add to the set. */
  include?: string;
  /** Code points to remove from the set, even if `include` names them. */
  exclude?: string;
  /** Draws the first character from the set's letters alone. */
  alphaStart?: boolean;
  /** Draws the length too, from 1 to `length`. */
  randomLength?: boolean;
}

const CHARSETS: Record<Charset, RegExp> = {
  all: /./g,
  alphaNum: /[a-z\d]/gi,
  letters: /[a-z]/gi,
  lowercase: /[a-z]/g,
  uppercase: /[A-Z]/g,
  numbers: /\d/g,
  symbols: /[^a-z\d]/gi,
};

const LENGTH = /* @__PURE__ */ integer(0, 0xffffffff);
const RULES: Record<keyof RandomOptions, Rule> = {
  charset: /* @__PURE__ */ oneOf(/* @__PURE__ */ Object.keys(CHARSETS)),
  chars: STRING,
  include: STRING,
  exclude: STRING,
  alphaStart: BOOLEAN,
  randomLength: BOOLEAN,
};

/**
 * Returns a cryptographically secure random string of `length` code points, each equally likely.
 * An empty set gives `""`.
 *
 * @example
 * ```ts
 * import { random } from "@scope/kit/txt";
 * import { assertMatch } from "@std/assert";
 *
 * const id = random(16, { charset: "alphaNum", exclude: "0OIl", alphaStart: true });
 * assertMatch(id, /^[a-zA-Z][a-zA-Z1-9]{15}$/);
 * ```
 *
 * @throws {TypeError} For a bad length or option, or for `alphaStart` on a set without letters.
 */
export function random(length: number, options: RandomOptions = {}): string {
  const problems = problemsOf(options, RULES);
  if (!LENGTH[1](length)) problems.unshift(problem("length", LENGTH, length));
  if (options?.chars !== undefined && options.charset !== undefined) {
    problems.push("give charset or chars, not both (include adds to a charset)");
  }
  refuse("make a random string", problems);

  const { all, letters } = alphabetOf(options);
  if (all.length === 0 || length === 0) return "";
  if (options.alphaStart && letters.length === 0) {
    refuse("make a random string", ["alphaStart needs a letter in the set"]);
  }
  const count = options.randomLength ? 1 + randomBelow(length) : length;
  const first = options.alphaStart ? letters : all;
  let result = first[randomBelow(first.length)];
  for (let i = 1; i < count; i++) result += all[randomBelow(all.length)];
  return result;
}

interface Alphabet extends RandomOptions {
  all: string[];
  letters: string[];
}

// Building a set costs more than drawing an id from it, and a program uses few sets.
const recent: Alphabet[] = [];

function alphabetOf({ charset = "all", chars, include, exclude }: RandomOptions): Alphabet {
  for (const known of recent) {
    if (
      known.charset === charset && known.chars === chars && known.include === include &&
      known.exclude === exclude
    ) return known;
  }
  const printable = String.fromCharCode(...Array.from({ length: 94 }, (_, i) => 33 + i));
  const set = new Set([...chars ?? printable.match(CHARSETS[charset])!, ...include ?? ""]);
  for (const char of exclude ?? "") set.delete(char);
  const all = [...set];
  const letters = all.filter((char) => /\p{L}/u.test(char));
  if (recent.unshift({ charset, chars, include, exclude, all, letters }) > 8) recent.pop();
  return recent[0];
}
