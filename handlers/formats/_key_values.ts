// `key=value` text, straight into bytes.
import { isReserved } from "../../internal/record/entry.ts";
import { KeyCache } from "../../internal/record/key_cache.ts";
import { formatFields, formatValue, NEEDS_QUOTES, PLAIN_KEY } from "../../internal/record/text.ts";
import type { Fields } from "../../log/types.ts";
import { type ByteWriter, packText } from "../bytes/_byte_writer.ts";

/** Each plain key as `key=`. */
const keys = /* @__PURE__ */ new KeyCache((name) =>
  PLAIN_KEY.test(name) && !isReserved(name) ? packText(`${name}=`) : undefined
);

/** Writes what `formatFields` gives, after `before`. With no fields, it writes nothing. */
export function writeFields(writer: ByteWriter, fields: Fields, before: string): void {
  const { length: start } = writer;
  let last = keys.start;
  for (const name in fields) {
    if (!Object.prototype.hasOwnProperty.call(fields, name)) continue;
    const value = fields[name];
    if (value === undefined) continue;
    const key = (last = keys.after(last, name)).facts;
    if (key === undefined || typeof value === "object" && value !== null) {
      // Flattening may make two keys alike, which can only be seen with all of them at hand.
      writer.length = start;
      return writer.text(before + formatFields(fields));
    }
    if (writer.length === start) writer.ascii(before);
    else writer.byte(0x20);
    writer.packed(key);
    writeValue(writer, value);
  }
}

/** Writes what `formatValue` gives. */
export function writeValue(writer: ByteWriter, value: unknown): void {
  if (typeof value === "number" && value - value === 0) writer.number(value);
  else if (typeof value === "boolean") writer.ascii(value ? "true" : "false");
  else if (typeof value !== "string" || value === "null") writer.text(formatValue(value));
  else if (!writer.word(value)) {
    if (NEEDS_QUOTES.test(value)) writer.string(value);
    else writer.text(formatValue(value));
  }
}
