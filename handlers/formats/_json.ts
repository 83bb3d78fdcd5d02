// What the formats and the shippers that write JSON share.
import { recordOf } from "../../internal/record/record_of.ts";
import { verbatimRules } from "../../internal/record/rules.ts";
import { escapeUnsafe } from "../../internal/text/unsafe.ts";
import { THRESHOLDS } from "../../log/internal.ts";
import { type ByteWriter, type Packed, packText } from "../bytes/_byte_writer.ts";
import { LineStart } from "../bytes/_line_start.ts";
import type { Encode } from "../bytes/_writers.ts";
import { type OwnKeys, USUAL_KEYS } from "./_own_keys.ts";

/** The start of the kit's own JSON line. The name and the message go by the rules of the writer's form. */
export function jsonStart<Time>(
  format: (time: Time) => unknown,
  keys: OwnKeys = USUAL_KEYS,
): LineStart<Time, unknown, string | undefined> {
  const [logger, msg] = [packText(`,"${keys.logger}":`), packText(`,"${keys.msg}":`)];
  const levels = new Map<unknown, Packed>(
    THRESHOLDS.map((level) => [level, packText(`,"${keys.level}":`, level)]),
  );
  return new LineStart(
    (writer, time) => writeMember(writer, keys.time, format(time)),
    (writer, level, name, message) => {
      const usual = levels.get(level);
      if (usual) writer.packed(usual);
      else writeMember(writer, keys.level, level);
      let hasSecret = false;
      if (name) {
        writer.packed(logger);
        hasSecret = writer.masked(name);
      }
      if (message === undefined) return hasSecret;
      writer.packed(msg);
      return writer.masked(message) || hasSecret;
    },
  );
}

/** Writes a member whose key is plain ASCII, after a comma. Nothing, if it has no value. */
export function writeMember(writer: ByteWriter, key: string, value: unknown): void {
  if (value === undefined) return;
  writer.ascii(',"');
  writer.ascii(key);
  writer.ascii('":');
  if (typeof value === "string") writer.string(value);
  else writer.text(escapeUnsafe(JSON.stringify(value)));
}

/** For a service that has a limit of its own: cuts and marks a record until it fits. */
export function limitedTo(maxBytes: number, encode: Encode): Encode {
  return (writer, record) => {
    const { length: start } = writer;
    encode(writer, record);
    // A record's limit is on the kit's own line, and another form may be several times as long.
    for (let room = maxBytes; room >= 512 && writer.length - start > maxBytes;) {
      room = Math.floor(room * 0.7);
      writer.length = start;
      encode(writer, recordOf(record, verbatimRules(room)));
    }
  };
}

/** Milliseconds as decimal nanoseconds, which are too large for a number. */
export function nanoseconds(time: number): string {
  const whole = Math.trunc(time);
  return whole === 0 ? "0" : `${whole}000000`;
}
