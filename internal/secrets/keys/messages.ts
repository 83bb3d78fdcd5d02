// A validator's messages stand under the name of their field, and that may be `password`.
import { peek } from "../../values/peek.ts";

/** How an English message about a field goes, and a password does not. */
const COMPLAINT = /* @__PURE__ */ (() => {
  const field =
    /((the|your|this|new) )?"?(\w*(password|token|secret|key|code)|string|value|field)"?[ .]/;
  const faults = [
    "too[ _](short|long|small|big|weak|common)",
    "required|invalid|incorrect|expected|expired|missing|wrong$|weak$|not (valid|strong|long)",
    "(must|should|can|does)( ?not|n't)? (be|have|contain|include|match)",
    "(needs|requires|add|use|enter|choose) (an?|at|one|your|\\d+)",
    "(at least|at most|min\\w*) (one|\\d+)|\\d+\\+? char\\w*",
  ];
  return new RegExp(
    `^(${field.source})?((is|has|length|please) )?(${faults.join("|")})($|[ .:,])`,
    "i",
  );
})();

/** Whether a text tells what is wrong with a field, wherever it stands. */
export function isComplaintText(text: string): boolean {
  return COMPLAINT.test(text);
}

/**
 * Whether the value under a sensitive key only tells what is wrong with that field. The more its
 * place says so, the less its words must.
 *
 * @param ownerKey The key of the object that has it, such as Zod's `fieldErrors`.
 */
export function isComplaint(value: unknown, ownerKey: string | number = ""): boolean {
  const place = /errors$/i.test(`${ownerKey}`) ? 2 : ownerKey === "details" ? 1 : 0;
  if (typeof value === "string") {
    // A form's values are called `fields` too, so there only the words can tell.
    return isMessage(
      value,
      /^(fields|issues|messages|validation)$/.test(`${ownerKey}`) ? 1 : place,
    );
  }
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
