// A Worker's console. The runtime keeps 256 KiB of an invocation's logs, and drops all that follows, so
// the lines that matter most must be left some room.
import { isWorkerd } from "../../_environment.ts";
import { findError, isLoggedError } from "../../../internal/record/errors.ts";
import { recordOf } from "../../../internal/record/record_of.ts";
import { verbatimRules } from "../../../internal/record/rules.ts";
import { utf8Length } from "../../../internal/text/encoding.ts";
import { setHidden } from "../../../internal/values/markers.ts";
import { isSevere, writeToConsole, writingAll } from "../../../log/internal.ts";
import type { Handler, LogRecord } from "../../../log/types.ts";
import { consoleObject } from "../../bridges/console_handler.ts";
import { Invocation } from "./_invocation.ts";

// How much of that may be taken once a line is written: an ordinary one, an error, and a closing
// record. The rest is for the exception that the runtime adds, and for the program's own `console`.
const ORDINARY = 160 * 1024;
const ERRORS = 216 * 1024;
const CLOSING = 244 * 1024;

/** What the runtime adds to a line's JSON. */
const LINE_BYTES = 100;
/** A record is cut to no less than this. */
const SHORTEST = 600;

export function workerConsole(): Handler {
  return writingAll({
    handle(record) {
      const invocation = Invocation.likely(record.fields);
      if (invocation === undefined) return print(record);
      const isClosing = closes(record, invocation);
      if (isClosing && invocation.leftOut > 0) {
        record = { ...record, fields: { ...record.fields, consoleDropped: invocation.leftOut } };
        invocation.leftOut = 0;
      }
      const { payer } = invocation;
      const isVital = isClosing || isSevere(record.level) || findError(record.fields) !== undefined;
      const room = (isClosing ? CLOSING : isVital ? ERRORS : ORDINARY) - payer.bytes;
      // A large one leaves room for others. Its error is counted twice, as `sizeOf` explains.
      const share = payer.bytes > ORDINARY ? room >> 2 : room >> 1;
      let size = sizeOf(record);
      if (isVital && size > share) {
        record = recordOf(record, verbatimRules(Math.max(SHORTEST, share >> 1)));
        size = sizeOf(record);
      }
      if (size > room && !isClosing) return leaveOut(invocation);
      payer.bytes += size;
      print(record);
    },
  });
}

function closes({ message, fields }: LogRecord, { ids }: Invocation): boolean {
  return (message === "job" || message === "request") && "durationMs" in fields &&
    ids.has(message === "job" ? fields.jobId : fields.requestId);
}

/** Counts a record that has no room. If no closing record comes to say so, a line of its own does. */
function leaveOut(invocation: Invocation): void {
  const tell = () => {
    const fields = { consoleDropped: invocation.leftOut };
    if (invocation.leftOut === 0) return;
    print({ time: Date.now(), level: "warn", name: "", message: "the console is full", fields });
  };
  invocation.leftOut++;
  if (invocation.isRunning) invocation.onIdle = tell;
  else if (invocation.leftOut === 1) tell();
}

/** The runtime keeps an error's name, message and stack a second time, as `errorInfo`. */
function sizeOf(record: LogRecord): number {
  const { name, message, stack } = errorIn(record) ?? {};
  return utf8Length(JSON.stringify([consoleObject(record), name, message, stack])) + LINE_BYTES;
}

function errorIn({ fields }: LogRecord): Record<string, unknown> | undefined {
  const error = findError(fields)?.error;
  return isLoggedError(error, "error") ? error : undefined;
}

function print(record: LogRecord): void {
  const line = consoleObject(record);
  const data = errorIn(record);
  // Any other console, as in a test, gets the object itself.
  if (data === undefined || !isWorkerd()) {
    return writeToConsole(line, record.level);
  }
  // Only a real error gets `errorInfo`. Its JSON is still the one object that Workers Logs indexes.
  const error = new Error();
  for (const key of ["name", "message", "stack"]) setHidden(error, key, data[key] ?? "");
  setHidden(error, "toJSON", () => line);
  setHidden(error, Symbol.for("nodejs.util.inspect.custom"), () => line);
  writeToConsole(error, record.level);
}
