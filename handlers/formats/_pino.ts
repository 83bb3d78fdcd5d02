// A record's errors in the shape that pino writes.
import { pairsBeside } from "../../internal/record/entry.ts";
import type { LoggedError } from "../../internal/record/errors.ts";
import { put } from "../../internal/values/markers.ts";
import { looksLikeError, peek } from "../../internal/values/peek.ts";
import type { Fields, Level } from "../../log/types.ts";
import { stackTraceOf } from "./_errors.ts";

// pino's numbers for the levels.

/** pino has no `verbose` or `critical`, so each has the number of the level below it. */
export const PINO_NUMBERS: Record<Level, number> = {
  trace: 10,
  debug: 20,
  verbose: 20,
  info: 30,
  warn: 40,
  error: 50,
  critical: 50,
  fatal: 60,
};

/** The field in which a record of one of pino's `customLevels` has its number. */
export const CUSTOM_LEVEL = "pinoLevel";

/** The kit's level for a custom one. It is never `fatal`, which may end the program. */
export function levelForCustom(value: number): Level {
  if (value > 50) return "critical";
  if (value >= 30) return value >= 50 ? "error" : value >= 40 ? "warn" : "info";
  return value > 20 ? "verbose" : value === 20 ? "debug" : "trace";
}

/** The fields with `error` as `err`, if that is free. Fields without an error are not copied. */
export function withPinoErrors(fields: Fields): Fields {
  let result = fields;
  for (const key in fields) {
    const value = fields[key];
    if (typeof value !== "object" || !/err(or)?$/i.test(key)) continue;
    const isKits = looksLikeError(value);
    if (!isKits && !isPinoError(value)) continue;
    const name = key === "error" && fields.err === undefined ? "err" : key;
    if (result === fields) result = { ...fields };
    if (name !== key) delete result[key];
    put(result, name, isKits ? pinoError(value as LoggedError) : value);
  }
  return result;
}

/** Whether a value has pino's shape already, as an `err` serializer gives it. */
export function isPinoError(value: unknown): value is Fields {
  return ["type", "message", "stack"].every((key) => typeof peek(value, key) === "string");
}

/** pino joins the causes' messages and stacks, and drops their fields. Those are kept in `causes`. */
function pinoError(error: LoggedError): Fields {
  const causes: LoggedError[] = [];
  let { message } = error;
  let stack = stackTraceOf(error);
  for (let layer = error; looksLikeError(layer.cause);) {
    causes.push(layer = layer.cause as LoggedError);
    if (!message.endsWith(layer.message)) message += `: ${layer.message}`;
    const trace = stackTraceOf(layer);
    if (trace !== undefined) stack = `${stack ?? ""}\ncaused by: ${trace}`;
  }
  return {
    type: error.name,
    message,
    stack: stack ?? "",
    ...membersOf(error),
    ...causes.length > 0 && {
      causes: causes.map((cause) => ({
        type: cause.name,
        message: cause.message,
        ...membersOf(cause),
      })),
    },
  };
}

/** What one layer has beside its name, its message, its stack and the error that caused it. */
function membersOf({ name, message: _message, stack: _stack, ...own }: LoggedError): Fields {
  const { errors } = own;
  const isAggregate = Array.isArray(errors) && errors.some(looksLikeError);
  if (isAggregate) delete own.errors;
  if (looksLikeError(own.cause)) delete own.cause;
  if (own.type === name) delete own.type;
  if (own.foreign === true) delete own.foreign; // pino's errors say nothing of whose they are
  const isTaken = (key: string) =>
    key === "type" || key === "causes" || isAggregate && key === "aggregateErrors";
  return {
    ...Object.fromEntries(pairsBeside(own, isTaken)),
    ...isAggregate &&
      { aggregateErrors: errors.map((one) => looksLikeError(one) ? pinoError(one) : one) },
  };
}
