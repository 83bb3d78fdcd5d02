// How `--trace` shows an action: its records, a waterfall, what the user did, and the errors.
import { entryPrinter, type ReadRecord, timeFormatter } from "../../handlers/internal.ts";
import { isObject } from "../../internal/options.ts";
import { findError, replacing } from "../../internal/record/errors.ts";
import type { Fields } from "../../log/types.ts";
import { cell, prettyView, table } from "../_views.ts";
import { failureOf, idOf, isClosing, pageOf } from "./_failure.ts";
import { type Found, type Trace, trailOf } from "./_trace.ts";

const BAR_WIDTH = 24;

interface TraceViewOptions {
  color: boolean;
  /** The line of source at a place, if a source map has it. */
  codeAt(place: string): string | undefined;
}

export function showTrace({ records, ids }: Trace, options: TraceViewOptions): string {
  const view = prettyView(options.color);
  const list = records.map(({ entry }) => view({ ...entry, record: brief(entry.record) })).join("");
  const sections = {
    "Requests and jobs": waterfall(records),
    "Trail": trails(records, ids),
    "Errors": errors(records, options),
  };
  return list + Object.entries(sections).filter(([, lines]) => lines.length > 0)
    .map(([title, lines]) => `\n${title}\n${lines.map((line) => line && `  ${line}`).join("\n")}\n`)
    .join("");
}

/** A record without what the sections below show. */
function brief(record: ReadRecord): ReadRecord {
  let { fields } = record;
  const found = findError(fields);
  if (found) {
    fields = replacing(fields, found.path, cell(`${found.error.name}: ${found.error.message}`));
  }
  if (trailOf(record).length > 0) {
    fields = replacing(fields, [pageOf(record)!.key, "trail"], undefined);
  }
  if (isClosing(record) && isObject(fields.timings)) {
    fields = replacing(fields, ["timings"], undefined);
  }
  return { ...record, fields, isText: false };
}

/** Who wrote a record: its host's name for it, its logger, or else its file, if there are several. */
function serviceOf({ entry: { record, envelopes }, path }: Found, hasFiles: boolean): string {
  const service = idOf(record.fields.service) ?? envelopes.findLast(({ name }) => name)?.name;
  return service || record.name || (hasFiles ? path.split(/[/\\]/).at(-1)! : "");
}

function waterfall(records: Found[]): string[] {
  const hasFiles = records.some(({ path }) => path !== records[0].path);
  const spans = records.filter(({ entry }) => isClosing(entry.record)).map((found) => {
    const ms = Math.max(0, numberOf(found.entry.record.fields.durationMs) ?? 0);
    // A closing record is written at the end, so of two that start together the later is the outer.
    return { found, ms, start: found.time === undefined ? undefined : found.time - ms };
  }).reverse().sort((a, b) => (a.start ?? 0) - (b.start ?? 0));
  const timed = spans.filter(({ start }) => start !== undefined);
  const begin = Math.min(...timed.map(({ start }) => start!));
  const whole = Math.max(1, ...timed.map(({ start, ms }) => start! + ms - begin));

  return table(
    spans.map(({ found, ms, start }) => {
      const { message, fields } = found.entry.record;
      const { method, path, status, job, outcome, attempt, timings } = fields;
      const name = message === "job"
        ? `job ${cell(job, 50)}${attempt === undefined ? "" : ` (attempt ${cell(attempt, 9)})`}`
        : `${cell(method, 10)} ${cell(path, 50)}`;
      return [
        cell(serviceOf(found, hasFiles), 30),
        name,
        cell(message === "job" ? outcome : status, 10),
        start === undefined ? "" : `+${duration(start - begin)}`,
        start === undefined ? "" : bar((start - begin) / whole, ms / whole),
        duration(ms),
        isObject(timings) ? timingsOf(timings) : "",
      ];
    }),
    [3, 5],
  );
}

