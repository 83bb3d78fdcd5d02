/** The longest run of whole code points that fits. A lone surrogate takes 3 bytes, as U+FFFD. */
export function fitUtf8(text: string, maxBytes: number): { end: number; bytes: number } {
  let end = 0;
  let bytes = 0;
  while (end < text.length) {
    const point = text.codePointAt(end)!;
    const size = point < 0x80 ? 1 : point < 0x800 ? 2 : point < 0x10000 ? 3 : 4;
    if (bytes + size > maxBytes) break;
    bytes += size;
    end += size === 4 ? 2 : 1;
  }
  return { end, bytes };
}

export function utf8Length(text: string): number {
  return /[^\0-\x7f]/.test(text) ? fitUtf8(text, Infinity).bytes : text.length;
}
