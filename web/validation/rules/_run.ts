// Checks one input against a tree of fields.
import { isObject } from "../../../internal/options.ts";
import { isThenable } from "../../../internal/record/reporter.ts";
import { put } from "../../../internal/values/markers.ts";
import { type Manner, MAX_FAULTS, type Outcome } from "../_faults.ts";
import { tickedIn } from "../_form.ts";
import type { Fault, Path } from "../_messages.ts";
import { type Field, isWhole } from "./_compile.ts";
import { convert, identityOf, isBlank, isSame, typeOf } from "./_types.ts";

/** It returns a promise only if a rule does. */
export function run(root: Field, data: unknown, manner: Manner): Outcome | Promise<Outcome> {
  // Two passes, because a rule may compare with a later field, which must be converted by then.
  // The second walks the output of the first, so nothing else is kept for each field of a large body.
  const conversion = new Conversion(data, manner);
  const value = conversion.read(root, data ?? null, []);
  const checking = new Checking(data, value, manner);
  const walk = checking.visit(root, value, []);
  const outcome = () => ({ value, faults: merged(root, conversion.faults, checking.faults) });
  let step = walk.next();
  if (step.done) return outcome();
  // One rule at a time, so that a long list cannot start a thousand queries at once.
  return (async () => {
    while (!step.done) step = walk.next(await step.value);
    return outcome();
  })();
}

/** The faults of both passes, in the order of the rule set. Unknown fields follow their siblings. */
function merged(root: Field, first: Fault[], second: Fault[]): Fault[] {
  if (first.length === 0 || second.length === 0) return first.concat(second);
  const compare = ({ path: a }: Fault, { path: b }: Fault) => {
    let field = root;
    for (let i = 0; i < a.length && i < b.length; i++) {
      const [x, y] = [a[i], b[i]];
      if (x !== y) {
        if (typeof x === "number") return x - (y as number);
        const earlier = [...field.children.keys()].find((key) => key === x || key === y);
        return earlier === undefined ? 0 : earlier === x ? -1 : 1;
      }
      field = field.children.get(typeof x === "number" ? "*" : x)!;
    }
    return a.length - b.length;
  };
  return first.concat(second).sort(compare).slice(0, MAX_FAULTS + 1);
}

/** The first pass: which fields are there, and whether each is of its type. */
class Conversion {
  readonly faults: Fault[] = [];
  readonly #manner: Manner;
  readonly #input: unknown;

  constructor(input: unknown, manner: Manner) {
    this.#input = input;
    this.#manner = manner;
  }

  /** The field's converted value. Undefined if it is absent, or not of its type. */
  read(field: Field, raw: unknown, path: Path): unknown {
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
    const value = type ? convert(given, type, rules?.has("integer")) : given;
    if (value === undefined) return this.#fail({ path, rule: field.typeRule ?? type! });
    // Or `owner: ["required"]` would send a whole row, with all that was not meant to be seen.
    const isOpen = type === undefined || type === "array" && field.children.size === 0;
    if (isResponse && isOpen && holdsObject(value)) return this.#fail({ path, rule: "undeclared" });
    const element = field.children.get("*");
    if (!element) {
      return type === "object" && !isWhole(field)
        ? this.#readFields(field, value as object, path)
        : value;
    }
    const items = value as unknown[];
    // At its full length, because a list that grows leaves copies behind and keeps spare room.
    const output = new Array(items.length);
    for (let i = 0; i < items.length; i++) {
      output[i] = this.faults.length > MAX_FAULTS
        ? undefined
        : this.read(element, items[i] ?? null, [...path, i]);
    }
    return output;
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

  #readFields({ children }: Field, input: object, path: Path): object {
    const output = {};
    for (const [key, child] of children) {
      const value = this.read(child, own(input, key), [...path, key]);
      if (value !== undefined) put(output, key, value);
    }
    for (const key of this.#manner.refuseUnknown ? Object.keys(input) : []) {
      if (this.faults.length > MAX_FAULTS) break;
      const confirmed = children.get(key.replace(/(_c|C)onfirmation$/, ""));
      if (children.has(key) || confirmed?.rules?.has("confirmed")) continue;
      this.#fail({ path: [...path, key], rule: "unknown" });
    }
    return output;
  }

