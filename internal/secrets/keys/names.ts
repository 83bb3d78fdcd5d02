// Which keys name a secret. A key is judged by its last word, as English puts the thing that is
// meant last: `dbPassword` is a password, and `passwordChangedAt` is a time.
import {
  type Guard,
  IF_LOGIN,
  UNLESS_BLANK,
  UNLESS_COUNT,
  UNLESS_MODE_OR_PATH,
  UNLESS_SETTING,
} from "./guards.ts";
import * as words from "./words.ts";

/** The guard for a key's values, or `undefined` if the key names no secret. */
export type Judge = (key: string) => Guard | undefined;

const SEPARATORS = /[^A-Za-z\d\x80-\uffff]+/g;
const joined = (text: string) => text.replace(SEPARATORS, "").toLowerCase();

const ENDINGS = /* @__PURE__ */ (() => [...words.SECRETS, ...words.TRANSLATIONS.map(joined)])();

/** Every name of a secret has one of these in it. Of a phrase, it is the last word. */
export const ROOTS: readonly string[] = /* @__PURE__ */ (() => {
  const all = new Set([
    ...["key", "pass", "auth", "sig"],
    ...words.SECRETS,
    ...words.WHOLE_SECRETS,
    ...words.TRANSLATIONS.map((phrase) => phrase.slice(phrase.lastIndexOf(" ") + 1)),
  ]);
  // A word that has another in it adds nothing. Such a part turns up twice in their list.
  const list = [...all].join(" ");
  const parts = [...all].filter((word) => list.indexOf(word) !== list.lastIndexOf(word));
  return [...all].filter((word) => !parts.some((part) => part !== word && word.includes(part)));
})();

const HAS_ROOT = /* @__PURE__ */ (() => new RegExp(ROOTS.join("|")))();

/** Only the end of a longer key is judged. */
const MAX_LENGTH = 128;

/** The default rule. A name from a query has a `?` before it, and there a signature is a secret. */
export const judgeName: Judge = (key) => {
  if (!HAS_ROOT.test(joined(key))) return undefined;
  if (key[0] === "?" && /^.(sig|.*signature)$/i.test(key)) return UNLESS_BLANK;
  // PWD is a shell's folder, and PASS a test's result.
  if (/^((OLD)?PWD|PASS)$/.test(key)) return undefined;
  const name = new Name(key.slice(-MAX_LENGTH));
  if (name.words.length > 1 && words.QUESTIONS.includes(name.words[0])) return undefined;
  return name.guardUpTo(name.text.length) ?? name.guardOfVariable();
};

/** A key's words, and the same run together. All offsets are into that text. */
class Name {
  readonly words: string[];
  readonly text: string;
  /** Where each word starts. */
  readonly #starts: number[] = [];
  /** Whether it is spelt as an environment variable is. */
  readonly #isVariable: boolean;
  /** Whether it is a service's own header, such as `x-acme-key`. */
  readonly #isHeader: boolean;

