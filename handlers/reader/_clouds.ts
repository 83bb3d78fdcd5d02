// What Cloudflare, Google Cloud, CloudWatch, Lambda and GELF put around a program's lines.
import { isObject } from "../../internal/options.ts";
import { looksLikeError } from "../../internal/values/peek.ts";
import type { Fields } from "../../log/types.ts";
import type { Envelope } from "./_envelopes.ts";
import { levelOf } from "./_levels.ts";
import { parseJson } from "./_records.ts";

/** The keys under which CloudWatch's and Google's answers have their list of entries. */
const LIST_KEYS = ["events", "logEvents", "entries", "results"];

/** An envelope for each line that a cloud's JSON holds. Undefined if it is not a cloud's. */
export function cloudEnvelopes(data: Fields): Envelope[] | undefined {
  // A record may have fields with the names of an envelope's keys.
  if ("msg" in data || "time" in data && !("record" in data)) return undefined;
  if ("message" in data || "@message" in data || "short_message" in data) {
    return aroundMessage(data);
  }
  if ("jsonPayload" in data || "textPayload" in data || "logName" in data && "timestamp" in data) {
    return [googleEntry(data)];
  }
  if ("level" in data) return undefined;
  if (Array.isArray(data.logs ?? data.Logs ?? data.Exceptions)) return workerEvent(data);
  if (/^(function|extension|platform\.\w+)$/.test(`${data.type}`)) return [lambdaEvent(data)];
  const { [LIST_KEYS.find((key) => key in data) ?? ""]: list, ...rest } = data;
  return Array.isArray(list) ? listed(list, rest) : undefined;
}

/** The envelopes in a list, if every item is one. */
function listed(items: unknown[], around: Fields): Envelope[] | undefined {
  const opened = items.map((item) => {
    // Logs Insights gives a row as a list of `{ field, value }`.
    const data = Array.isArray(item)
      ? Object.fromEntries(item.map(({ field, value }) => [field, value]))
      : item;
    return isObject(data) ? cloudEnvelopes(data) : undefined;
  });
  if (opened.length === 0 || opened.includes(undefined)) return undefined;
  return opened.flatMap((all) => all!.map((one) => ({ ...one, data: { ...around, ...one.data } })));
}

function around(content: unknown, data: Fields, more: Partial<Envelope>): Envelope {
  return { inner: textOf(content).trimEnd(), prefix: "", writer: "", data, ...more };
}

function textOf(value: unknown): string {
  return typeof value === "string" ? value : JSON.stringify(value) ?? "";
}

const CLOUDWATCH_KEY = /^(timestamp|message|ingestionTime|eventId|id|log(Stream|Group)(Name)?)$/;

/** These look much like records, so each must have the keys that its platform always writes. */
function aroundMessage(data: Fields): Envelope[] | undefined {
  const { timestamp: time, requestId } = data;
  const level = levelOf(data.level);
  if ("short_message" in data) {
    // GELF is a record by itself, unless a program's JSON was put in it, as Docker's driver does.
    const isAround = parseJson(textOf(data.short_message)) !== undefined;
    return isAround ? [around(data.short_message, data, { time, level })] : undefined;
  }
  if ("@message" in data) {
    const isRow = "@ptr" in data ||
      Object.keys(data).every((key) => /^@(?!level|fields)/.test(key));
    if (!isRow) return undefined;
    // Logs Insights writes UTC, and does not say so.
    const utc = textOf(data["@timestamp"]).replace(/^(\S+) ([\d:.]+)$/, "$1T$2Z");
    return [around(data["@message"], data, { time: utc || undefined })];
  }
  if (time === undefined) return undefined;
  if (!("level" in data)) {
    const isCloudWatch = typeof time === "number" &&
      Object.keys(data).every((key) => CLOUDWATCH_KEY.test(key));
    return isCloudWatch ? [around(data.message, data, { time })] : undefined;
  }
  // Lambda's JSON format, around what a program gave to `console`.
  const isLambda = /^[A-Z]+$/.test(textOf(data.level)) &&
    Object.keys(data).every((key) => /^(timestamp|level|message|requestId|tenantId)$/.test(key));
  return isLambda && parseJson(textOf(data.message))
    ? [around(data.message, data, { time, level, lent: { requestId } })]
    : undefined;
}

