// What each built-in rule means.
import { show } from "../../../internal/options.ts";
import type { JsonSchema } from "../_json_schema.ts";
import { hasExtension, isOfKind, kindsNamed } from "./_files.ts";
import { bound, choicesOf, list, whole, wrong } from "./_parameters.ts";
import {
  isEmail,
  isIpv4,
  isIpv6,
  isSame,
  isUrl,
  isUuid,
  measureOf,
  type Type,
  typeOf,
} from "./_types.ts";

/** A rule with its parameters read. */
export interface Check {
  /** `other` is the value of the field that the check names. */
  test(value: never, other: unknown): boolean | Promise<boolean>;
  /** The path of a field to compare with. */
  other?: string;
  /** Which of its lines to use. `true` is the one for the value's type. */
  variant?: string | true;
  values?: Record<string, unknown>;
  /** The same rule in JSON Schema, if it can be said there. */
  keywords?: JsonSchema;
}

export interface Definition {
  /** The type that the rule implies. */
  type?: Type;
  /** Reads the text after the colon, for a field of some type. Throws what is wrong with it. */
  read?(text: string | undefined, type: Type | undefined): Check;
}

function format(format: string, test: (text: string) => boolean): Definition {
  return { type: "string", read: (text) => (list(text, 0), { test, keywords: { format } }) };
}

/** JSON Schema's words for the least and the most that a size may be. `isOpen` leaves both out. */
function limits(type: Type | undefined, min?: number, max?: number, isOpen = false) {
  const unit = type === "string" ? "Length" : type === "array" ? "Items" : undefined;
  if (!unit && type !== "numeric") return undefined;
  const keywords: JsonSchema = {};
  if (min !== undefined) {
    if (unit) keywords[`min${unit}`] = Math.max(0, isOpen ? Math.floor(min) + 1 : Math.ceil(min));
    else keywords[isOpen ? "exclusiveMinimum" : "minimum"] = min;
  }
  if (max !== undefined) {
    if (unit) keywords[`max${unit}`] = Math.max(0, isOpen ? Math.ceil(max) - 1 : Math.floor(max));
    else keywords[isOpen ? "exclusiveMaximum" : "maximum"] = max;
  }
  return keywords;
}

/** A rule for an upload's kind. */
function ofKinds(names: string[]): Check {
  const kinds = names.flatMap((name) => {
    const found = kindsNamed(name);
    if (found.length > 0) return found;
    wrong(`${show(name)} is not a known kind of file (give its media type, or use extension)`);
  });
  return { test: (file) => isOfKind(file, kinds), values: { values: names.join(", ") } };
}

/** A rule that bounds a size: from below, from above, or with one or two parameters both. */
function sized(count: number, below: boolean, above: boolean): Definition {
  return {
    read(text, type) {
      const given = list(text, count);
      const [min, max = min] = given.map((item) => bound(item, type));
      if (min > max) wrong("its lower bound is above its upper");
      return {
        test(value) {
          const size = measureOf(value);
          return (!below || size >= min) && (!above || size <= max);
        },
        variant: true,
        values: { min: given[0], max: given.at(-1), value: given[0], count: max },
        keywords: limits(type, below ? min : undefined, above ? max : undefined),
      };
    },
  };
}

/** A rule that compares with another field, or with a number or a date. */
function compared(isGreater: boolean, orEqual: boolean): Definition {
  const holds = (size: number, other: number) =>
    (isGreater ? size > other : size < other) || orEqual && size === other;
  return {
    read(text, type) {
      const [name] = list(text, 1);
      if (/^[-+.]?\d/.test(name)) {
        const limit = bound(name, type);
        const test = (value: unknown) => holds(measureOf(value), limit);
        const [min, max] = isGreater ? [limit] : [undefined, limit];
        const keywords = limits(type, min, max, !orEqual);
        return { test, variant: true, values: { other: name }, keywords };
      }
      return {
        // A field that is absent or invalid sets no limit, and has its own rules to answer to.
        test: (value, other) =>
          other === undefined || other === null ||
          typeOf(value) === typeOf(other) && holds(measureOf(value), measureOf(other)),
        other: name,
        variant: true,
      };
    },
  };
}

/** A pattern in JSON Schema has no flags, and is read as if it had `u`. */
function isPortable(source: string, flags: string): boolean {
  try {
    return /^u?$/.test(flags) && !!new RegExp(source, "u");
  } catch {
    return false;
  }
}

