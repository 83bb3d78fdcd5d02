import { isError, tagOf } from "./kinds.ts";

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
