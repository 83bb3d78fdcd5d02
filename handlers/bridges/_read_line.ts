// Reading a JSON log line of the kit, pino, bunyan or winston.
import { parseObject } from "../../internal/http/response.ts";
import { isObject } from "../../internal/options/rules.ts";
import { fieldKey } from "../../internal/record/reserved.ts";
import { display } from "../../internal/values/display.ts";
import { put } from "../../internal/values/markers.ts";
import { LEVEL, levelNamed } from "../../log/internal.ts";
import type { Fields, Level, LogRecord } from "../../log/types.ts";

export interface ReadLine {
  /** What `docker compose` or `kubectl` has put before it. */
  prefix: string;
  /** Its `time` is NaN if the line has none that can be read. */
  record: LogRecord;
  /** The line's time as it stands, for when it cannot be read. */
  timeText: string | undefined;
}

/** pino's and bunyan's levels are 10 to 60. */
const NUMBERED: Level[] = ["trace", "trace", "debug", "info", "warn", "error", "fatal"];

/** winston's levels that the kit has under other names. */
const WINSTON = new Map<string, Level>([
  ["silly", "trace"],
  ["http", "verbose"],
  ["notice", "info"],
  ["crit", "critical"],
  ["alert", "fatal"],
  ["emerg", "fatal"],
]);

/** `web-1  | ` or `[pod/web/app] `, and then perhaps a time, as a container's own log file has too. */
const PREFIX =
  /^(?:\S+ +\| ?(?:.\[0m)? ?|\[\S+\] )?(?:\d{4}-\d\d-\d\dT\S+ (?:std(?:out|err) F )?)?\s*$/;

/** Undefined for a line that is no record. */
export function readLine(text: string): ReadLine | undefined {
  const at = text.indexOf("{");
  if (at < 0 || at > 300 || at > 0 && !PREFIX.test(text.slice(0, at))) return undefined;
  const json = text.slice(at).trimEnd();
  const data = json.endsWith("}") ? parseObject(keepingDigits(json)) : undefined;
  if (!data) return undefined;

  // pino writes its own keys first, and then a field of the same name, which is the one that parses.
  const first = /^\{"level":(\d+),(?:"time":(\d+|"[^"\\]*")[,}])?/.exec(json);
  const given = first ? Number(first[1]) : data.level;
  const isWinston = typeof given === "string" && typeof data.message === "string" &&
    !("msg" in data);
  const [timeKey, messageKey] = isWinston ? ["timestamp", "message"] : ["time", "msg"];
  const stamp = first?.[2] ? JSON.parse(first[2]) : data[timeKey];
  const { [messageKey]: message = "" } = data;
  const level = levelOf(given);
  if (!level || typeof message !== "string" || stamp === undefined && !(messageKey in data)) {
    return undefined;
  }

  const nameKey = typeof given === "number" && !("logger" in data) ? "name" : "logger";
  const name = typeof data[nameKey] === "string" ? data[nameKey] : "";
  const fields: Fields = {};
  for (const key of Object.keys(data)) {
    const value = data[key];
    const isOwn = key === messageKey || key === "level" && value === given ||
      key === timeKey && value === stamp || key === nameKey && name !== "" ||
      key === "v" && value === 0 && typeof given === "number"; // the version of bunyan's format
    if (!isOwn) put(fields, fieldKey(key) ?? key, key === "err" ? fromPino(value) : value);
  }
  const time = timeOf(stamp);
  return {
    prefix: text.slice(0, at).trimStart(),
    record: { time, level, name, message, fields },
    timeText: stamp === undefined || !Number.isNaN(time) ? undefined : display(stamp),
  };
}

function levelOf(given: unknown): Level | undefined {
  if (typeof given === "number") return NUMBERED[Math.min(6, Math.floor(given / 10))];
  const name = typeof given === "string" ? levelNamed(given) : "";
  return LEVEL[1](name) ? name as Level : WINSTON.get(name);
}

function timeOf(stamp: unknown): number {
  // A smaller number is more likely seconds, or a time since the start.
  if (typeof stamp === "number") return stamp === 0 || stamp > 1e11 && stamp < 1e13 ? stamp : NaN;
  return typeof stamp === "string" && /^\d{4}-\d\d-\d\d[T ][\d:.]+(Z|[+-]\d\d:?\d\d)$/.test(stamp)
    ? Date.parse(stamp.replace(" ", "T").replace(/([+-]\d\d)(\d\d)$/, "$1:$2"))
    : NaN;
}

/** Puts long integers in quotes, because as numbers they would be shown with other digits. */
function keepingDigits(json: string): string {
  if (!/[:,[]\s*-?\d{16}/.test(json)) return json;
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
