/**
 * Whether a UTF-16 code unit is escaped in every format: the controls, which start terminal
 * escapes; the line and paragraph separators; the overrides that reorder text; and half a surrogate
 * pair.
 */
export function isUnsafe(code: number): boolean {
  return code < 0x20 || (code >= 0x7f && code <= 0x9f) || (code >= 0x2028 && code <= 0x202e) ||
    (code >= 0x2066 && code <= 0x2069) || (code >= 0xd800 && code <= 0xdfff);
}

/** The same characters, for searching a string. */
export const UNSAFE = /[\p{Cc}\p{Cs}\u2028-\u202e\u2066-\u2069]/gu;

/** A code unit as `\u0020`. */
export function unicodeEscape(code: number): string {
  return "\\u" + code.toString(16).padStart(4, "0");
}

/** The JSON escape for a code unit. */
export function escapeCode(code: number): string {
  const at = '"\\\n\r\t\b\f'.indexOf(String.fromCharCode(code));
  return at < 0 ? unicodeEscape(code) : "\\" + '"\\nrtbf'[at];
}

export function escapeUnsafe(text: string): string {
  return text.replace(UNSAFE, (char) => escapeCode(char.charCodeAt(0)));
}
