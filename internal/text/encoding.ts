// UTF-8. The encoder and the decoder are made at their first use, so that importing needs neither.

let encoder: TextEncoder | undefined;
let decoder: TextDecoder | undefined;

/** Writes a text's bytes into an array that has room for them, and says how many they are. */
export function encodeUtf8Into(text: string, target: Uint8Array): number {
  return (encoder ??= new TextEncoder()).encodeInto(text, target).written;
}

/** The text of bytes that are known to be UTF-8. A byte order mark is kept. */
export function decodeUtf8(bytes: Uint8Array): string {
  return (decoder ??= new TextDecoder("utf-8", { ignoreBOM: true })).decode(bytes);
}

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

/** One character for each byte. The decoder called latin1 would change those from 128 to 159. */
export function binary(bytes: Uint8Array): string {
  let text = "";
  for (let at = 0; at < bytes.length; at += 8192) {
    text += Reflect.apply(String.fromCharCode, null, bytes.subarray(at, at + 8192));
  }
  return text;
}

/** The encoding of a file that starts with an ASCII character, or with a byte-order mark. */
export function encodingOf(bytes: Uint8Array): "utf-8" | "utf-16le" | "utf-16be" {
  // A zero byte gives away UTF-16 that has no mark.
  if (bytes[0] === 0xfe || bytes[0] === 0) return "utf-16be";
  return bytes[0] === 0xff || bytes[1] === 0 ? "utf-16le" : "utf-8";
}

/** A part of a URL, decoded. It stays as it is if one of its `%` is no escape. */
export function percentDecoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
