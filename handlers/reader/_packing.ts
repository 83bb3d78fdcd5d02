// How a log's bytes are packed, by the way in which they start.
import { binary } from "../../internal/text/encoding.ts";

export const GZIP = "\x1f\x8b\x08";

/** How the files that cannot be unpacked here start, and the program that unpacks each. */
const OTHERS = {
  "(\xb5/\xfd": "zstdcat",
  "\xfd7zXZ\0": "xzcat",
  "BZh91AY&SY": "bzcat",
  "PK\x03\x04": "unzip -p",
};

/** Why a file that starts with these bytes cannot be read, if so. */
export function otherPacking(start: Uint8Array): string | undefined {
  const text = binary(start.subarray(0, 10)).replace(/^BZh\d/, "BZh9"); // any size of block
  const [, program] = Object.entries(OTHERS).find(([mark]) => text.startsWith(mark)) ?? [];
  return program && `it is not text or gzip: unpack it with ${program}`;
}