/** An event of Lambda's Telemetry API. The platform's own are also in a function's JSON log. */
function lambdaEvent(data: Fields): Envelope {
  const { time, type, record } = data;
  if (!`${type}`.startsWith("platform.") || !isObject(record)) {
    return around(record, data, { time });
  }
  const level = /^(error|failure|timeout)$/.test(`${record.status}`) ? "error" : "info";
  return around({ ...record, message: type }, data, { time, level });
}

/** Google Cloud's `LogEntry`. It has taken the level, the time and the trace out of the record. */
function googleEntry(data: Fields): Envelope {
  const { severity, trace, spanId, httpRequest } = data;
  const traceId = typeof trace === "string" ? trace.slice(trace.lastIndexOf("/") + 1) : undefined;
  return around(data.jsonPayload ?? data.textPayload ?? data.protoPayload ?? {}, data, {
    time: data.timestamp ?? data.receiveTimestamp,
    level: levelOf(severity) ?? "info",
    lent: { traceId, spanId, httpRequest },
  });
}

/** A trace event of `wrangler tail`, a Tail Worker or Logpush. */
function workerEvent(given: Fields): Envelope[] | undefined {
  const { logs, exceptions, ...event } = asInTail(given);
  if (![exceptions, event.outcome, event.eventTimestamp].some((value) => value !== undefined)) {
    return undefined;
  }
  const [lines, thrown] = [logs, exceptions].map((list) =>
    Array.isArray(list) ? list.filter(isObject).map(asInTail) : []
  );
  const name = typeof event.scriptName === "string" ? event.scriptName : undefined;
  const texts = lines.map(({ message }) => [message].flat().map(textOf).join(" "));
  const records = texts.map(parseJson);
  const ids = idsOfEvent(records);

  const envelopes = lines.map(({ level, timestamp: time, errorInfo }, i) => {
    // A record has its own ids and error. A page's record must not get the id of its upload.
    const error = [errorInfo].flat().find(looksLikeError);
    const lent = records[i]?.level === undefined ? { ...ids, error } : undefined;
    return around(texts[i], event, { time, name, level: levelOf(level) ?? "info", lent });
  });
  const add = (level: string, msg: string, fields: Fields, time: unknown) =>
    envelopes.push(around({ level, msg, ...ids, ...fields }, event, { time, name }));
  for (const { timestamp, ...error } of thrown) {
    add("error", "uncaught exception", { error }, timestamp ?? event.eventTimestamp);
  }

  // The event itself is a record if nothing else tells of it, or of how it ended.
  const { outcome = "ok", truncated } = event;
  const isTold = outcome === "ok" ? lines.length + thrown.length > 0 : thrown.length > 0;
  if (!isTold || truncated) {
    const hasFailed = !isTold && /^(exce|killSwitch|scriptNotFound|internal)/.test(`${outcome}`);
    const level = hasFailed ? "error" : outcome !== "ok" || truncated ? "warn" : "info";
    const fields = { ...summaryOf(event.event), truncated: truncated || undefined };
    add(level, `event ${outcome}`, fields, envelopes.at(-1)?.time ?? event.eventTimestamp);
  }
  return envelopes;
}

/** Logpush has `TimestampMs` and `URL` where a Tail Worker has `timestamp` and `url`. */
function asInTail(data: Fields): Fields {
  return Object.fromEntries(
    Object.entries(data).map(([key, value]) => [
      key.replace(/^[A-Z]+/, (start) => start.toLowerCase()).replace(/(?<=imestamp)Ms$/, ""),
      value,
    ]),
  );
}

/** The ids that all of an event's records agree on, and that its other lines therefore belong to. */
function idsOfEvent(records: (Fields | undefined)[]): Fields {
  const ids: Fields = {};
  for (const key of ["requestId", "jobId"]) {
    const values = new Set(records.map((record) => record?.[key]).filter(Boolean));
    if (values.size === 1) [ids[key]] = values;
  }
  return ids;
}

/** What began an event, without a request's headers. */
function summaryOf(event: unknown): Fields {
  const { request, response, ...others } = isObject(event) ? asInTail(event) : {} as Fields;
  if (!isObject(request)) return others;
  const { method, url } = asInTail(request);
  return { method, url, status: isObject(response) ? asInTail(response).status : undefined };
}
