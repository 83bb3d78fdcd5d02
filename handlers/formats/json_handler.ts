import { isReserved } from "../../internal/record/entry.ts";
import {
  type Call,
  JSON_SHORTCUT,
  type JsonShortcut,
  topOf,
} from "../../internal/record/record_of.ts";
import type { Rules } from "../../internal/record/rules.ts";
import { isoTime } from "../../internal/time.ts";
import type { Level } from "../../log/types.ts";
import type { Packed } from "../bytes/_byte_writer.ts";
import { type JsonForm, jsonForm } from "../bytes/_json_form.ts";
import type { JsonWriter } from "../bytes/_json_writer.ts";
import type { LineStart } from "../bytes/_line_start.ts";
import { giveBack, takeWriter } from "../bytes/_writers.ts";
import type { Output } from "../sinks/_output.ts";
import { openOutput, sinkHandler } from "../sinks/_sink_handler.ts";
import type { Sink, SinkHandler, SinkOptions } from "../sinks/sink.ts";
import { jsonStart } from "./_json.ts";
import { ownKeys, RENAME_RULES, USUAL_KEYS } from "./_own_keys.ts";
import { FORMAT_RULES, shaper } from "./_shape.ts";
import type { FormatOptions, RenameOptions } from "./options.ts";

/**
 * Writes each record as one line of JSON: `time`, `level`, `logger` (if it has a name), `msg`, then
 * the fields. A field that has the name of one of those keys is written as, say, `fields.level`. A
 * field that is itself named `fields.level` becomes `fields.fields.level`.
 *
 * @example
 * ```ts
 * import { createLogger } from "@scope/kit/log";
 * import { jsonHandler } from "@scope/kit/handlers";
 *
 * const log = createLogger({ name: "app", handler: jsonHandler(Deno.stdout) });
 * log.info("ready", { port: 8000 });
 * // {"time":"2026-01-02T03:04:05.678Z","level":"info","logger":"app","msg":"ready","port":8000}
 * ```
 */
export function jsonHandler(
  sink?: Sink,
  options: FormatOptions & RenameOptions & SinkOptions = {},
): SinkHandler {
  const output = openOutput("JSON", sink, options, { ...FORMAT_RULES, ...RENAME_RULES });
  const keys = ownKeys("JSON", options);
  const shape = shaper(options);
  const form = jsonForm((key) => Object.values(keys).includes(key));
  const start = jsonStart((time) => time, keys);
  const handler = sinkHandler(output, (writer, record) => {
    const { time, label, name, message, fields } = shape(record);
    writer.open(form);
    start.write(writer, time, label, name, message);
    writer.fields(fields);
    writer.close();
  });
  const { time = "iso", timeZone = "UTC", replace, errors } = options;
  if (
    time === "iso" && timeZone === "UTC" && !replace && errors !== "flat" && keys === USUAL_KEYS
  ) {
    Object.assign(handler.handle, { [JSON_SHORTCUT]: jsonShortcut(output) });
  }
  return handler;
}

// The handler's half of the shortcut that internal/record/record_of.ts describes.

/** The bytes of a logger's own fields, and who wrote them. */
interface BoundBytes extends Packed {
  readonly by: CallWriter;
}

/** Writes the calls of one family of loggers, under its rules. */
class CallWriter {
  readonly rules: Rules;
  readonly #form: JsonForm;
  readonly #start: LineStart<number, unknown, string | undefined>;

  constructor(rules: Rules) {
    this.rules = rules;
    this.#form = jsonForm(isReserved, rules);
    this.#start = jsonStart(isoTime);
  }

  write(writer: JsonWriter, call: Call<Level>): void {
    const { bound, memo, ambient, fields } = call;
    writer.open(this.#form);
    this.#start.write(writer, call.time, call.level, call.name, call.message);
    const place = topOf(call);
    if (bound !== undefined) {
      const kept = memo!.kept as BoundBytes | undefined;
      if (kept?.by === this) writer.packed(kept);
      else {
        const { length: start } = writer;
        writer.fields(bound, place);
        if (place.renamed === 0 && !writer.overflowed && !writer.hasCopies) {
          const { words, length } = writer.pack(start);
          memo!.kept = { words, length, by: this };
        }
      }
    }
    if (ambient !== undefined) writer.fields(ambient, place);
    if (fields !== undefined) writer.fields(fields, place);
    writer.close();
  }
}

function jsonShortcut(output: Output): JsonShortcut<Level> {
  // Several loggers may share the handler, and each has its own rules.
  const all = new WeakMap<Rules, CallWriter>();
  let last: CallWriter | undefined;
  return (call, rules) => {
    if (last?.rules !== rules) all.set(rules, last = all.get(rules) ?? new CallWriter(rules));
    if (Math.max(call.name.length, call.message.length) > rules.maxBytes - 2) return false;
    const writer = takeWriter();
    try {
      last.write(writer, call);
      if (writer.overflowed) return false;
      writer.byte(0x0a);
      output.write(writer, call.level);
      return true;
    } finally {
      giveBack(writer);
    }
  };
}
