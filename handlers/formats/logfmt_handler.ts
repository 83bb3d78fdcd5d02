import { renamedKey } from "../../internal/record/entry.ts";
import { formatValue, pairsOf } from "../../internal/record/text.ts";
import type { ByteWriter } from "../bytes/_byte_writer.ts";
import { LineStart } from "../bytes/_line_start.ts";
import { openOutput, sinkHandler } from "../sinks/_sink_handler.ts";
import type { Sink, SinkHandler, SinkOptions } from "../sinks/sink.ts";
import { writeFields, writeValue } from "./_key_values.ts";
import { type OwnKeys, ownKeys, RENAME_RULES, USUAL_KEYS } from "./_own_keys.ts";
import { FORMAT_RULES, shaper } from "./_shape.ts";
import type { FormatOptions, RenameOptions } from "./options.ts";

/**
 * Writes each record as one line of logfmt, with nested values as `user.id` and `tags[0]`.
 *
 * Like the text and pretty formats, it keeps a user's text from passing for fields:
 *
 * - It puts quotes around a message or a value that could pass for fields, and around the text
 *   `"null"`.
 * - It writes a space in a key as `\u0020`.
 * - If two fields flatten to one key, as `"a.b"` and `a: { b }` do, the second becomes `a.b~2`.
 * - Flattening repeats a key for each value under it. If those repeats would pass 32 KiB in one
 *   line, the field is written as one JSON value instead.
 *
 * @example
 * ```ts
 * import { createLogger } from "@scope/kit/log";
 * import { logfmtHandler } from "@scope/kit/handlers";
 *
 * const log = createLogger({ handler: logfmtHandler() });
 * log.info("signed in", { user: { id: 1 } });
 * // time=2026-01-02T03:04:05.678Z level=info msg="signed in" user.id=1
 * ```
 */
export function logfmtHandler(
  sink?: Sink,
  options: FormatOptions & RenameOptions & SinkOptions = {},
): SinkHandler {
  const output = openOutput("logfmt", sink, options, { ...FORMAT_RULES, ...RENAME_RULES });
  const keys = ownKeys("logfmt", options);
  const shape = shaper(options);
  const [timeKey, levelKey, nameKey, messageKey] = [keys.time, keys.level, keys.logger, keys.msg]
    .map((key) => `${key}=`);
  const writeRest = keys === USUAL_KEYS ? writeFields : fieldsBeside(keys);
  // Each pair has a space after it, and the last space is taken back.
  const start = new LineStart<unknown, unknown, string | undefined>(
    (writer, time) => writePair(writer, timeKey, time),
    (writer, level, name, message) => {
      writePair(writer, levelKey, level);
      writePair(writer, nameKey, name || undefined);
      writePair(writer, messageKey, message);
    },
  );
  return sinkHandler(output, (writer, record) => {
    const { time, label, name, message, fields } = shape(record);
    start.write(writer, time, label, name, message);
    const hasStart = writer.length > 0;
    if (hasStart) writer.length--;
    writeRest(writer, fields, hasStart ? " " : "");
  });
}

function writePair(writer: ByteWriter, key: string, value: unknown): void {
  if (value === undefined) return;
  writer.ascii(key);
  writeValue(writer, value);
  writer.byte(0x20);
}

// The fields of a logfmt line whose own keys have other names.

/** The start of a key that `pairsOf` has moved out of the way of a usual name. */
const MOVED = /^fields\.((?:fields\.)*(?:time|level|logger|msg))(?![^.[~])/;

/** Gives a `writeFields` that keeps these keys free, in place of the usual ones. */
function fieldsBeside(keys: OwnKeys): typeof writeFields {
  const own = Object.values(keys);
  const isOwn = (key: string) => own.includes(key);
  const firstStep = (key: string) => key.includes(".") ? key.slice(0, key.indexOf(".")) : key;
  // `log: { level }` collides with `log.level`, which shows only once it is flattened.
  const suspects = new Set(["fields", ...Object.keys(USUAL_KEYS), ...own.map(firstStep)]);

  return (writer, fields, before) => {
    if (!Object.keys(fields).some((key) => suspects.has(firstStep(key)))) {
      return writeFields(writer, fields, before);
    }
    const taken = new Set<string>();
    for (const [path, value] of pairsOf(fields)) {
      const name = renamedKey(
        path.replace(MOVED, (moved, field) => Object.hasOwn(fields, field) ? field : moved),
        isOwn,
      );
      let key = name;
      for (let uses = 2; taken.has(key); uses++) key = `${name}~${uses}`;
      writer.text(`${taken.size === 0 ? before : " "}${key}=${formatValue(value)}`);
      taken.add(key);
    }
  };
}
