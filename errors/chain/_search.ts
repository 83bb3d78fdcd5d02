import { BRAND, BUILT_IN, isError, ORIGINAL } from "../../internal/values/brand.ts";
import { peek } from "../../internal/values/peek.ts";
import { arrivedAs, codeOfClass } from "../_identity.ts";

/** Where a walk stops, because a `cause` getter can make up new errors for ever. */
export const MAX_ERRORS = 100_000;

/** Yields an error, then its members and its cause, depth first and each only once. */
export function* everyError(error: unknown): Generator<unknown> {
  const seen = new Set<unknown>();
  const pending = [error];
  while (pending.length > 0 && seen.size < MAX_ERRORS) {
    const next = pending.pop();
    if (next === undefined || next === null || seen.has(next)) continue;
    seen.add(next);
    yield next;
    pending.push(peek(next, "cause"));
    for (const member of membersOf(next).reverse()) pending.push(member);
  }
}

/** An aggregate's `errors`, or both sides of a `SuppressedError`, in a new array. */
export function membersOf(error: unknown): unknown[] {
  if (peek(error, "name") === "SuppressedError") {
    return [peek(error, "error"), peek(error, "suppressed")];
  }
  const members = peek(error, "errors");
  const count = peek(members, "length");
  if (typeof members !== "object" || typeof count !== "number") return [];
  return Array.from({ length: Math.min(count, MAX_ERRORS) }, (_, i) => peek(members, i));
}

/** Whether one error is of a class, is an instance or a copy of it, or has a code. */
export function matches(error: unknown, target: unknown): boolean {
  if (typeof target === "function") return isInstance(error, target as ErrorConstructor);
  if (typeof target !== "object") return target !== undefined && peek(error, "code") === target;
  for (let copy = error; copy !== undefined; copy = peek(copy, ORIGINAL)) {
    if (copy === target) return true;
  }
  return false;
}

function isInstance(error: unknown, type: ErrorConstructor): boolean {
  if (!isError(error)) return false;
  if (Object.prototype.isPrototypeOf.call(type.prototype, error) || arrivedAs(error, type)) {
    return true;
  }
  // `deserialize` makes a KitError of a built-in error, and notes what it was.
  if (peek(error, BUILT_IN) === type.name && builtInClasses().includes(type)) return true;
  // Within one realm and one copy of the kit, `instanceof` is the whole answer: two classes may
  // share a name. Across them, the name and the code are all that identifies a class.
  const brand = peek(type.prototype, BRAND);
  const apart = brand === undefined
    ? error instanceof Error !==
      (type === Error || type.prototype instanceof Error)
    : peek(error, BRAND) !== undefined && peek(error, BRAND) !== brand;
  if (!apart) return false;
  for (let proto = Object.getPrototypeOf(error); proto; proto = Object.getPrototypeOf(proto)) {
    const own = proto.constructor;
    if (own?.name === type.name && codeOfClass(own) === codeOfClass(type)) return true;
  }
  return false;
}

// The built-in error classes, which a serialized error shows only by its name.

function builtInClasses(): { name: string }[] {
  return [
    TypeError,
    RangeError,
    SyntaxError,
    ReferenceError,
    EvalError,
    URIError,
    AggregateError,
    ...typeof SuppressedError === "function" ? [SuppressedError] : [],
    DOMException,
  ];
}

/** The name of the built-in class that a serialized error was of, if any. */
export function builtInOf({ name, code, ...fields }: Record<string, unknown>): string | undefined {
  if (typeof name !== "string") return undefined;
  if (builtInClasses().some((type) => type.name === name)) return name;
  // A DOMException has one of the standard's names, such as `AbortError`. The two that are left out
  // are more often the names of a program's own classes.
  const standardCode = /^(NotFound|Network)Error$/.test(name) ? 0 : new DOMException("", name).code;
  // It has no fields of its own, but for its code on Workers and its place on JavaScriptCore.
  const isDom = standardCode !== 0 && (code ?? standardCode) === standardCode &&
    Object.keys(fields).every((key) => /^(message|stack|cause|line|column|sourceURL)$/.test(key));
  return isDom ? "DOMException" : undefined;
}
