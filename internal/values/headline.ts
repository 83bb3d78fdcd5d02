import { messageOf, peek } from "./peek.ts";

/** How many members of an aggregate speak for it. */
const MAX_MEMBERS = 10;

/**
 * An error's message. Where that is empty, as in Node's error for a host with two addresses, it is
 * the messages of its members, or else its cause's, or else its code.
 */
export function headlineOf(error: unknown, depth = 3): string {
  const own = messageOf(error);
  if (own !== "" || depth === 0) return own;
  const members = peek(error, "errors");
  const count = typeof members === "object" && peek(members, "length");
  const said = new Set<string>();
  for (let i = 0; typeof count === "number" && i < Math.min(count, MAX_MEMBERS); i++) {
    said.add(headlineOf(peek(members, i) ?? "", depth - 1));
  }
  said.delete("");
  if (said.size > 0 && count as number > MAX_MEMBERS) {
    said.add(`and ${count as number - MAX_MEMBERS} more`);
  }
  return [...said].join("; ") || headlineOf(peek(error, "cause") ?? "", depth - 1) ||
    messageOf(peek(error, "code") ?? "");
}
