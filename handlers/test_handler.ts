import { check, FUNCTION, problemsOf, refuse, type Rule } from "../internal/options.ts";
import { textLine } from "../internal/record/text.ts";
import { tagOf } from "../internal/values/peek.ts";
import { DISPOSE, isAtLeast, LEVEL, writingAll } from "../log/internal.ts";
import type { Level, LogRecord, Usable } from "../log/types.ts";
import { PRETTY_TIME, PrettyFormat } from "./formats/_pretty.ts";
import { shaper } from "./formats/_shape.ts";
import type { MemoryHandler } from "./memory_handler.ts";

/** Picks records: by a part of their message, by a pattern for it, or by a test. */
export type RecordMatcher = string | RegExp | ((record: LogRecord) => unknown);

/**
 * A handler that keeps its records, and can fail a test. `using` verifies it at the block's end.
 */
export interface TestHandler extends MemoryHandler, Usable {
  /** Allows the records that match, before or after this call, and requires at least one. */
  expect(matcher: RecordMatcher): void;
  /** Throws if there is an error record that was not expected, or an expected record is missing. */
  verify(): void;
}

/** Options for {@linkcode testHandler}. */
export interface TestHandlerOptions {
  /** The least severe level that must be expected. The default is `"error"`. */
  level?: Level;
  /**
   * Gets each record as the pretty format shows it, so that it stands with its test in the runner's
   * output: `(text) => t.diagnostic(text)` for `node:test`, or `console.log` for Deno and Bun.
   */
  print?: (text: string) => unknown;
}

const MATCHER: Rule = {
  expected: "text, a RegExp or a function",
  test: (value) => /^(string|function)$/.test(typeof value) || tagOf(value) === "RegExp",
};

/**
 * Makes a handler that fails a test on an error record that it did not expect. A logging call never
 * throws, so the failure comes from `verify`, which `using` calls.
 *
 * @example
 * ```ts
 * import { testHandler } from "@scope/kit/handlers";
 * import { createLogger } from "@scope/kit/log";
 *
 * using handler = testHandler();
 * handler.expect("charge failed");
 * createLogger({ handler }).error("charge failed");
 * ```
 */
export function testHandler(options: TestHandlerOptions = {}): TestHandler {
  refuse("create test handler", problemsOf(options, { level: LEVEL, print: FUNCTION }));
  const { level = "error", print } = options;
  const records: LogRecord[] = [];
  const expected: RecordMatcher[] = [];
  const format = new PrettyFormat(false);
  const shape = shaper({}, PRETTY_TIME);

  function handle(record: LogRecord): void {
    records.push(record);
    print?.(format.line(shape(record)));
  }

  function verify(): void {
    const unexpected = records.filter((record) =>
      isAtLeast(record.level, level) && !expected.some((one) => matches(record, one))
    );
    const missing = expected.filter((one) => !records.some((record) => matches(record, one)));
    const lines = [
      ...unexpected.map((record) => `Unexpected record: ${textLine(record)}`),
      ...missing.map((one) => `No record matched: ${one}`),
    ];
    if (lines.length > 0) throw new Error(lines.join("\n"));
  }

  function expect(matcher: RecordMatcher): void {
    check("expect a record", "the matcher", MATCHER, matcher);
    expected.push(matcher);
  }

  return writingAll({ records, handle, expect, verify, [DISPOSE]: verify });
}

function matches(record: LogRecord, matcher: RecordMatcher): unknown {
  if (typeof matcher === "function") return matcher(record);
  return typeof matcher === "string"
    ? record.message.includes(matcher)
    : record.message.search(matcher) >= 0;
}
