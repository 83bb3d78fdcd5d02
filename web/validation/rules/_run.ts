// Checks one input against a tree of fields.
import { isObject } from "../../../internal/options.ts";
import { isThenable } from "../../../internal/record/reporter.ts";
import { put } from "../../../internal/values/markers.ts";
import { type Manner, MAX_FAULTS, type Outcome } from "../_faults.ts";
import { tickedIn } from "../_form.ts";
import type { Fault, Path } from "../_messages.ts";
import { type Field, isWhole } from "./_compile.ts";
import { convert, identityOf, isBlank, isSame, typeOf } from "./_types.ts";

/** A field that is present and of its type, and what stands beside it in the input. */
interface Found {
  field: Field;
  path: Path;
  value: unknown;
  raw: unknown;
  holder: unknown;
  /** Whether it breaks `distinct`. */
  isRepeated?: boolean;
}

/** It returns a promise only if a rule does. */
export function run(root: Field, data: unknown, manner: Manner): Outcome | Promise<Outcome> {
  // Two passes, because a rule may compare with a later field, which must be converted by then.
  const conversion = new Conversion(data, manner);
  const value = conversion.read(root, data ?? null, [], undefined);
  const faults: Fault[] = [];
  const { steps } = conversion;
  // One field at a time, so that a long list cannot start a thousand queries at once.
  const proceed = (at: number): number | Promise<number> => {
    for (; at < steps.length && faults.length <= MAX_FAULTS; at++) {
      const step = steps[at];
      const broken = "rule" in step ? [step] : checkField(step, value, manner);
      if (isThenable(broken)) {
        return (broken as Promise<Fault[]>).then((late) => (faults.push(...late), at + 1));
      }
      faults.push(...broken as Fault[]);
    }
    return -1;
  };
  const first = proceed(0);
  if (first === -1) return { value, faults };
  return (async () => {
    for (let at = await first; at >= 0;) at = await proceed(at);
    return { value, faults };
  })();
}

class Conversion {
  /** In the order of the rule set: what is wrong already, and what is still to be checked. */
  readonly steps: (Fault | Found)[] = [];
  readonly #manner: Manner;
  readonly #input: unknown;
  /** For each field that is `distinct`, the values that it has had. */
  #seen: Map<Field, Set<string>> | undefined;
  #faults = 0;

  constructor(input: unknown, manner: Manner) {
    this.#input = input;
    this.#manner = manner;
  }

