// What hosts put around a program's line: Docker, Kubernetes, pm2, syslog and journald.
import { put } from "../../internal/values/markers.ts";
import type { Fields, Level } from "../../log/types.ts";
import { levelOf, levelOfPriority } from "./_levels.ts";
import { NAMES } from "./_own_keys.ts";
import { nested } from "./_pairs.ts";
import { parseJson } from "./_records.ts";

export interface Envelope {
  /** What it holds, which may be another envelope. */
  inner: string;
  /** What is shown of it, before the line. */
  prefix: string;
  /** Tells this writer's lines from those of others in the same log. */
  writer: string;
  /** For a platform that splits long lines: whether the line goes on in this writer's next one. */
  goesOn?: boolean;
  /** Whether it may be a whole line all the same. */
  mayBeWhole?: boolean;
  /** For pm2, which cuts a line wherever a read from its pipe has ended, and leaves no mark. */
  mayBeCut?: boolean;
  time?: unknown;
  /** With a level, the platform's entry is a record even if it holds plain text. */
  level?: Level;
  name?: string;
  /** That record's fields. */
  fields?: Fields;
  /** What the platform knows of any record inside, which gets those of them that it lacks. */
  lent?: Fields;
  /** The keys and values of an envelope that is JSON. */
  data?: Fields;
}

/** The envelope that a line of JSON is, if it is one. */
export function jsonEnvelope(data: Fields): Envelope | undefined {
  // A record may have fields with the names of an envelope's keys.
  if ("msg" in data || NAMES.level.some((key) => key in data)) return undefined;
  // journalctl always writes the time, but a collector may keep only the message and its priority.
  if (
    "__REALTIME_TIMESTAMP" in data || "MESSAGE" in data && "PRIORITY" in data && !("time" in data)
  ) {
    return journald(data);
  }
  const { log } = data;
  if (typeof log === "string" && ("stream" in data || log.endsWith("\n")) && !("message" in data)) {
    return docker(data, log);
  }
  return typeof data.message === "string" && "app_name" in data && "process_id" in data
    ? pm2(data, data.message)
    : undefined;
}

/** Docker's own file, and what collectors such as Fluent Bit make of it. */
function docker(data: Fields, log: string): Envelope {
  const inner = withoutLineEnd(log);
  // Docker ends a whole line with LF. A collector adds keys of its own, and may drop the LF.
  const isDockers = "stream" in data &&
    Object.keys(data).every((key) => /^(log|stream|time|attrs)$/.test(key));
  return {
    inner,
    prefix: "",
    writer: `${data.stream}`,
    goesOn: isDockers ? inner === log : (data.logtag ?? data._p) === "P",
    mayBeWhole: parseJson(inner) !== undefined,
    time: data.time ?? data["@timestamp"] ?? data.date,
    data,
  };
}

/** `pm2 logs --json`, and pm2's `log_type: "json"`. */
function pm2(data: Fields, message: string): Envelope {
  const name = `${data.app_name}`;
  const prefix = `${data.process_id}|${name} | `;
  const inner = withoutLineEnd(message);
  return { inner, prefix, writer: prefix + data.type, mayBeCut: true, time: data.timestamp, data };
}

/** `journalctl -o json`. */
function journald(data: Fields): Envelope {
  const { MESSAGE: message, SYSLOG_IDENTIFIER, _COMM, _STREAM_ID, CONTAINER_ID, PRIORITY } = data;
  const fields: Fields = {};
  for (const key of Object.keys(data)) {
    if (!/^(_|SYSLOG_|CONTAINER_|MESSAGE$|PRIORITY$)/.test(key)) put(fields, key, data[key]);
  }
  return {
    inner: withoutLineEnd(journalText(message)),
    prefix: "",
    writer: `${_STREAM_ID ?? CONTAINER_ID} ${PRIORITY}`,
    goesOn: data._LINE_BREAK === "line-max" || data.CONTAINER_PARTIAL_MESSAGE === "true",
    time: data.__REALTIME_TIMESTAMP,
    level: levelOfPriority(PRIORITY) ?? "info",
    name: `${SYSLOG_IDENTIFIER ?? _COMM ?? ""}`,
    fields,
    data,
  };
}

/** journalctl writes a text with control characters as bytes, and a repeated field as a list. */
function journalText(value: unknown): string {
  if (value === null) return "[Left out by journalctl: run it with --all]";
  if (!Array.isArray(value)) return `${value ?? ""}`;
  return typeof value[0] === "number"
    ? new TextDecoder().decode(Uint8Array.from(value))
    : value.map(journalText).join("\n");
}

function withoutLineEnd(text: string): string {
  return text.endsWith("\n") ? text.slice(0, text.endsWith("\r\n") ? -2 : -1) : text;
}

