import { MIN_VALUE_LENGTH } from "./patterns.ts";

/** Settings, and passwords for development, which are also words that a log needs. */
const COMMON =
  /^(password|secret|postgres(ql)?|mariadb|example|default|database|development|production|staging|testing|localhost|enabled|disabled|required|optional|include|same-origin|undefined|changeme|123456(78?)?)$/i;

/**
 * Whether a value that the kit has found by itself, in a config or the environment, can be hidden
 * everywhere. One that cannot is left to the other rules.
 */
export function isSafeToHide(value: string): boolean {
  return value.trim().length >= MIN_VALUE_LENGTH && !COMMON.test(value.trim());
}
