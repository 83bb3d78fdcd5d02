import { BRAND } from "./brand.ts";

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
    return tag === "Error" || tag === "DOMException" || BRAND in value;
  } catch {
    return false; // a revoked proxy
  }
}

/** The bytes of a buffer or of a view of one. Undefined for anything else. Never throws. */
export function bytesOf(value: unknown): Uint8Array | undefined {
  if (typeof value !== "object") return undefined;
  try {
    if (tagOf(value) === "ArrayBuffer") return new Uint8Array(value as ArrayBuffer);
    if (!ArrayBuffer.isView(value)) return undefined;
    return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  } catch {
    return undefined; // a revoked proxy, or a detached buffer
  }
}
