// A record as a Sentry event.
import { membersOf } from "../../../errors/internal.ts";
import { findError, replacing } from "../../../internal/record/find_error.ts";
import { parseFrames, stackLines } from "../../../internal/stack.ts";
import { looksLikeError } from "../../../internal/values/peek.ts";
import type { Fields, Level, LogRecord } from "../../../log/types.ts";
import type { LoggedError } from "../../formats/_errors.ts";
import { splitTrace } from "../../formats/_known_fields.ts";

const LEVELS: Record<Level, string> = {
  trace: "debug",
  debug: "debug",
  verbose: "debug",
  info: "info",
  warn: "warning",
  error: "error",
  critical: "fatal",
  fatal: "fatal",
};

/** For JavaScript, Sentry takes the sender's IP address for the user's unless it is told not to. */
const SDK = { name: "scope.javascript.kit", version: "1", settings: { infer_ip: "never" } };

/** The messages that the kit gives a crash, and the mechanism of each. Sentry counts these as crashes. */
const CRASHES = /* @__PURE__ */ new Map([
  ["uncaught exception", "onuncaughtexception"],
  ["unhandled rejection", "onunhandledrejection"],
]);

/** Without its `event_id`, which is added when it is sent. */
export function sentryEvent(
  { time, level, name, message, fields }: LogRecord,
  common: Fields,
): object {
  const { traceId, spanId, rest: others } = splitTrace(fields);
  const found = findError(others);
  const values: object[] = [];
  const rest = found
    ? replacing(others, found.path, addException(found.error, values, CRASHES.get(message)))
    : { ...others };
  const { requestId } = rest;
  if (traceId && !spanId) rest.traceId = traceId;
  const tags = Object.entries({ requestId, traceId, code: found?.error.code })
    .filter(([, value]) => typeof value === "string" || typeof value === "number")
    .map(([key, value]) => [key, `${value}`]).filter(([, text]) => /^.{1,199}$/.test(text));
  return {
    timestamp: time / 1000,
    platform: "javascript",
    sdk: SDK,
    level: LEVELS[level],
    logger: name || undefined,
    message,
    ...common,
    exception: found ? { values: values.reverse() } : undefined, // the deepest cause first
    tags: Object.fromEntries(tags),
    contexts: spanId && { trace: { trace_id: traceId, span_id: spanId } },
    extra: rest,
  };
}

/** Adds an error, its members and its causes to `values`, and returns it without its stacks. */
function addException(
  error: LoggedError,
  values: object[],
  crash: string | undefined,
  link?: { parent: number; source: string },
): Fields {
  const { stack, ...rest } = error;
  const id = values.length;
  const members = membersOf(error);
  const lines = typeof stack === "string" ? stackLines(stack, error.name, error.message) : [];
  const frames = parseFrames(lines).reverse().map((frame) => ({
    filename: frame.file,
    function: frame.function ?? "?",
    lineno: frame.line,
    colno: frame.column,
    in_app: !/^(node|ext|bun):|node_modules|\/\/jsr\.io\//.test(frame.file),
  }));
  values.push({
    type: error.name,
    value: error.message,
    stacktrace: frames.length > 0 ? { frames } : undefined,
    mechanism: {
      type: link ? "chained" : crash ?? "generic",
      handled: crash === undefined,
      exception_id: id,
      parent_id: link?.parent,
      source: link?.source,
      is_exception_group: members.length > 0 || undefined,
    },
  });
  const visit = (value: unknown, source: string) =>
    looksLikeError(value)
      ? addException(value as LoggedError, values, undefined, { parent: id, source })
      : value;
  if (Array.isArray(rest.errors)) {
    rest.errors = rest.errors.map((member, i) => visit(member, `errors[${i}]`));
  }
  for (const key of ["error", "suppressed", "cause"]) rest[key] = visit(rest[key], key);
  return rest;
}
