import {
  BOOLEAN,
  integer,
  isObject,
  oneOf,
  problem,
  problemsOf,
  refuse,
  type Rule,
  STRING,
} from "../internal/options.ts";
import { decodeUtf8 } from "../internal/text/encoding.ts";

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
  const alphabet = LENGTH.test(length) && knownAlphabet(options) || newAlphabet(length, options);
  const { all, letters } = alphabet;
  if (all.length === 0 || length === 0) return "";
  const count = options.randomLength ? 1 + randomBelow(length) : length;
  if (!options.alphaStart) return draw(alphabet, count);
  if (letters.length === 0) {
    refuse("make a random string", ["alphaStart needs a letter in the set"]);
  }
  return letters[randomBelow(letters.length)] + draw(alphabet, count - 1);
}

interface Alphabet extends RandomOptions {
  /** How many options were given. With an unknown one among them, no alphabet matches. */
  given: number;
  all: string[];
  letters: string[];
  /** For a set within ASCII: its {@linkcode asciiTable}. */
  table: Uint8Array | undefined;
  /** Text drawn ahead from `table`, and how much of it has been given out. */
  stock: string;
  used: number;
}

function draw(alphabet: Alphabet, count: number): string {
  const { all, table } = alphabet;
  let result = "";
  if (table === undefined) {
    while (count-- > 0) result += all[randomBelow(all.length)];
    return result;
  }
  // One slice of text that was made in bulk is several times faster than a join of characters.
  for (;;) {
    const part = alphabet.stock.slice(alphabet.used, alphabet.used + count - result.length);
    alphabet.used += part.length;
    result += part;
    if (result.length === count) return result;
    alphabet.stock = randomAscii(table);
    alphabet.used = 0;
  }
}

// Checking the options and building a set cost more than drawing an id, and a program has few sets.
const recent: Alphabet[] = [];

function knownAlphabet(options: RandomOptions): Alphabet | undefined {
  if (!isObject(options)) return undefined;
  let given = 0;
  for (const name in options) if (options[name] !== undefined) given++;
  const { charset, chars, include, exclude, alphaStart, randomLength } = options;
  for (const known of recent) {
    if (
      known.given === given && known.charset === charset && known.chars === chars &&
      known.include === include && known.exclude === exclude && known.alphaStart === alphaStart &&
      known.randomLength === randomLength
    ) return known;
  }
  return undefined;
}

function newAlphabet(length: number, options: RandomOptions): Alphabet {
  const problems = problemsOf(options, RULES);
  if (!LENGTH.test(length)) problems.unshift(problem("length", LENGTH, length));
  if (options?.chars !== undefined && options.charset !== undefined) {
    problems.push("give charset or chars, not both (include adds to a charset)");
  }
  refuse("make a random string", problems);

  const { charset, chars, include, exclude, alphaStart, randomLength } = options;
  const settings = { charset, chars, include, exclude, alphaStart, randomLength };
  const given = Object.values(settings).filter((value) => value !== undefined).length;
  const printable = String.fromCharCode(...Array.from({ length: 94 }, (_, i) => 33 + i));
  const set = new Set([...chars ?? printable.match(CHARSETS[charset ?? "all"])!, ...include ?? ""]);
  for (const char of exclude ?? "") set.delete(char);
  const all = [...set];
  const letters = all.filter((char) => /\p{L}/u.test(char));
  const table = asciiTable(all);
  recent.unshift({ ...settings, given, all, letters, table, stock: "", used: 0 });
  if (recent.length > 8) recent.pop();
  return recent[0];
}

// One call to getRandomValues costs as much as thousands of bytes, so bytes are drawn in bulk.
// Workers forbid randomness at module scope, so the pool fills on first use.

const POOL_SIZE = 8192;
let pool: Uint8Array<ArrayBuffer> | undefined;
let used = POOL_SIZE;

function randomByte(): number {
  if (used === POOL_SIZE) {
    crypto.getRandomValues(pool ??= new Uint8Array(POOL_SIZE));
    used = 0;
  }
  return pool![used++];
}

/** A uniform integer from 0 to `bound - 1`, for a bound of at most 2 ** 32. */
function randomBelow(bound: number): number {
  // Draws past the last whole multiple of the bound would favour small results: draw again.
  if (bound <= 256) {
    const limit = 256 - 256 % bound;
    let draw = randomByte();
    while (draw >= limit) draw = randomByte();
    return draw % bound;
  }
  const limit = 2 ** 32 - 2 ** 32 % bound;
  for (;;) {
    const draw = (randomByte() << 24 | randomByte() << 16 | randomByte() << 8 | randomByte()) >>> 0;
    if (draw < limit) return draw % bound;
  }
}

/** In an {@linkcode asciiTable}: the byte is not used, because it would favour some characters. */
const SKIP = 0x80;

/** The character code for each value of a random byte. Undefined unless all `chars` are ASCII. */
function asciiTable(chars: string[]): Uint8Array | undefined {
  if (chars.length === 0 || chars.some((char) => char > "\x7f")) return undefined;
  const limit = 256 - 256 % chars.length;
  return new Uint8Array(256).map((_, byte) =>
    byte < limit ? chars[byte % chars.length].charCodeAt(0) : SKIP
  );
}

// An engine may keep the whole text alive for as long as one slice of it is, so it is kept short.
const STOCK_SIZE = 8192;
let stock: Uint8Array<ArrayBuffer> | undefined;

/** A few thousand random characters from a table. */
function randomAscii(table: Uint8Array): string {
  const bytes = crypto.getRandomValues(stock ??= new Uint8Array(STOCK_SIZE));
  let length = 0;
  for (let i = 0; i < STOCK_SIZE; i++) {
    const code = bytes[length] = table[bytes[i]];
    length += code >> 7 ^ 1; // no branch: one on random data cannot be predicted
  }
  return decodeUtf8(bytes.subarray(0, length));
}
