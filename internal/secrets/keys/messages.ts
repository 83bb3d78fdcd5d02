// A validator's messages stand under the name of their field, and that may be `password`.
import { peek } from "../../values/peek.ts";

/** What an English message about a field says, and a password does not. */
const COMPLAINT =
  /(^|[ ._])(too[ _](short|long|small|big|weak|common|simple)|required|invalid|incorrect|wrong|expected|characters|at least|must (be|have|contain|include|match)|not match|weak|empty|blank)($|[ ._:,])/i;

/**
 * Whether the value under a sensitive key only tells what is wrong with that field. The more its
 * place says so, the less its words must.
 *
 * @param ownerKey The key of the object that has it, such as Zod's `fieldErrors`.
 */
export function isComplaint(value: unknown, ownerKey: string | number = ""): boolean {
  const place = /errors$/i.test(`${ownerKey}`) ? 2 : ownerKey === "details" ? 1 : 0;
  if (typeof value === "string") return isMessage(value, place);
  try {
    if (Array.isArray(value)) {
      // One message speaks for the others in its list.
      return value.length < 32 && value.some((item) => isMessage(item, place + 1)) &&
        value.every((item) => isMessage(item, 2));
    }
    // Zod's trees have `{ errors: […] }` for each field. Others name the field once more, by which
    // the value that they quote is found.
    const messages = peek(value, "errors") ?? peek(value, "_errors");
    return Array.isArray(messages)
      ? Object.keys(value as object).length === 1 && isComplaint(messages, "errors")
      : place > 0 && typeof peek(value, "path") === "string" &&
        typeof (peek(value, "message") ?? peek(value, "msg")) === "string";
  } catch {
    return false; // a getter threw
  }
}

/** @param signs How many things about its place speak for a message. */
function isMessage(text: unknown, signs: number): boolean {
  return typeof text === "string" && signs > 0 &&
    (COMPLAINT.test(text) || signs > 1 && /\S \S|\P{ASCII}{4}/u.test(text));
}
