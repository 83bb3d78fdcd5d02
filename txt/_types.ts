/** The built-in kind of a value, such as `Map`. Unlike `instanceof`, it holds across realms. */
export function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

/** Whether a value is an error of any class from any realm. Never throws. */
export function isError(value: unknown): value is Error {
  try {
    if (value instanceof Error) return true;
    if (typeof value !== "object" || value === null) return false;
    const tag = tagOf(value);
    // A KitError made with `stack: false` has no built-in tag, only its brand.
    return tag === "Error" || tag === "DOMException" || Symbol.for("@scope/kit.error") in value;
  } catch {
    return false; // a revoked proxy
  }
}
