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
