/** Reads a property of anything. A getter that throws counts as absent. */
export function peek(value: unknown, key: PropertyKey): unknown {
  try {
    return (value as Record<PropertyKey, unknown> | undefined)?.[key];
  } catch {
    return undefined;
  }
}

/**
 * The message of anything that can be thrown; `""` for an object without one. An object is never
 * printed, because a message is text that key-based redaction cannot look into.
 */
export function messageOf(value: unknown): string {
  if (Object(value) !== value) return String(value);
  const message = peek(value, "message");
  return typeof message === "string" ? message : "";
}

/** Whether data is read as an error without a note, where an error is to be expected. */
export function looksLikeError(data: unknown): boolean {
  return typeof data === "object" && typeof peek(data, "name") === "string" &&
    typeof peek(data, "message") === "string";
}

/** The built-in kind of a value, such as `Map`. Unlike `instanceof`, it holds across realms. */
export function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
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
