import {
  either,
  FUNCTION,
  integer,
  oneOf,
  problem,
  refuse,
  type Rule,
} from "../../../internal/options.ts";
import { formatValue, pairsOf, textMessage } from "../../../internal/record/text.ts";
import { isStream } from "../../../internal/streams.ts";
import { utf8Length } from "../../../internal/text/encoding.ts";
import { escapeUnsafe } from "../../../internal/text/unsafe.ts";
import { display } from "../../../internal/values/display.ts";
import { TRUNCATED } from "../../../internal/values/markers.ts";
import type { Level, LogRecord } from "../../../log/types.ts";
import { truncate } from "../../../txt/slicing/truncate.ts";
import type { Encode } from "../../bytes/_writers.ts";
import { limitedTo } from "../../formats/_json.ts";
import { asBytes, joinBytes } from "../_bytes.ts";
import { problemsOfShipper, shipper } from "../_shipper.ts";
import type { Shipper, ShipperOptions } from "../options.ts";
import { borrowing, connecting, type Connection } from "./_syslog_link.ts";

/** Options for {@linkcode syslogHandler}. */
export interface SyslogOptions extends ShipperOptions {
  /**
   * `"octet-counted"`, the default, is for TCP. `"chunk"` writes each message alone, as for UDP.
   */
  framing?: "octet-counted" | "chunk";
  /** From 0 to 23. The default is 1, `user`. 16 to 23 are `local0` to `local7`. */
  facility?: number;
  /** The machine's name. */
  hostname?: string;
  /** The program's name. */
  appName?: string;
  /** Its process id. */
  procId?: string | number;
  /**
   * Writes the fields as structured data under this id, such as `app@12345` with your own
   * enterprise number. By default they follow the message as `[key=value]`.
   */
  structuredDataId?: string;
  /** A longer message is cut and marked. The default is 8,000, or 2,048 for `"chunk"`. */
  maxMessageBytes?: number;
}

const TARGET: Rule = /* @__PURE__ */ either(
  { expected: "a WritableStream", test: isStream },
  FUNCTION,
);

function headerText(length: number): Rule {
  return {
    expected: `1 to ${length} ASCII characters without a space`,
    test: (value) =>
      /^(string|number)$/.test(typeof value) && new RegExp(`^[!-~]{1,${length}}$`).test(`${value}`),
  };
}

/**
 * Writes records as RFC 5424 syslog messages, with the logger's name as the message id.
 *
 * A stream is borrowed, left open, and never retried. A `connect` function is called for the first
 * record, and again after each failure or when the server has closed the connection.
 * Its connection is closed when it has been idle for five seconds, or with the handler, which may
 * take a second past `flushTimeout`. Syslog acknowledges nothing, so `delivered` counts what the
 * connection took.
 *
 * @example
 * ```ts
 * import { syslogHandler } from "@scope/kit/handlers";
 * import { createLogger } from "@scope/kit/log";
 *
 * const connect = () => Deno.connect({ hostname: "127.0.0.1", port: 514 });
 * await using log = createLogger({ handler: syslogHandler(connect, { appName: "shop" }) });
 * ```
 */
export function syslogHandler(
  target: WritableStream<Uint8Array> | (() => Connection | PromiseLike<Connection>),
  options: SyslogOptions = {},
): Shipper {
  refuse("create syslog handler", [
    ...TARGET.test(target) ? [] : [problem("the target", TARGET, target)],
    ...problemsOfShipper(options, {
      framing: oneOf(["octet-counted", "chunk"]),
      facility: integer(0, 23),
      hostname: headerText(255),
      appName: headerText(48),
      procId: headerText(128),
      structuredDataId: {
        expected: 'a name such as "app@12345"',
        test: (id) => typeof id === "string" && SD_NAME.test(id) && /^[^@]+@\d[\d.]*$/.test(id),
      },
      maxMessageBytes: integer(480),
    }),
  ]);
  const { framing, facility = 1, hostname = "-", appName = "-", procId = "-", structuredDataId } =
    options;
  const chunked = framing === "chunk";
  const { maxMessageBytes: maxBytes = chunked ? 2048 : 8000 } = options;
  const header = {
    facility,
    origin: `${hostname} ${appName} ${procId}`,
    structuredDataId,
    maxBytes,
  };
  const message = syslogMessage(header);
  const link = typeof target === "function"
    ? connecting(target, options.flushTimeout)
    : borrowing(target);

  return shipper({
    name: "syslog",
    encode: asBytes((writer, record) => {
      message(writer, record);
      if (chunked) return;
      const bytes = writer.written().slice();
      writer.length = 0;
      writer.ascii(`${bytes.length} `);
      writer.copy(bytes);
    }),
    prepare(batch) {
      const bytes = joinBytes(batch);
      return { bytes: bytes.length, send: ({ signal }) => link.write(bytes, signal) };
    },
    close: link.close,
  }, {
    ...options,
    interval: options.interval ?? 0,
    ...chunked && { batchSize: 1 },
    // A write to a borrowed stream cannot be taken back, so trying again would double it.
    ...typeof target !== "function" && { timeout: 0, retry: { attempts: 1 } },
  });
}

// A record as an RFC 5424 message.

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
const SD_NAME = /^[!#-<>-\\^-~]{1,32}$/;

interface Header {
  facility: number;
  /** The hostname, the app's name and the process id. */
  origin: string;
  structuredDataId: string | undefined;
  maxBytes: number;
}

/** Writes a record's message, cut to the header's `maxBytes`. */
function syslogMessage(header: Header): Encode {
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
