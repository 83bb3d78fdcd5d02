import { peek } from "./_brand.ts";

/**
 * The message of anything that can be thrown; `""` for an object without one. An object is never
 * printed, because a message is text that key-based redaction cannot look into.
 */
export function messageOf(value: unknown): string {
  if (Object(value) !== value) return String(value);
  const message = peek(value, "message");
  return typeof message === "string" ? message : "";
}