function escaped(text: string): string {
  return text.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&");
}

export function builtInRules(): Record<string, Definition> {
  return {
    required: {},
    required_if: {},
    required_with: {},
    nullable: {},
    distinct: {},
    confirmed: {},
    string: { type: "string" },
    numeric: { type: "numeric" },
    integer: { type: "numeric" },
    boolean: { type: "boolean" },
    date: { type: "date" },
    array: { type: "array" },
    object: { type: "object" },
    file: { type: "file" },
    image: {
      type: "file",
      // SVG does not count: it can hold scripts.
      read: (text) => (list(text, 0), ofKinds(["png", "jpeg", "gif", "webp", "avif"])),
    },
    mimes: { type: "file", read: (text) => ofKinds(list(text?.toLowerCase(), 1, Infinity)) },
    extension: {
      type: "file",
      read(text) {
        const given = list(text?.toLowerCase(), 1, Infinity).map((item) => item.replace(/^\./, ""));
        return { test: (file) => hasExtension(file, given), values: { values: given.join(", ") } };
      },
    },
    email: format("email", isEmail),
    uuid: format("uuid", isUuid),
    url: {
      type: "string",
      read(text = "http,https") {
        const schemes = list(text.toLowerCase(), 1, Infinity);
        return { test: (value) => isUrl(value, schemes), keywords: { format: "uri" } };
      },
    },
    ip: {
      type: "string",
      read(version) {
        if (version !== undefined && !/^[46]$/.test(version)) wrong("its version is 4 or 6");
        return {
          test: (value) => version !== "6" && isIpv4(value) || version !== "4" && isIpv6(value),
          keywords: version === undefined ? undefined : { format: `ipv${version}` },
        };
      },
    },
    digits: {
      type: "string",
      read(text) {
        const [length] = list(text, 0, 1).map(whole);
        return {
          test: (value: string) => /^\d+$/.test(value) && value.length === (length ?? value.length),
          ...length !== undefined && { variant: "length", values: { value: length } },
          keywords: { pattern: `^[0-9]${length === undefined ? "+" : `{${length}}`}$` },
        };
      },
    },
    regex: {
      type: "string",
      read(text) {
        if (!text) wrong("it takes a pattern");
        const [, source = text, flags = ""] = /^\/(.+)\/([imsuv]*)$/s.exec(text) ?? [];
        const pattern = new RegExp(source, flags);
        const keywords = isPortable(source, flags) ? { pattern: source } : undefined;
        return { test: (value) => pattern.test(value), keywords };
      },
    },
    starts_with: {
      type: "string",
      read(text) {
        const prefixes = list(text, 1, Infinity);
        return {
          test: (value: string) => prefixes.some((prefix) => value.startsWith(prefix)),
          values: { values: prefixes.join(", ") },
          keywords: { pattern: `^(?:${prefixes.map(escaped).join("|")})` },
        };
      },
    },
    in: {
      read(text, type = "string") {
        const given = list(text, 1, Infinity);
        const choices = choicesOf(given, type);
        return {
          test: (value) => choices.some((choice) => isSame(choice, value)),
          values: { values: given.join(", ") },
          keywords: { enum: [...new Set(choices)] },
        };
      },
    },
    not_in: {
      read(text, type) {
        const given = list(text, 1, Infinity);
        const choices = choicesOf(given, type ?? "string");
        return {
          // With no type, `not_in:0` must refuse the number as well as the text.
          test: (value: unknown) =>
            !choices.some((choice) =>
              isSame(choice, type || typeof value === "object" ? value : String(value))
            ),
          values: { values: given.join(", ") },
          keywords: { not: { enum: [...new Set(choices)] } },
        };
      },
    },
    count: {
      type: "array",
      read(text) {
        const [min, max = min] = list(text, 1, 2).map(whole);
        if (min > max) wrong("its lower bound is above its upper");
        return {
          test: ({ length }: unknown[]) => length >= min && length <= max,
          variant: min < max ? "range" : undefined,
          values: { min, max, value: min, count: max },
          keywords: limits("array", min, max),
        };
      },
    },
    min: sized(1, true, false),
    max: sized(1, false, true),
    size: sized(1, true, true),
    between: sized(2, true, true),
    greater_than: compared(true, false),
    greater_than_equal: compared(true, true),
    lower_than: compared(false, false),
    lower_than_equal: compared(false, true),
    same: { read: (text) => ({ test: isSame, other: list(text, 1)[0] }) },
  };
}