  /** The field's converted value. Undefined if it is absent, or not of its type. */
  read(field: Field, raw: unknown, path: Path, holder: unknown): unknown {
    const { isForm, isResponse } = this.#manner;
    const { rules, type } = field;
    if (isForm && type === "boolean") raw = tickedIn(raw) ?? raw;
    // Empty text is a client's way to leave a field out. In a response it is a value.
    const isEmpty = !isResponse && isBlank(raw);
    const isMissing = raw === undefined || raw === null || isEmpty;
    if (isMissing && this.#failsCondition(field, path, rules !== undefined)) return undefined;
    // A form has no other way to say null, or to leave a field out.
    if (isForm && isEmpty && rules?.has("nullable")) return null;
    if (raw === null && rules?.has("nullable")) return null;
    if (rules?.has("required") && isMissing) return this.#fail({ path, rule: "required" });
    if (isForm && isEmpty && typeof path.at(-1) === "string" && !takesBlank(field, raw)) {
      raw = undefined;
    }
    if (raw === undefined) {
      // With no rules of its own to make it optional, a group needs what its fields need.
      if (!rules && type === "object") this.#readFields(field, {}, path);
      return undefined;
    }

    const given = isForm && type === "array" && /string|file/.test(typeOf(raw)!) ? [raw] : raw;
    let value = type ? convert(given, type, rules?.has("integer")) : given;
    if (value === undefined) return this.#fail({ path, rule: field.typeRule ?? type! });
    // Or `owner: ["required"]` would send a whole row, with all that was not meant to be seen.
    const isOpen = type === undefined || type === "array" && field.children.size === 0;
    if (isResponse && isOpen && holdsObject(value)) return this.#fail({ path, rule: "undeclared" });
    const found: Found = { field, path, value, raw, holder };
    if (standsAlone(field)) {
      // At once, so that a list of a million numbers does not leave a million steps.
      for (const fault of checkField(found, undefined, this.#manner) as Fault[]) this.#fail(fault);
    } else this.steps.push(found);
    const element = field.children.get("*");
    if (element) {
      value = Array.from(
        value as unknown[],
        (item, i) =>
          this.#faults > MAX_FAULTS
            ? undefined
            : this.read(element, item ?? null, [...path, i], raw),
      );
    } else if (type === "object" && !isWhole(field)) {
      value = this.#readFields(field, value as object, path);
    }
    if (rules?.has("distinct")) found.isRepeated = this.#isRepeated(field, value, path);
    return found.value = value;
  }

  /**
   * Reports a missing field that another field requires.
   *
   * @param isDeep Whether to ask the fields below it too, because they will not be read.
   */
  #failsCondition({ conditions, children, type }: Field, path: Path, isDeep: boolean): boolean {
    for (const { rule, other: name, holds } of conditions) {
      const other = pathBeside(path, name);
      const raw = other.reduce(own, this.#input);
      const value = this.#manner.isForm ? tickedIn(raw) ?? raw : raw;
      if (!holds(value)) continue;
      this.#fail({ path, rule, other, values: rule === "required_if" ? { value } : undefined });
      return true;
    }
    if (!isDeep || type !== "object") return false;
    return [...children].filter(([key, child]) => this.#failsCondition(child, [...path, key], true))
      .length > 0;
  }

  /** A list is compared within itself, and another field with its like in the nearest list. */
  #isRepeated(field: Field, value: unknown, path: Path): boolean {
    if (field.type === "array") {
      const items = (value as unknown[]).filter((item) => item !== undefined && item !== null);
      return new Set(items.map(identityOf)).size < items.length;
    }
    const seen = (this.#seen ??= new Map()).get(field) ?? new Set<string>();
    this.#seen.set(field, seen);
    const list = path.slice(0, path.findLastIndex((step) => typeof step === "number"));
    return seen.size === seen.add(identityOf([list, value])).size;
  }

  #readFields({ children }: Field, input: object, path: Path): object {
    const output = {};
    for (const [key, child] of children) {
      const value = this.read(child, own(input, key), [...path, key], input);
      if (value !== undefined) put(output, key, value);
    }
    for (const key of this.#manner.refuseUnknown ? Object.keys(input) : []) {
      if (this.#faults > MAX_FAULTS) break;
      const confirmed = children.get(key.replace(/(_c|C)onfirmation$/, ""));
      if (children.has(key) || confirmed?.rules?.has("confirmed")) continue;
      this.#fail({ path: [...path, key], rule: "unknown" });
    }
    return output;
  }

  #fail(fault: Fault): undefined {
    this.#faults++;
    this.steps.push(fault);
    return undefined;
  }
}

/** Whether a field's rules need no other field, and give no promise. */
function standsAlone({ rules, type, checks, custom }: Field): boolean {
  return custom.length === 0 && type !== "file" && !rules?.has("distinct") &&
    checks.every(({ other }) => !other);
}

/** The path of a field that a rule names. Its `*` is the element that the rule's own field is in. */
function pathBeside(path: Path, other: string): Path {
  return other.split(".").map((step, i) => step === "*" ? path[i] : step);
}

/** Whether empty text is a value of this field, as it is of a description but not of an address. */
function takesBlank({ type = "string", checks }: Field, text: unknown): boolean {
  return type === "string" &&
    checks.every((check) => check.other !== undefined || check.test(text as never, undefined));
}

function holdsObject(value: unknown): boolean {
  return Array.isArray(value) ? value.some(holdsObject) : isObject(value);
}

function own(holder: unknown, key: string | number): unknown {
  return isObject(holder) && Object.hasOwn(holder, key) ? holder[key] : undefined;
}

function checkField(found: Found, data: unknown, manner: Manner): Fault[] | Promise<Fault[]> {
  const { field, path, value, raw, holder } = found;
  const faults: Fault[] = [];
  const tests = field.checks.map((check): Test => {
    const other = check.other === undefined ? undefined : pathBeside(path, check.other);
    const variant = check.variant === true ? typeOf(value) : check.variant;
    return [
      () => check.test(value as never, other?.reduce(own, data)),
      { path, rule: check.rule, variant, values: check.values, other },
    ];
  });
  if (found.isRepeated) {
    const variant = field.type === "array" ? "list" : undefined;
    tests.push([() => false, { path, rule: "distinct", variant }]);
  }
  if (field.rules?.has("confirmed") && !manner.isResponse) {
    const name = path.at(-1);
    const twin = own(holder, `${name}_confirmation`) ?? own(holder, `${name}Confirmation`);
    tests.push([() => isSame(raw, twin), { path, rule: "confirmed" }]);
  }
  for (const rule of field.custom) {
    if (rule.requestOnly && manner.isResponse) continue;
    tests.push([
      () =>
        faults.length > 0 ||
        rule.test(value as never, data as Record<string, unknown>, manner.context as never),
      { path, rule: rule.name, line: rule.message },
    ]);
  }
  return runTests(tests, faults);
}

type Test = [passes: () => boolean | Promise<boolean>, fault: Fault];

function runTests(tests: Test[], faults: Fault[]): Fault[] | Promise<Fault[]> {
  for (const [i, [passes, fault]] of tests.entries()) {
    const result = passes();
    if (isThenable(result)) {
      return Promise.resolve(result).then((passed) => {
        if (!passed) faults.push(fault);
        return runTests(tests.slice(i + 1), faults);
      });
    }
    if (!result) faults.push(fault);
  }
  return faults;
}
