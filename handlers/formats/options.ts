import type { Level } from "../../log/types.ts";

/** Options that the JSON, logfmt, text and pretty formats all take. */
export interface FormatOptions {
  /**
   * How the time is written: `"iso"`, `"epoch"` (milliseconds), `"none"`, a function, or a pattern
   * of `YYYY MM DD HH mm ss SSS Z`, with other letters in `[brackets]`.
   *
   * By default the text format has no time, the pretty format has `HH:mm:ss.SSS`, and the others
   * have `"iso"`.
   */
  time?:
    | "iso"
    | "epoch"
    | "none"
    | (string & Record<never, never>)
    | ((time: number) => string | number);
  /**
   * For `"iso"` and patterns: `"UTC"`, `"local"`, or a name such as `"Europe/Lisbon"`.
   *
   * The default is UTC, but local time for the pretty format.
   */
  timeZone?: string;
  /**
   * Gives what to write for each value, or `undefined` to leave it out. It is called with `time`,
   * `level`, `logger` and `msg`, then with each field, outside in: `user`, `user.tags`,
   * `user.tags.0`. It sees values after redaction, and what it returns is not redacted.
   */
  replace?: (path: string, value: unknown) => unknown;
  /**
   * `"flat"` writes each error as `summarize` gives it. The default, `"nested"`, keeps its layers.
   *
   * An aggregate's members are kept as the summary's `errors`.
   */
  errors?: "nested" | "flat";
}

/** An option of the JSON and logfmt formats. */
export interface RenameOptions {
  /**
   * Other names for the line's own keys, such as `{ msg: "message" }`. A field that has one of the
   * new names is written as `fields.message`.
   *
   * A name may have ASCII letters, digits and `_ @ $ . / -`. A field that has one of the old names
   * keeps it. `replace` is still called with the usual names.
   */
  rename?: { time?: string; level?: string; logger?: string; msg?: string };
}

/**
 * The colours of the pretty format: of each level's label, the `time`, the logger's `name`, each
 * `key`, an error's `errorName` and its `stack`. A colour is a function such as `red` from
 * `@std/fmt/colors`, or ANSI codes such as `"1;31"`. `""` is none, and a part left out keeps its default.
 */
export type Theme = Partial<
  Record<
    Level | "time" | "name" | "key" | "errorName" | "stack",
    string | ((text: string) => string)
  >
>;

/** The formats that a setting such as `LOG_FORMAT` can name. */
export type FormatName = "text" | "json" | "logfmt" | "pretty" | "google" | "ecs" | "pino";
