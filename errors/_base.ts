// What KitError needs from the engine, kept apart from what it means.
import { BRAND, peek } from "./_brand.ts";

/** Defines a property as the built-in errors do: writable, and not enumerable. */
export function hide(target: object, key: PropertyKey, value: unknown): void {
  Object.defineProperty(target, key, { value, writable: true, configurable: true });
}

/**
 * Gives a kit class's errors its name. It must be plain data on the prototype before the first one
 * is made: that is where every engine looks when it writes a stack's header.
 */
function nameAfterClass(prototype: Error): void {
  if (Object.hasOwn(prototype, "name") || !prototype.constructor.name) return;
  if (Object.isExtensible(prototype)) hide(prototype, "name", prototype.constructor.name);
}

/** An `Error` that can skip the stack. Built inside a pure call, so that bundlers can drop it. */
export const ErrorBase: new (message: string, cause: unknown, capture: boolean) => Error =
  /* @__PURE__ */ (() => {
    class ErrorBase extends Error {
      constructor(message: string, cause: unknown, capture: boolean) {
        nameAfterClass(new.target.prototype);
        if (!capture) {
          // Error's constructor is slow even with no frames to record, so it is not called.
          const error = Object.create(new.target.prototype);
          error.message = message;
          if (cause !== undefined) error.cause = cause;
          return error;
        }
        super(message, cause === undefined ? undefined : { cause });
      }
    }
    hide(ErrorBase.prototype, BRAND, {});
    hide(ErrorBase.prototype, "context", Object.freeze({}));
    hide(ErrorBase.prototype, "labels", Object.freeze({}));
    hide(ErrorBase.prototype, "tags", Object.freeze([]));
    return ErrorBase;
  })();

/** A built-in error object with the given prototype and no stack. No subclass constructor runs. */
export function blankError<E extends Error>(prototype: E): E {
  if (BRAND in prototype) nameAfterClass(prototype);
  const limit = Reflect.get(Error, "stackTraceLimit");
  const limited = limit !== undefined && Reflect.set(Error, "stackTraceLimit", undefined);
  const error = new Error();
  if (limited) Reflect.set(Error, "stackTraceLimit", limit);
  delete error.stack;
  return Object.setPrototypeOf(error, prototype);
}

/**
 * The error that each borrowed stack really belongs to, so that a copy of a copy reads it in one
 * step.
 */
const lenders = /* @__PURE__ */ new WeakMap<Error, Error>();

/** Makes `error.stack` the stack of `source`, which is formatted only if someone reads it. */
export function borrowStack(error: Error, source: Error): void {
  const lender = lenders.get(source) ?? source;
  lenders.set(error, lender);
  Object.defineProperty(error, "stack", {
    configurable: true,
    get: () => peek(lender, "stack"),
    set(stack) {
      lenders.delete(error);
      hide(error, "stack", stack);
    },
  });
}
