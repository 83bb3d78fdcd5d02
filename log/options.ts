import type { Secret } from "./secret.ts";
import type { Fields, Handler, Threshold } from "./types.ts";

/**
 * What to hide, on top of the sensitive keys and the credentials that are hidden by default.
 *
 * `keys` and `paths` hide every value, also `true`, `false`, `null` and `""`, which the default
 * rules let stand.
 *
 * A value under or beside a sensitive name is hidden throughout its record, also URL-encoded. A short
 * or common word under a sensitive key is not, because it would turn up by chance. Beside such a name,
 * it is hidden where it is a whole value, or stands in quotes or in a list. After a record's first 64
 * values, a token is found only as a whole word, and of values that are no words only 1,000 count.
 *
 * A statement's bound value may be an id that you also log as a field, so its copies are hidden only
 * in the message and inside errors.
 *
 * `pass` stays where it is a count, and `credentials` where it is an option of `fetch` or a file's
 * path. `auth` is hidden only where it looks like a login, and in an object under it, each member is
 * judged by its own key.
 *
 * If two keys are the same once they are masked, the second ends in `~2`. Where a string is cut for
 * its length, the search goes 16,384 characters past the cut, so that half a secret is not left
 * behind.
 *
 * The `keys`, `paths`, `patterns` and `values` of the default `log` apply to every logger that does
 * not have `redact: false`. Its `keys` and `values` also apply wherever an error leaves the program.
 * Those of another logger reach only its records, and the responses that it serves.
 */
export interface RedactOptions {
  /**
   * Keys at any depth, and in text such as `ssn=…`. Each matches a whole name, ignoring letter
   * case, `-` and `_`.
   */
  keys?: readonly string[];
  /**
   * Paths from the top of the fields, such as `user.*.email`. A `*` is any one key or index.
   *
   * For an error's context, write `error.context.customer.email`, or use `keys`.
   */
  paths?: readonly string[];
  /**
   * Text in messages, strings, stacks and keys, but not in bytes. Every match is hidden, with or
   * without the `g` flag.
   */
  patterns?: readonly RegExp[];
  /**
   * Secrets that the program knows, each of at least 6 characters. They are hidden wherever they
   * turn up, also URL-encoded or escaped as in JSON.
   */
  values?: readonly (string | Secret<string>)[];
  /**
   * Keys that are not to count as sensitive, spelt as for `keys`. Their values are treated like any
   * others, so a credential inside one is still hidden.
   */
  allow?: readonly string[];
  /**
   * `false` stops the search for credentials inside text. A `URL` object is still masked, and the
   * other options still apply.
   */
  text?: boolean;
  /**
   * Gives what to write in place of `[REDACTED]` for a value under your own `keys` and `paths`, such
   * as a partial mask or a pseudonym. `path` has the keys that lead to the value. If it throws, or
   * returns `undefined` or a promise, the value is hidden.
   *
   * What it returns is searched like any other value. It is never given what only the default rules
   * hide, nor a value that is only named nearby: `iban=…` in a message, or the value in
   * `{ name: "iban", value }`, becomes `[REDACTED]`.
   */
  censor?: (value: unknown, path: readonly string[]) => unknown;
}

/** Carries a scope's fields across `await`. `AsyncLocalStorage` fits. */
export interface ScopeStorage {
  /** Runs `work` with `store` as the current fields. */
  run<T>(store: Fields, work: () => T): T;
  /** The current fields, if there are any. */
  getStore(): unknown;
}

/** Options for {@linkcode createLogger}. */
export interface LoggerOptions {
  /** The logger's name. The default is none. */
  name?: string;
  /** The least severe level that is written. The default is `"info"`. */
  level?: Threshold;
  /** Levels by name, as `setLevels` takes them: `"app/db=debug,app/cache=silent"`. */
  levels?: string;
  /** Where records go. By default, each is written at once to the console as a line of text. */
  handler?: Handler;
  /** Fields for every record. */
  fields?: object;
  /** More things to hide. `false` hides nothing but what is wrapped in {@linkcode secret}. */
  redact?: RedactOptions | false;
  /**
   * Lets the fields of `scope` outlast an `await`. Give it a storage that nothing else uses.
   */
  context?: ScopeStorage;
  /** Functions that are asked for more fields on every record, such as the current trace id. */
  extract?: readonly (() => object | null | undefined)[];
  /**
   * Adds the caller's place as the field `source`, skipping each {@linkcode logHelper}. It costs a
   * stack trace for each record.
   *
   * The field is `{ function, file, line, column }`.
   */
  source?: boolean;
  /** How deep values may nest, from 1 to 500. The default is 32. */
  maxDepth?: number;
  /**
   * The largest record, measured as its JSON line, from 512 bytes to 64 MiB. The default is 256
   * KiB.
   *
   * A larger record is cut. No value gets more than three quarters of the room that is left, so the
   * small fields after a huge one survive. A cut string ends in `[Truncated]`, and a cut array or
   * object has that as its last member.
   *
   * To cut a record, the logger reads it again, so your getters run again. A huge value costs no
   * more time than the limit allows. The exception is a plain object with very many keys, because
   * the engine lists them all first.
   */
  maxRecordBytes?: number;
  /** The clock, in milliseconds since the epoch. The default is `Date.now`. */
  now?: () => number;
  /** Gets each failure of logging itself. By default it goes to `console.error`. */
  onError?: (error: unknown) => unknown;
  /**
   * Called after a `fatal` record is flushed, even if the logger is silent: the place to end the
   * process.
   */
  onFatal?: () => unknown;
}
