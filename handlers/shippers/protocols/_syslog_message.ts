// A record as an RFC 5424 message.
import { escapeUnsafe } from "../../../internal/text/unsafe.ts";
import { utf8Length } from "../../../internal/text/utf8.ts";
import { display } from "../../../internal/values/display.ts";
import { TRUNCATED } from "../../../internal/values/markers.ts";
import { flatten, formatValue, textBody } from "../../../log/encoding/_text.ts";
import type { Level, LogRecord } from "../../../log/types.ts";
import { truncate } from "../../../txt/slicing/truncate.ts";
import { encodeWithin } from "../../formats/_json.ts";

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

export function syslogMessage(record: LogRecord, header: Header): string {
  const { maxBytes } = header;
  const message = encodeWithin(maxBytes, record, (record) => messageOf(record, header));
  if (utf8Length(message) <= maxBytes) return message;
  // Too small a limit to cut the fields one by one. Without structured data, the end is free text.
  return truncate(
    messageOf(record, { ...header, structuredDataId: undefined }),
    maxBytes,
    TRUNCATED,
  );
}

function messageOf({ time, level, name, message, fields }: LogRecord, header: Header): string {
  const { facility, origin, structuredDataId } = header;
  const fits = /^[!-~]{1,32}$/.test(name);
  let data = "";
  // A field whose name cannot be a parameter's stays in the text.
  const rest: [string, string][] = [];
  for (const [key, value] of flatten(fields)) {
    const parameter = key.replace(/\[(\d+)\]/g, ".$1");
    if (structuredDataId && SD_NAME.test(parameter)) {
      data += ` ${parameter}="${escapeUnsafe(display(value)).replace(/["\\\]]/g, "\\$&")}"`;
    } else rest.push([key, formatValue(value)]);
  }
  if (name && !fits) rest.unshift(["logger", formatValue(name)]);
  const text = textBody(message, {}) +
    (rest.length > 0 ? ` [${rest.map((pair) => pair.join("=")).join(" ")}]` : "");
  const start = `<${facility * 8 + SEVERITIES[level]}>1 ${new Date(time).toISOString()} ${origin} ${
    fits ? name : "-"
  } ${data ? `[${structuredDataId}${data}]` : "-"}`;
  // The mark declares UTF-8. ASCII goes without, because many receivers would store it as text.
  return text === "" ? start : `${start} ${utf8Length(text) > text.length ? "\ufeff" : ""}${text}`;
}
