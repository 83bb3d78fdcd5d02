// What KitError needs from the engine, kept apart from what it means.
import { withoutFrames } from "../internal/stack.ts";
import { BRAND } from "../internal/values/brand.ts";
import { setHidden } from "../internal/values/markers.ts";
import { peek } from "../internal/values/peek.ts";
import { clonesFields, withRpcIdentity } from "./_identity.ts";

/**
 * Gives a kit class's errors its name. It must be plain data on the prototype before the first one
 * is made: that is where every engine looks when it writes a stack's header.
 */
function nameAfterClass(prototype: Error): void {
  if (Object.hasOwn(prototype, "name") || !prototype.constructor.name) return;
  if (Object.isExtensible(prototype)) setHidden(prototype, "name", prototype.constructor.name);
}

/** Not yet standard, but V8, JavaScriptCore and SpiderMonkey all have it. */
const engine = Error as { captureStackTrace?(target: object, above: unknown): void };

/**
 * Starts an error of a class. It returns the error itself unless that is to have an ordinary stack:
 * then the constructor must call `super`, so that no further frame lies between it and `Error`.
 *
 * @param maker What the program has called, if that is not the class.
 */
export function beginError(
  type: { prototype: Error },
  message: string,
  cause: unknown,
  stack: boolean | undefined,
  hideFrame: unknown,
  maker: object = type,
): Error | undefined {
  nameAfterClass(type.prototype);
  if (stack === false) {
    // Error's constructor is slow even with no frames to record, so it is not called. But Workers RPC
    // would deliver anything else as a nameless object.
    const error = clonesFields() ? blankError(type.prototype) : Object.create(type.prototype);
    setHidden(error, "message", message);
    if (cause !== undefined) setHidden(error, "cause", cause);
    return error;
  }
  if (typeof hideFrame === "function") {
    const error = above(hideFrame, type, message, cause);
    if (error) return error;
  }
  return keepsConstructors() ? above(maker, type, message, cause) : undefined;
}

let keeps: boolean | undefined;

/** Whether a stack starts with the constructors of the error's own class, as in Firefox and Safari. */
function keepsConstructors(): boolean {
  if (keeps === undefined) {
    const error = new Error();
    // Bun has Safari's `line`, but writes a stack as V8 does.
    keeps = ("lineNumber" in error || "line" in error) && !error.stack?.startsWith("Error");
  }
  return keeps;
}

function above(helper: unknown, type: object, message: string, cause: unknown): Error | undefined {
  if (!engine.captureStackTrace) return undefined;
  const args = [message, causeOption(cause)];
  const error: Error = withoutFrames(() => Reflect.construct(Error, args, type as typeof Error));
  engine.captureStackTrace(error, helper);
  // JavaScriptCore drops a function that ends in a call, and finding no helper, keeps no frames.
  // Nor does any engine find a class that `Reflect.construct` has only named.
  dropsFrames ??= "line" in new Error() || keepsConstructors();
  return dropsFrames && !/\n +at |@/.test(error.stack ?? "") ? undefined : withRpcIdentity(error);
}

let dropsFrames: boolean | undefined;

export function causeOption(cause: unknown): ErrorOptions | undefined {
  return cause === undefined ? undefined : { cause };
}

/** A built-in error object with the given prototype and no stack. No subclass constructor runs. */
export function blankError<E extends Error>(prototype: E): E {
  if (BRAND in prototype) nameAfterClass(prototype);
  const error = withoutFrames(() => new Error());
  delete error.stack;
  return Object.setPrototypeOf(BRAND in prototype ? withRpcIdentity(error) : error, prototype);
}

/** The error that a borrowed stack belongs to, so that a copy of a copy reads it in one step. */
const STACK_SOURCE = /* @__PURE__ */ Symbol();

const BORROWED_STACK: PropertyDescriptor & ThisType<Error> = {
  configurable: true,
  get() {
    return peek(peek(this, STACK_SOURCE), "stack");
  },
  set(stack) {
    setHidden(this, STACK_SOURCE, undefined);
    setHidden(this, "stack", stack);
  },
};

/** Makes `error.stack` the stack of `source`, which is formatted only if someone reads it. */
export function borrowStack(error: Error, source: Error): void {
  setHidden(error, STACK_SOURCE, peek(source, STACK_SOURCE) ?? source);
  Object.defineProperty(error, "stack", BORROWED_STACK);
}
