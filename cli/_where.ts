// What `--where` lets through.
import { dataOfEntry } from "../handlers/internal.ts";
import { isObject, show } from "../internal/options.ts";
import { display } from "../internal/values/display.ts";
import { LEVEL, levelNamed, THRESHOLDS } from "../log/internal.ts";
import { type Filter, NO_RECORD } from "./_filters.ts";

const ORDERS: Record<string, (value: number, limit: number) => boolean> = {
  "<": (value, limit) => value < limit,
  "<=": (value, limit) => value <= limit,
  ">": (value, limit) => value > limit,
  ">=": (value, limit) => value >= limit,
};

const CONDITION = /^([^=!<>]*[^=!<>~^$*:\s])(\s*)(!=|<=|>=|=|<|>)(.*)$/s;
/** What another tool would read as an operator or as a second condition. It would match nothing. */
const OTHER_SYNTAX = /^[=~]|^[<>]\s*-?\d|(?:\s(?:and|or)\s|&&|\|\||,)\s*[\w.]+\s*(?:!?=|[<>])/i;
const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

interface Condition {
  path: string;
  operator: string;
  /** More than one only for `=`, where any of them will do. */
  wanted: string[];
}

/** The filters for all the `--where` flags. */
export function byValues(texts: string[]): Filter[] {
  const conditions: Condition[] = [];
  for (const next of texts.map(parseCondition)) {
    const same = next.operator === "=" &&
      conditions.find(({ path, operator }) => path === next.path && operator === "=");
    if (same) same.wanted.push(...next.wanted);
    else conditions.push(next);
  }
  return conditions.map(filterFor);
}

function parseCondition(text: string): Condition {
  const [, path, space, operator, rest] = CONDITION.exec(text) ?? [];
  if (path === undefined) {
    throw new Error(
      "--where needs a path, one of = != < <= > >=, and a value, in quotes for the shell, " +
        `such as 'durationMs>=500', not ${show(text)}`,
    );
  }
  const value = space || operator in ORDERS ? rest.trim() : rest;
  const [, , quoted] = /^(["'])((?:(?!\1).)*)\1$/s.exec(value) ?? [];
  if (quoted === undefined && OTHER_SYNTAX.test(value)) {
    throw new Error(
      `--where cannot understand ${show(text)}: give each condition its own --where, with one of ` +
        '= != < <= > >=, or put the value in "quotes" if it is meant as it stands',
    );
  }
  const wanted = quoted ?? value;
  if (operator in ORDERS && Number.isNaN(rankOf(wanted, path))) {
    const kind = path === "level" ? "a level" : "a number";
    const hint = /^\d{4}-\d\d-/.test(wanted) ? " (see --since and --until)" : "";
    throw new Error(`--where needs ${kind} after ${operator}, not ${show(wanted)}${hint}`);
  }
  return { path: path.trim().replace(/\[(\d+)\]/g, ".$1"), operator, wanted: [wanted] };
}

/** What a value is compared as, or NaN. logfmt has its numbers as text. */
function rankOf(value: unknown, path: string): number {
  if (path === "level") {
    const level = typeof value === "string" && levelNamed(value);
    return LEVEL.test(level) ? THRESHOLDS.findIndex((name) => name === level) : NaN;
  }
  if (typeof value === "number") return value;
  return typeof value === "string" && NUMBER.test(value) ? Number(value) : NaN;
}

function filterFor({ path, operator, wanted }: Condition): Filter {
  // A format moves a field to `fields.` if it needs the name itself.
  const paths = [path, `fields.${path}`];
  const limit = rankOf(wanted[0], path);
  let [hasSearched, hasFound] = [false, false];

  const filter: Filter = (entry) => {
    const values: unknown[] = [];
    for (const sources of dataOfEntry(entry)) {
      for (const data of sources) for (const path of paths) collect(data, path, values);
      // A host's key must not outvote the record's: Cloudflare's `outcome` is `ok` around a failed job.
      if (values.length > 0) break;
    }
    hasSearched ||= entry.record !== undefined;
    if (values.length === 0) return entry.record ? false : NO_RECORD;
    hasFound = true;
    if (!(operator in ORDERS)) {
      return values.some((value) => wanted.includes(display(value))) === (operator === "=");
    }
    const rank = values.map((value) => rankOf(value, path)).find((rank) => !Number.isNaN(rank));
    if (rank !== undefined) return ORDERS[operator](rank, limit);
    return values[0] !== null && `${path} cannot be compared`;
  };
  // A misspelt path finds nothing, which would read as good news.
  filter.doubt = () =>
    hasSearched && !hasFound ? `no record searched has ${show(path)}` : undefined;
  return filter;
}

/** Adds the values that a path leads to. A key may have dots of its own, as `http.status` does. */
function collect(data: unknown, path: string, values: unknown[]): void {
  if (!isObject(data)) return;
  if (Object.hasOwn(data, path)) values.push(data[path]);
  for (let at = path.indexOf("."); at >= 0; at = path.indexOf(".", at + 1)) {
    const key = path.slice(0, at);
    if (Object.hasOwn(data, key)) collect(data[key], path.slice(at + 1), values);
  }
}