  constructor(key: string) {
    const spaced = key.replace(/([a-z\d])([A-Z])|([A-Z])([A-Z][a-z])/g, "$1$3 $2$4");
    this.words = spaced.toLowerCase().split(SEPARATORS).filter(Boolean);
    this.text = this.words.join("");
    this.words.reduce((at, word) => (this.#starts.push(at), at + word.length), 0);
    this.#isVariable = /(^|[^\w-])[A-Z][A-Z\d]*(_+[A-Z\d]+)+$/.test(key);
    this.#isHeader = /^x-/i.test(key);
  }

  /** Judges the text before `end`, past any words that only say which copy of a secret this is. */
  guardUpTo(
    end: number,
    mayGuess: boolean = this.#isVariable || this.#isHeader,
  ): Guard | undefined {
    while (end > 0) {
      const guard = this.#guardOfEnding(end, mayGuess);
      if (guard) return guard;
      const suffix = this.#ending(words.FORMS, end) ?? this.#word(words.ENVIRONMENTS, end) ??
        this.#word(words.SERVICES, end) ?? /v?\d+$/.exec(this.text.slice(0, end))?.[0];
      if (!suffix) break;
      end -= suffix.length;
    }
    return undefined;
  }

  /** Judges a variable whose secret is followed by words that no list has: `DB_PASSWORD_ACME`. */
  guardOfVariable(): Guard | undefined {
    for (let i = this.words.length - 1; this.#isVariable && i > 1; i--) {
      if (words.ABOUT.includes(this.words[i]) || /..ed$/.test(this.words[i])) break;
      // Too many settings follow the other words, as in `SESSION_COOKIE_SECURE`.
      if (!/(password|passwd|pwd|pass|secret|token|key)$/.test(this.words[i - 1])) continue;
      if (this.guardUpTo(this.#starts[i], false)) return UNLESS_SETTING;
    }
    return undefined;
  }

  #guardOfEnding(end: number, mayGuess: boolean): Guard | undefined {
    const secret = this.#ending(ENDINGS, end) ?? this.#word(words.WHOLE_SECRETS, end);
    if (secret) {
      const start = end - secret.length;
      if (this.#isTalk(start) || secret === "token" && this.#isPlainToken(start)) return undefined;
      return secret.startsWith("credential") ? UNLESS_MODE_OR_PATH : UNLESS_BLANK;
    }
    const key = this.#ending(["key", "keys"], end);
    if (key) return this.#guardOfKey(end - key.length, mayGuess && key === "key");
    if (this.text.endsWith("pass", end)) return this.#guardOfPass(end - "pass".length);
    return this.#word(["auth"], end) ? IF_LOGIN : undefined;
  }

  #guardOfKey(start: number, mayGuess: boolean): Guard | undefined {
    const kind = this.#ending(words.SECRET_KEYS, start) ?? this.#word(words.KEY_HOLDERS, start) ??
      this.#word(words.SERVICES, start);
    if (kind) return this.#isTalk(start - kind.length) ? undefined : UNLESS_BLANK;
    const isGuessed = mayGuess && start > 0 && this.#starts.includes(start) &&
      !this.#word(words.PLAIN_KEYS, start) && !/public|publishable/.test(this.text);
    return isGuessed ? UNLESS_SETTING : undefined;
  }

  #guardOfPass(start: number): Guard | undefined {
    if (start === 0) return UNLESS_COUNT;
    if (this.#isTalk(start)) return undefined;
    if (this.#ending(words.SECRET_PASSES, start)) return UNLESS_BLANK;
    if (!this.#starts.includes(start)) return undefined;
    // In a variable, `TEST_PASS` is the password for tests.
    return this.#isVariable || !this.#word(words.PLAIN_PASSES, start) ? UNLESS_COUNT : undefined;
  }

  /** Whether the words before a secret only ask about it, or count it. */
  #isTalk(start: number): boolean {
    const link = this.#word(words.LINKS, start);
    return words.SWITCHES.includes(this.text.slice(0, start)) ||
      link !== undefined && link.length < start;
  }

  #isPlainToken(start: number): boolean {
    // A `pageToken` is a place in a list, but Facebook's "page token" is a credential.
    return /^(next|page)$/.test(this.text.slice(0, start)) ||
      (this.#ending(words.PLAIN_TOKENS, start) ?? this.#word(["sync"], start)) !== undefined;
  }

  /** The entry of a list that the text has just before `end`. */
  #ending(list: readonly string[], end: number): string | undefined {
    return list.find((entry) => this.text.endsWith(entry, end));
  }

  /** The same, for an entry that must start where a word does. */
  #word(list: readonly string[], end: number): string | undefined {
    return list.find((entry) =>
      this.text.endsWith(entry, end) && this.#starts.includes(end - entry.length)
    );
  }
}

/** Whether a statement names a column that may hold a secret, or inserts without naming any. */
export function mayBindSecret(statement: string, judge: Judge): boolean {
  const start = statement.slice(0, 10_000);
  if (/\binto \S+ values/i.test(start)) return true;
  return [...new Set(start.match(/\w+/g))].some((name) => judge(name) || /hash$/i.test(name));
}