/**
 * The prefixes that tell something of the line behind them. `time` is the platform's time, `writer`
 * names the program, so that its split lines can be joined, `part` is CRI's mark for such a line, and
 * `priority` is syslog's. JSON is found behind any other prefix too.
 */
const PREFIXES = /* @__PURE__ */ (() => {
  const clock = String.raw`\d\d:\d\d(?::\d\d(?:[.,:]\d{1,9})?)?`;
  const date = String.raw`\d{4}[-/]\d\d[-/]\d\d[T -]${clock}(?:Z| ?[+-]\d\d:?\d\d)?`;
  const syslogTime = String.raw`(?<time>${date}|\p{L}{3,5}\.? [ \d]?\d ${clock})`;
  const [host, pid] = [String.raw`[\w.:-]{1,255}`, String.raw`\[[\w.-]{1,64}\]`];
  const tag = String.raw`[^\s:[\]{"]{1,128}`;
  return [
    // Colour and spaces, which pm2 and Compose put around their other prefixes
    String.raw`(?:\s|\x1b\[[\d;]{0,32}[mK]){1,300}`,
    // A container's log file under Kubernetes (CRI)
    String.raw`(?<time>${date}) (?<writer>std(?:out|err)) (?<part>[PF])(?::\S*)?(?: |$)`,
    // Lambda's text format
    String.raw`(?<time>${date})\t(?<requestId>[\w-]{1,64})\t(?<level>[A-Z]{4,5})\t`,
    // A syslog file, journalctl, and Heroku, which names no host
    String.raw`(?:<(?<priority>\d{1,3})>)?${syslogTime} ` +
    String.raw`(?<writer>${host} ${tag}(?:${pid})?|${tag}${pid}):(?: |$)(?:@cee: ?)?`,
    // `--timestamps` of Docker and kubectl, and pm2's `--time`
    String.raw`\[?(?<time>${date}|${clock})\]?:?(?: |$)`,
    // pm2's `0|web  | `, and Compose's `web-1  | `
    String.raw`(?<writer>\d{1,9}\|[^|{]{0,200} |[^\s{]{1,200} {1,200})\|`,
    // kubectl's `[pod/web/app] `
    String.raw`(?<writer>\[[^\s{]{1,300}\])(?=[ \x1b])`,
  ].map((source) => new RegExp(`^${source}`, "u"));
})();

/** The envelope that a text starts with, if it starts with one. */
export function textEnvelope(text: string): Envelope | undefined {
  for (const pattern of PREFIXES) {
    const found = pattern.exec(text);
    if (!found) continue;
    const { time, writer = "", part, priority, level, requestId } = found.groups ?? {};
    return {
      inner: text.slice(found[0].length),
      // An empty last part may lack the space that would stand before the joined line.
      prefix: part ? `${found[0].trimEnd()} ` : found[0],
      writer,
      goesOn: part === undefined ? undefined : part === "P",
      mayBeCut: time !== undefined && writer === "" && found[0].endsWith(": "),
      time,
      level: levelOfPriority(priority) ?? levelOf(level),
      lent: requestId && requestId !== "undefined" ? { requestId } : undefined,
    };
  }
  return syslogMessage(text);
}

const SYSLOG_HEADER = /^<(\d{1,3})>1 (\S+) (\S+) (\S+) (\S+) (\S+) /;
const STRUCTURED_DATA =
  /^(?:-|(?:\[[^\s\]]+(?: [^\s="\]]+="[^"\\]*(?:\\.[^"\\]*)*")*\])+)(?: \ufeff?|$)/;
const PARAMETER = / ([^\s="\]]+)="([^"\\]*(?:\\.[^"\\]*)*)"/g;

/** RFC 5424, as `syslogHandler` writes it. */
function syslogMessage(text: string): Envelope | undefined {
  const [header, priority, time, host, app, pid, name] = SYSLOG_HEADER.exec(text) ?? [];
  const [structured] = header && STRUCTURED_DATA.exec(text.slice(header.length)) || [];
  if (structured === undefined) return undefined;
  const fields: Fields = {};
  for (const [, key, value] of structured.matchAll(PARAMETER)) {
    put(fields, key, value.replace(/\\(["\\\]])/g, "$1"));
  }
  const writer = [host, app].filter((part) => part !== "-").join(" ") +
    (pid === "-" ? "" : `[${pid}]`);
  return {
    inner: text.slice(header!.length + structured.length),
    prefix: writer && `${writer}: `,
    writer,
    time: time === "-" ? undefined : time,
    level: levelOfPriority(priority),
    name: name === "-" ? "" : name,
    fields: nested(fields),
  };
}
