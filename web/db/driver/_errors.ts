// From the errors of each driver to the kit's.
import type { CompiledQuery } from "kysely";
import { chain } from "../../../errors/chain/chain.ts";
import { neverConnected } from "../../../errors/internal.ts";
import { isKitError, type KitError } from "../../../errors/kit_error.ts";
import { ConflictError, DatabaseError } from "../../../errors/standard.ts";
import {
  codesOf,
  type FailureKind,
  PASSING_FAILURES,
} from "../../../internal/values/database_failures.ts";
import { headlineOf } from "../../../internal/values/display.ts";
import { REDACTED } from "../../../internal/values/markers.ts";
import { messageOf, peek } from "../../../internal/values/peek.ts";

const KINDS: FailureKind[] = [
  ["UNIQUE_VIOLATION", /^(23505|ER_DUP_ENTRY|mssql:(2601|2627))$/, /UNIQUE constraint failed/],
  [
    "FOREIGN_KEY_VIOLATION",
    /^(23503|23001|ER_(ROW_IS_REFERENCED|NO_REFERENCED_ROW)(_2)?)$/,
    /FOREIGN KEY constraint failed|conflicted with the (FOREIGN KEY|REFERENCE) constraint/,
  ],
  ...PASSING_FAILURES,
];

/** The members of a driver's error that name things, and hold no values. */
const NAMES = ["code", "errno", "number", "sqlState", "constraint", "table", "column"];

/** How drivers refuse a statement for a connection that they know to be gone. It was never sent. */
const UNSENT = /is not queryable$|^Can't add new command when|^Cannot enqueue \w+ after/;

/** @param isFinal Whether the statement takes effect by itself, with no commit still to come. */
export function fromDriver(error: unknown, query?: CompiledQuery, isFinal = false): KitError {
  if (isKitError(error)) return error;
  const text = headlineOf(error);
  const codes = chain(error).flatMap(codesOf);
  const parameters = query?.parameters ?? [];
  const message = withoutValues(text, parameters, /^22\w{3}$/.test(codes[0]));
  const [code] = KINDS.find(([, pattern]) => codes.some((code) => pattern.test(code))) ??
    KINDS.find(([, , pattern]) => pattern?.test(message)) ?? [];

  // A copy, because the driver's own has the values: in `detail`, in `sql`, and in its stack.
  const cause = new Error(message);
  cause.stack = `Error: ${message}`;
  for (const name of NAMES) {
    const value = peek(error, name);
    if (value !== undefined) Object.assign(cause, { [name]: value });
  }
  const options = { cause, code, context: query && { sql: query.sql } };
  if (code === "UNIQUE_VIOLATION") {
    return new ConflictError("such a record exists already", options);
  }
  if (code === "FOREIGN_KEY_VIOLATION") {
    return new ConflictError("a related record is missing, or still needs this one", options);
  }
  if (query && parameters.length > 0 && isParameterAtFault(error, query.sql)) {
    const invalid = { ...options, code: "INVALID_VALUE", status: 400 };
    return new DatabaseError("a value is too large, or of the wrong form", invalid);
  }
  if (code === undefined) return new DatabaseError(query ? "query failed" : undefined, options);
  if (
    code === "CONNECTION_LOST" && isFinal && !UNSENT.test(text) &&
    !chain(error).some(neverConnected)
  ) {
    const context = { ...options.context, notRetried: "its outcome is unknown" };
    const unknown = { ...options, context, status: 503, retryable: false };
    return new DatabaseError(
      "the connection was lost during a write, whose outcome is unknown",
      unknown,
    );
  }
  const what = { DEADLOCK: "transactions clashed", LOCKED: "a lock could not be had" }[code];
  return new DatabaseError(what ?? "the database cannot be reached", {
    ...options,
    status: 503,
    retryable: true,
  });
}

/** Whether a value that was sent is what failed, rather than the SQL or a value that is stored. */
function isParameterAtFault(error: unknown, sql: string): boolean {
  const code = String(peek(error, "code"));
  // PostgreSQL names the parameter that it could not read, in any language: "portal parameter $1".
  if (/^22/.test(code) && /^(?=.*porta).*\$\d/i.test(String(peek(error, "where")))) return true;
  // A NUL is never stored. The rest are values that their columns cannot hold.
  return /^(22021|22P05)$/.test(code) || !reads(sql) && (
        /^(22001|22003)$/.test(code) ||
        /^(1264|1265|1292|1366|1406)$/.test(`${peek(error, "errno")}`) &&
          /\bcolumn\b/.test(messageOf(error)) ||
        /^(2628|8152)$/.test(`${peek(error, "number")}`)
      );
}

/**
 * A server's message without the values that it quotes, whole or cut. They may be parameters, or come
 * from a row. All that PostgreSQL quotes is taken for a value when it says that data is at fault.
 */
function withoutValues(message: string, parameters: readonly unknown[], isOfData: boolean): string {
  if (isOfData) message = message.replace(/["«»].*["«»]/s, REDACTED);
  // What a syntax error is near is the SQL itself, into which MySQL's driver writes the parameters.
  if (parameters.length > 0) {
    message = message.replace(/\b(near|syntax) '.*'(?= (for|at|to)\b|\.?$)/s, `$1 ${REDACTED}`);
  }
  message = message
    .replace(
      /(\b(?:entry|string|value|error near)|:) '.*'(?= (for|at|to|is)\b|\.?$)/s,
      `$1 ${REDACTED}`,
    )
    .replace(/(: |\bvalue )".*"(?=$| is )/s, `$1${REDACTED}`)
    .replace(/(key value is )\(.*\)/s, `$1${REDACTED}`);
  for (const value of parameters.flat()) {
    // Shorter text would match parts of the message's own words.
    if (typeof value === "string" && value.length > 3) {
      for (const quote of `'"`) message = message.replaceAll(quote + value + quote, REDACTED);
      if (value.length > 7) message = message.replaceAll(value, REDACTED);
    }
  }
  return message;
}

// What a statement does, as far as its text tells. Raw SQL has nothing else to go by.

function verbOf(sql: string): string {
  return /[a-z]+/i.exec(sql.slice(0, 1024).replace(/--.*|\/\*[^]*?\*\//g, " "))?.[0] ?? "";
}

export function reads(sql: string): boolean {
  const verb = verbOf(sql);
  if (/^with$/i.test(verb)) return !/\b(insert|update|delete|merge)\b/i.test(sql);
  return /^(select|show|explain|describe|values|table)$/i.test(verb);
}

export function commits(sql: string): boolean {
  return /^(commit|end)$/i.test(verbOf(sql));
}