/** Both are shares of the whole width. Even the shortest bar can be seen. */
function bar(start: number, length: number): string {
  const from = Math.min(BAR_WIDTH - 1, Math.round(start * BAR_WIDTH));
  const to = Math.min(BAR_WIDTH, Math.max(from + 1, Math.round((start + length) * BAR_WIDTH)));
  return ("·".repeat(from) + "█".repeat(to - from)).padEnd(BAR_WIDTH, "·");
}

/** As `retry 2× 1,500 ms, db 3× 12 ms`, the longest first. */
function timingsOf(timings: Fields): string {
  return Object.entries(timings).map(([name, timing]) => {
    const { count, ms }: Fields = isObject(timing) ? timing : { ms: timing };
    return { name, count, ms: numberOf(ms) ?? 0 };
  }).sort((a, b) => b.ms - a.ms).map(({ name, count, ms }) =>
    `${cell(name, 40)} ${count === undefined ? "" : `${cell(count, 12)}× `}${duration(ms)}`
  ).join(", ");
}

/** logfmt has its numbers as text. */
function numberOf(value: unknown): number | undefined {
  const number = typeof value === "string" && value !== "" ? Number(value) : value;
  return typeof number === "number" && Math.abs(number) < 1e14 ? number : undefined;
}

function duration(ms: number): string {
  return `${ms.toLocaleString("en", { maximumFractionDigits: ms < 10 ? 1 : 0 })} ms`;
}

/** A page's later errors repeat much of the same trail, so each step is shown once. */
function trails(records: Found[], ids: ReadonlySet<string>): string[] {
  const clock = timeFormatter("HH:mm:ss.SSS", "local");
  const at = (time: unknown) => numberOf(time) === undefined ? "" : `${clock(numberOf(time)!)}`;
  const shown = new Set<string>();
  const rows = records.flatMap(({ entry: { record }, time }) => {
    const trail = trailOf(record);
    if (trail.length === 0) return [];
    const steps = trail.map((step) => [at(step.time), cell(step.type, 12), stepText(step, ids)]);
    const fresh = steps.filter((step) => !shown.has(step.join()));
    for (const step of fresh) shown.add(step.join());
    const { page } = pageOf(record)!.sent;
    const what = cell(findError(record.fields)?.error.message ?? record.message);
    return [...fresh, [at(time), "error", page === undefined ? what : `${what}, on ${cell(page)}`]];
  });
  return table(rows);
}

function stepText({ time: _, type, ...step }: Fields, ids: ReadonlySet<string>): string {
  if (type !== "fetch") return Object.values(step).map((value) => cell(value)).join(" ");
  const { method, url, status, requestId, durationMs } = step;
  const ms = numberOf(durationMs);
  return [
    `${cell(method, 10)} ${cell(url)}`,
    status === undefined ? "no answer" : cell(status, 10),
    ms === undefined ? "" : duration(ms),
    cell(requestId),
    ids.has(idOf(requestId) ?? "") ? "← this trace" : "",
  ].filter(Boolean).join("  ");
}

/** Each error in full, once, from the first record that has it. */
function errors(records: Found[], { color, codeAt }: TraceViewOptions): string[] {
  const told = records.flatMap(({ entry }) => {
    const error = findError(entry.record.fields)?.error;
    return error ? [{ entry, error, failure: failureOf(entry.record)! }] : [];
  });
  const print = entryPrinter({ color });
  const shown = new Set<string>();
  const hasOriginal = told.some(({ error }) => error.logged !== true);
  return told.flatMap(({ entry, error, failure: { place } }) => {
    const { level = "error", message, fields } = entry.record;
    const key = JSON.stringify(error);
    if (shown.has(key) || error.logged === true && hasOriginal) return [];
    shown.add(key);
    const title = isClosing(entry.record)
      ? `${message} ${cell(fields.job ?? fields.path)}`
      : message;
    const record = { ...entry.record, level, message: title, fields: { error }, isText: false };
    const code = place && codeAt(place);
    const source = code ? [`  ${cell(place, 400)} │ ${cell(code)}`] : [];
    const lines = print({ ...entry, record }).trimEnd().split("\n");
    return [...shown.size > 1 ? [""] : [], ...lines, ...source];
  });
}
