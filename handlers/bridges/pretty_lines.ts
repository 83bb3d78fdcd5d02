import { parseObject } from "../../internal/http/response.ts";
import { BOOLEAN, isObject, problemsOf, refuse } from "../../internal/options/rules.ts";
import { fieldKey } from "../../internal/record/reserved.ts";
import { display } from "../../internal/values/display.ts";
import { put } from "../../internal/values/markers.ts";
import { LEVEL, levelNamed } from "../../log/internal.ts";
import type { Fields, Level, LogRecord } from "../../log/types.ts";
import { PRETTY_TIME, PrettyFormat } from "../formats/_pretty.ts";
import { FORMAT_RULES, shaper } from "../formats/_shape.ts";
import type { FormatOptions } from "../formats/options.ts";
import { LineSplitter } from "./_lines.ts";

/** Options for {@linkcode prettyLines}. */
export interface PrettyLinesOptions extends FormatOptions {
  /** Whether to use colour. By default it does not. */
  color?: boolean;
}

/** A longer line is passed through, so that memory stays bounded. */
const MAX_LINE_LENGTH = 4 * 1024 * 1024;

/** pino's levels are 10 to 60. */
const PINO_LEVELS: Level[] = ["trace", "trace", "debug", "info", "warn", "error", "fatal"];

/**
 * Makes a stream that turns JSON lines, the kit's or pino's, into the pretty format. Every other
 * line passes through as it is. It reads text, UTF-8 or UTF-16, with or without a byte-order mark
 * and with any line ends, and writes UTF-8 with LF.
 *
 * @example
 * ```ts
 * import { prettyLines } from "@scope/kit/handlers";
 * import { assertEquals } from "@std/assert";
 *
 * const input = new Response('starting\n{"level":40,"time":0,"msg":"slow"}\n').body!;
 * const output = new Response(input.pipeThrough(prettyLines({ timeZone: "UTC" })));
 * assertEquals(await output.text(), "starting\n00:00:00.000 WARN     slow\n");
 * ```
 */
export function prettyLines(
  options: PrettyLinesOptions = {},
): TransformStream<Uint8Array | string, Uint8Array> {
  refuse("create pretty lines", problemsOf(options, { ...FORMAT_RULES, color: BOOLEAN }));
  const format = new PrettyFormat(options.color ?? false);
  const shape = shaper(options, PRETTY_TIME);

  function prettify(text: string): string {
    try {
      const found = recordIn(text);
      if (!found) return text;
      const line = shape(found.record);
      return format.line("time" in found ? { ...line, time: found.time } : line);
    } catch {
      return text; // nested too deeply to show
    }
  }

  let output = "";
  let begun = false;
  const lines = new LineSplitter(MAX_LINE_LENGTH, (text, ended) => {
    output += (ended && !begun ? prettify(text) : text) + (ended ? "\n" : "");
    begun = !ended;
  });
  const send = (controller: TransformStreamDefaultController<Uint8Array>) => {
    if (output !== "") controller.enqueue(new TextEncoder().encode(output));
    output = "";
  };
  return new TransformStream({
    transform: (chunk, controller) => (lines.write(chunk), send(controller)),
    flush: (controller) => (lines.end(), send(controller)),
  });
}

/** A line's record. With it comes its `time`, if that is missing or cannot be read as one. */
function recordIn(text: string): { record: LogRecord; time?: unknown } | undefined {
  const json = text.trim();
  const data = json.startsWith("{") && json.endsWith("}") && parseObject(keepingDigits(json));
  if (!data) return undefined;
  const { level: given, time: stamp, msg = "", ...rest } = data;
  const isPino = typeof given === "number";
  const level = isPino
    ? PINO_LEVELS[Math.min(6, Math.floor(given / 10))]
    : typeof given === "string" && levelNamed(given);
  if (!LEVEL[1](level) || typeof msg !== "string" || (stamp === undefined && !("msg" in data))) {
    return undefined;
  }

  const nameKey = isPino && !("logger" in rest) ? "name" : "logger";
  const name = typeof rest[nameKey] === "string" ? rest[nameKey] : "";
  if (name !== "") delete rest[nameKey];
  const fields: Fields = {};
  for (const [key, value] of Object.entries(rest)) {
    put(fields, fieldKey(key) ?? key, key === "err" ? fromPino(value) : value);
  }

  const isIso = typeof stamp === "string" &&
    /^\d{4}-\d\d-\d\d[T ][\d:.]+(Z|[+-]\d\d:?\d\d)$/.test(stamp);
  // A smaller number is more likely seconds, or a time since the start.
  const time = isIso
    ? Date.parse(stamp.replace(" ", "T").replace(/([+-]\d\d)(\d\d)$/, "$1:$2"))
    : typeof stamp === "number" && (stamp === 0 || stamp > 1e11 && stamp < 1e13)
    ? stamp
    : NaN;
  const record = { time: time || 0, level: level as Level, name, message: msg, fields };
  return Number.isNaN(time)
    ? { record, time: stamp === undefined ? stamp : display(stamp) }
    : { record };
}

/** Puts long integers in quotes, because as numbers they would be shown with other digits. */
function keepingDigits(json: string): string {
  if (!/\d{16}/.test(json)) return json;
  return json.replace(
    /"[^"\\]*(?:\\.[^"\\]*)*"?|-?\d[\d.eE+-]*/g,
    (token) => /^-?\d{16,}$/.test(token) ? `"${token}"` : token,
  );
}

/** pino writes an error's name as `type`. */
function fromPino(error: unknown): unknown {
  if (!isObject(error) || typeof error.type !== "string" || "name" in error) return error;
  const { type: name, ...rest } = error;
  return { name, ...rest };
}
