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