  #fail(fault: Fault): undefined {
    this.faults.push(fault);
    return undefined;
  }
}

/** Work that pauses at each rule that gives a promise, and goes on with that rule's answer. */
type Walk = Generator<PromiseLike<boolean>, void, boolean>;

/** The second pass: the rules of each field that is present and of its type. */
class Checking {
  readonly faults: Fault[] = [];
  readonly #input: unknown;
  readonly #output: unknown;
  readonly #manner: Manner;
  /** For each field that is `distinct`, the list that it is in, and its values there so far. */
  #seen: Map<Field, { list: string; values: Set<unknown> }> | undefined;

  constructor(input: unknown, output: unknown, manner: Manner) {
    this.#input = input;
    this.#output = output;
    this.#manner = manner;
  }

  *visit(field: Field, value: unknown, path: Path): Walk {
    const { rules, children } = field;
    const { faults } = this;
    const { isResponse, context } = this.#manner;
    if (value === undefined || value === null && rules?.has("nullable")) return;
    if (faults.length > MAX_FAULTS) return;
    const before = faults.length;
    for (const check of field.checks) {
      const other = check.other === undefined ? undefined : pathBeside(path, check.other);
      const result = check.test(value as never, other?.reduce(own, this.#output));
      if (isThenable(result) ? yield result as Promise<boolean> : result) continue;
      const variant = check.variant === true ? typeOf(value) : check.variant;
      faults.push({ path, rule: check.rule, variant, values: check.values, other });
    }
    if (rules?.has("distinct") && this.#isRepeated(field, value, path)) {
      faults.push({ path, rule: "distinct", variant: field.type === "array" ? "list" : undefined });
    }
    if (rules?.has("confirmed") && !isResponse && !this.#isConfirmed(path)) {
      faults.push({ path, rule: "confirmed" });
    }
    for (const rule of field.custom) {
      if (faults.length > before || rule.requestOnly && isResponse) continue;
      const data = this.#output as Record<string, unknown>;
      const result = rule.test(value as never, data, context as never);
      if (isThenable(result) ? yield result as Promise<boolean> : result) continue;
      faults.push({ path, rule: rule.name, line: rule.message });
    }

    for (const [key, child] of children) {
      if (!hasChecks(child)) continue;
      if (key !== "*") yield* this.visit(child, own(value, key), [...path, key]);
      else {
        const items = value as unknown[];
        for (let i = 0; i < items.length; i++) yield* this.visit(child, items[i], [...path, i]);
      }
    }
  }

  /** A list is compared within itself, and another field with its like in the nearest list. */
  #isRepeated(field: Field, value: unknown, path: Path): boolean {
    if (field.type === "array") {
      const items = (value as unknown[]).filter((item) => item !== undefined && item !== null);
      return new Set(items.map(identityOf)).size < items.length;
    }
    const list = path.slice(0, path.findLastIndex((step) => typeof step === "number")).join();
    const seen = this.#seen ??= new Map();
    if (seen.get(field)?.list !== list) seen.set(field, { list, values: new Set() });
    const { values } = seen.get(field)!;
    return values.size === values.add(identityOf(value)).size;
  }

  /** Both are compared as they came, because the confirmation has no rules to convert it. */
  #isConfirmed(path: Path): boolean {
    const holder = path.slice(0, -1).reduce(own, this.#input);
    const name = path.at(-1)!;
    const twin = own(holder, `${name}_confirmation`) ?? own(holder, `${name}Confirmation`);
    return isSame(own(holder, name), twin);
  }
}

/** False if the first pass has done all there is to do for a field. */
function hasChecks({ rules, checks, custom, children }: Field): boolean {
  return checks.length + custom.length + children.size > 0 || !!rules?.has("distinct") ||
    !!rules?.has("confirmed");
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
