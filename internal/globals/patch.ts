// Replacing a method of something that others may replace too, such as the console.

type Method = (...args: unknown[]) => unknown;

/** On a replacement that has been taken back: what it stood in front of. */
const RETIRED = /* @__PURE__ */ Symbol.for("@scope/kit.retired");

interface Replacement {
  [RETIRED]?: PropertyDescriptor | "inherited";
}

/**
 * Replaces a method, and returns what takes that back. If someone has replaced it since, theirs
 * stays, so a replacement must then pass calls on. It is removed once the kit removes a later one.
 */
export function patch<T extends object, K extends keyof T>(
  target: T,
  key: K,
  replacement: T[K] & object,
): () => void {
  const original = Object.hasOwn(target, key) ? { value: target[key] } : "inherited";
  Reflect.set(target, key, replacement);
  return () => {
    (replacement as Replacement)[RETIRED] = original;
    for (
      let before;
      Object.hasOwn(target, key) && (before = (target[key] as Replacement)?.[RETIRED]);
    ) {
      if (
        !(before === "inherited"
          ? Reflect.deleteProperty(target, key)
          : Reflect.set(target, key, before.value))
      ) break;
    }
  };
}

/** Has `around` make the calls of those methods that an object has. Returns what takes that back. */
export function intercept(
  target: object,
  names: string[],
  around: (call: () => unknown, first: unknown) => unknown,
): () => void {
  const methods = target as Record<string, Method>;
  const undos = names.filter((name) => typeof methods[name] === "function").map((name) => {
    const original = methods[name];
    return patch(methods, name, (...args) => around(() => original.apply(target, args), args[0]));
  });
  return () => undos.forEach((undo) => undo());
}

/** Is told of each call to `console.error` that `captureConsole` does not pass on. */
export const captured: { onError: ((args: unknown[]) => void) | undefined } = {
  onError: undefined,
};
