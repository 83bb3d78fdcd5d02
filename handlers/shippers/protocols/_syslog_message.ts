// A record as an RFC 5424 message.
import { formatValue, pairsOf, textMessage } from "../../../internal/record/text.ts";
import { utf8Length } from "../../../internal/text/encoding.ts";
import { escapeUnsafe } from "../../../internal/text/unsafe.ts";
import { display } from "../../../internal/values/display.ts";
import { TRUNCATED } from "../../../internal/values/markers.ts";
import type { Level, LogRecord } from "../../../log/types.ts";
import { truncate } from "../../../txt/slicing/truncate.ts";
import type { Encode } from "../../bytes/_writers.ts";
import { limitedTo } from "../../formats/_json.ts";

const SEVERITIES: Record<Level, number> = {
  trace: 7,
  debug: 7,
  verbose: 7,
  info: 6,
  warn: 4,
  error: 3,
  critical: 2,
  fatal: 1,
};

/** A parameter's name: ASCII from `!` to `~`, but for `"`, `=` and `]`. */
export const SD_NAME = /^[!#-<>-\\^-~]{1,32}$/;

export interface Header {
  facility: number;
  /** The hostname, the app's name and the process id. */
  origin: string;
  structuredDataId: string | undefined;
  maxBytes: number;
}

/** Writes a record's message, cut to the header's `maxBytes`. */
export function syslogMessage(header: Header): Encode {
  const { maxBytes } = header;
  const encode = limitedTo(maxBytes, (writer, record) => writer.text(messageOf(record, header)));
  return (writer, record) => {
    const { length: start } = writer;
    encode(writer, record);
    if (writer.length - start <= maxBytes) return;
    // Too small a limit to cut the fields one by one. Without structured data, the end is free text.
    writer.length = start;
    const message = messageOf(record, { ...header, structuredDataId: undefined });
    writer.text(truncate(message, maxBytes, TRUNCATED));
  };
}

function messageOf({ time, level, name, message, fields }: LogRecord, header: Header): string {
  const { facility, origin, structuredDataId } = header;
  const fits = /^[!-~]{1,32}$/.test(name);
  let data = "";
  // A field whose name cannot be a parameter's stays in the text.
  const rest: [string, string][] = [];
  for (const [key, value] of pairsOf(fields)) {
    const parameter = key.replace(/\[(\d+)\]/g, ".$1");
    if (structuredDataId && SD_NAME.test(parameter)) {
      data += ` ${parameter}="${escapeUnsafe(display(value)).replace(/["\\\]]/g, "\\$&")}"`;
    } else rest.push([key, formatValue(value)]);
  }
  if (name && !fits) rest.unshift(["logger", formatValue(name)]);
  const text = textMessage(message) +
    (rest.length > 0 ? ` [${rest.map((pair) => pair.join("=")).join(" ")}]` : "");
  const start = `<${facility * 8 + SEVERITIES[level]}>1 ${new Date(time).toISOString()} ${origin} ${
    fits ? name : "-"
  } ${data ? `[${structuredDataId}${data}]` : "-"}`;
  // The mark declares UTF-8. ASCII goes without, because many receivers would store it as text.
  return text === "" ? start : `${start} ${utf8Length(text) > text.length ? "\ufeff" : ""}${text}`;
}
