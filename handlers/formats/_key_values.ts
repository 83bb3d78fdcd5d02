// `key=value` text, straight into bytes.
import { isKept, KeyCache } from "../../internal/record/key_cache.ts";
import { isReserved } from "../../internal/record/reserved.ts";
import { formatFields, formatValue, NEEDS_QUOTES, PLAIN_KEY } from "../../internal/record/text.ts";
import type { Fields } from "../../log/types.ts";
import { type ByteWriter, type Packed, packText } from "../bytes/_byte_writer.ts";

/** Each plain key as `key=`, and with the text that the cache has kept for it. */
const keys = /* @__PURE__ */ new KeyCache(
  (name): Record<"bare" | "withText", Packed> | undefined => {
    if (!PLAIN_KEY.test(name) || isReserved(name)) return undefined;
    const bare = packText(`${name}=`);
    return { bare, withText: bare };
  },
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
    if (typeof value === "string" && isKept(last, value)) {
      writer.packed(key.withText);
      continue;
    }
    const { length: from } = writer;
    writer.packed(key.bare);
    writeValue(writer, value);
    if (typeof value === "string" && keys.keeps(last, value)) key.withText = writer.pack(from);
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
