// The writers that all handlers share. One is nearly always enough, but a getter, or a function
// that a format calls, may log while a line is half written.
import type { LogRecord } from "../../log/types.ts";
import { JsonWriter } from "./_json_writer.ts";

/** Writes a record into a writer, after what that already holds. */
export type Encode = (writer: JsonWriter, record: LogRecord) => void;

const shared = /* @__PURE__ */ new JsonWriter();
let isTaken = false;

/** An empty writer, which must be given back. */
export function takeWriter(): JsonWriter {
  if (isTaken) return new JsonWriter();
  isTaken = true;
  return shared;
}

export function giveBack(writer: JsonWriter): void {
  if (writer !== shared) return;
  isTaken = false;
  shared.clear();
}
