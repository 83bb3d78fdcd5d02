import { isError } from "./brand.ts";
import { messageOf, peek, tagOf } from "./peek.ts";

/** A value as `format` and `fill` print it. Never throws. */
export function display(value: unknown): string {
  if (typeof value === "string") return value;
  if (typeof value === "number") return `${value}`;
  try {
    if (typeof value === "function") return `[Function ${value.name || "anonymous"}]`;
    if (typeof value !== "object" || value === null) return String(value);
    if (isError(value)) return headline(value);
    const json = compactJson(value) ?? "undefined";
    // A date or a URL is one string, which reads better without quotes.
    return json[0] === '"' ? JSON.parse(json) : json;
  } catch {
    return "[Unprintable]";
  }
}

function headline({ name, message }: Error): string {
  return message ? `${name}: ${message}` : name;
}

/** `JSON.stringify`, mended where it would throw or print `{}` for something that has contents. */
function compactJson(root: object): string | undefined {
  const sources: unknown[] = [];
  const holders: unknown[] = [];
  return JSON.stringify(root, function (this: Record<string, unknown>, key, value: unknown) {
    if (typeof value === "bigint") return String(value);
    if (typeof value !== "object" || value === null) return value;
    const source = this[key]; // `value` has been through toJSON already
    if (isError(source)) return headline(source);
    sources.length = holders.length = holders.lastIndexOf(this) + 1;
    if (sources.includes(source)) return "[Circular]";
    const tag = tagOf(value);
    if (tag === "RegExp") return String(value);
    if (tag === "Map" || tag === "Set") {
      const items = [...value as Iterable<[unknown, unknown]>];
      const named = tag === "Map" && items.every(([name]) => typeof name === "string");
      value = named ? Object.fromEntries(items) : items;
    }
    sources.push(source);
    holders.push(value);
    return value;
  });
}

/** How many members of an aggregate speak for it. */
const MAX_MEMBERS = 10;

/**
 * An error's message. Where that is empty, as in Node's error for a host with two addresses, it is
 * the messages of its members, or else its cause's, or else its code.
 */
export function headlineOf(error: unknown, depth = 3): string {
  const own = messageOf(error);
  if (own !== "" || depth === 0) return own;
  const members = peek(error, "errors");
  const count = typeof members === "object" && peek(members, "length");
  const said = new Set<string>();
  for (let i = 0; typeof count === "number" && i < Math.min(count, MAX_MEMBERS); i++) {
    said.add(headlineOf(peek(members, i) ?? "", depth - 1));
  }
  said.delete("");
  if (said.size > 0 && count as number > MAX_MEMBERS) {
    said.add(`and ${count as number - MAX_MEMBERS} more`);
  }
  return [...said].join("; ") || headlineOf(peek(error, "cause") ?? "", depth - 1) ||
    messageOf(peek(error, "code") ?? "");
}
