// What each built-in rule means.
import { show } from "../../../internal/options/rules.ts";
import { isEmail, isImage, isIpv4, isIpv6, isUrl, isUuid } from "./_formats.ts";
import { convert, isSame, sizeOf, type Type, typeOf } from "./_types.ts";

/** A rule with its parameters read. */
export interface Check {
  /** `other` is the value of the field that the check names. */
  test(value: never, other: unknown): boolean | Promise<boolean>;
  /** The path of a field to compare with. */
  other?: string;
  /** Which of its lines to use. `true` is the one for the value's type. */
  variant?: string | true;
  values?: Record<string, unknown>;
}

export interface Definition {
  /** The type that the rule implies. */
  type?: Type;
  /** Reads the text after the colon, for a field of some type. Throws what is wrong with it. */
  read?(text: string | undefined, type: Type | undefined): Check;
}

function wrong(reason: string): never {
  throw new TypeError(reason);
}

function list(text: string | undefined, min: number, max = min): string[] {
  const items = text === undefined ? [] : text.split(",").map((item) => item.trim());
  if (items.includes("")) wrong("a parameter is empty");
  if (items.length >= min && items.length <= max) return items;
  const count = min === max ? min : max === Infinity ? `at least ${min}` : `${min} or ${max}`;
  wrong(`it takes ${count === 0 ? "no" : count} parameter${/\b1$/.test(`${count}`) ? "" : "s"}`);
}

/** A number, or for a date field a date. */
function bound(text: string, type: Type | undefined): number {
  if (type === "boolean" || type === "object") wrong(`a field of type ${type} has no size`);
  const value = convert(text, type === "date" ? type : "numeric");
  return Number(value ?? wrong(`${show(text)} is not a ${type === "date" ? "date" : "number"}`));
}

function whole(text: string): number {
  return /^\d+$/.test(text) ? Number(text) : wrong(`${show(text)} is not a whole number`);
}

function format(test: (text: string) => boolean): Definition {
  return { type: "string", read: (text) => (list(text, 0), { test }) };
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
          const size = sizeOf(value);
          return (!below || size >= min) && (!above || size <= max);
        },
        variant: true,
        values: { min: given[0], max: given.at(-1), value: given[0], count: max },
      };
    },
  };
}

/** A rule that compares with another field, or with a number or a date. */
function compared(holds: (size: number, other: number) => boolean): Definition {
  return {
    read(text, type) {
      const [name] = list(text, 1);
      if (/^[-+.]?\d/.test(name)) {
        const limit = bound(name, type);
        const test = (value: unknown) => holds(sizeOf(value), limit);
        return { test, variant: true, values: { other: name } };
      }
      return {
        // A field that is absent or invalid sets no limit, and has its own rules to answer to.
        test: (value, other) =>
          other === undefined || other === null ||
          typeOf(value) === typeOf(other) && holds(sizeOf(value), sizeOf(other)),
        other: name,
        variant: true,
      };
    },
  };
}

export function builtInRules(): Record<string, Definition> {
  return {
    required: {},
    nullable: {},
    confirmed: {},
    string: { type: "string" },
    numeric: { type: "numeric" },
    integer: { type: "numeric" },
    boolean: { type: "boolean" },
    date: { type: "date" },
    array: { type: "array" },
    file: { type: "file" },
    image: { type: "file", read: (text) => (list(text, 0), { test: isImage }) },
    email: format(isEmail),
    uuid: format(isUuid),
    url: {
      type: "string",
      read(text = "http,https") {
        const schemes = list(text.toLowerCase(), 1, Infinity);
        return { test: (value) => isUrl(value, schemes) };
      },
    },
    ip: {
      type: "string",
      read(version) {
        if (version !== undefined && !/^[46]$/.test(version)) wrong("its version is 4 or 6");
        return {
          test: (value) => version !== "6" && isIpv4(value) || version !== "4" && isIpv6(value),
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
        };
      },
    },
    regex: {
      type: "string",
      read(text) {
        if (!text) wrong("it takes a pattern");
        const [, source = text, flags = ""] = /^\/(.+)\/([imsuv]*)$/s.exec(text) ?? [];
        const pattern = new RegExp(source, flags);
        return { test: (value) => pattern.test(value) };
      },
    },
    starts_with: {
      type: "string",
      read(text) {
        const prefixes = list(text, 1, Infinity);
        return {
          test: (value: string) => prefixes.some((prefix) => value.startsWith(prefix)),
          values: { values: prefixes.join(", ") },
        };
      },
    },
    in: {
      read(text, type = "string") {
        const given = list(text, 1, Infinity);
        if (type === "array") wrong('for the elements of a list, put it on "field.*"');
        const choices = given.map((item) =>
          convert(item, type) ?? wrong(`${show(item)} is not of the field's type, ${type}`)
        );
        return {
          test: (value) => choices.some((choice) => isSame(choice, value)),
          values: { values: given.join(", ") },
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
        };
      },
    },
    min: sized(1, true, false),
    max: sized(1, false, true),
    size: sized(1, true, true),
    between: sized(2, true, true),
    greater_than: compared((size, other) => size > other),
    greater_than_equal: compared((size, other) => size >= other),
    lower_than: compared((size, other) => size < other),
    lower_than_equal: compared((size, other) => size <= other),
    same: { read: (text) => ({ test: isSame, other: list(text, 1)[0] }) },
  };
}
