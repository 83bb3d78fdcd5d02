/**
 * A text that is safe to keep for long. A slice keeps the whole text that it was cut from alive, and
 * a copy does not. Used as keys, equal texts also become one and the same string, so that comparing
 * them again is instant.
 */
export function ownCopy(text: string): string {
  return Object.keys({ [` ${text}`.slice(1)]: 0, [text]: 0 })[0];
}
