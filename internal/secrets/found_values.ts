// Values that the kit finds by itself, in a config or the environment. Hiding one everywhere does
// harm if it is a word that the log needs too, so those are left to the other rules.
import { type Guard, isPath, UNLESS_SETTING } from "./keys/guards.ts";
import { MIN_VALUE_LENGTH } from "./text/known_values.ts";

/** Settings, and passwords for development, which are also words that a log needs. */
const COMMON_WORDS: readonly string[] =
  /* @__PURE__ */ (() =>
    `password secret changeme 123456 1234567 12345678 example default database postgres postgresql
  mariadb mongodb development production staging testing sandbox localhost enabled disabled required
  optional include same-origin undefined session cookie header bearer authorization access refresh
  account service server client private public internal external system strict secure`.split(
      /\s+/,
    ))();

export function isCommonWord(value: string): boolean {
  return value.length < 16 && COMMON_WORDS.includes(value.toLowerCase());
}

/** Whether a secret can be hidden wherever it turns up. */
export function isSafeToHide(value: string): boolean {
  return value.trim().length >= MIN_VALUE_LENGTH && !isCommonWord(value.trim());
}

/** The same for a variable with a sensitive name, which may hold a setting instead of a secret. */
export function isSecretVariable(name: string, value: string, guard: Guard): boolean {
  if (!guard(value) || !isSafeToHide(value) || isPath(value)) return false;
  // The name of a cookie or a header, such as `connect.sid`, and not what is sent in it.
  if (/(cookies?|header)$/i.test(name)) return !/^[a-z_.-]{1,40}\d?$/i.test(value);
  // Where only the form of the name says "secret", one word or a number is a setting.
  return guard !== UNLESS_SETTING || !/^([a-z]{1,12}|\d{1,12})$/.test(value);
}
