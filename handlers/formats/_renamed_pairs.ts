// The fields of a logfmt line whose own keys have other names.
import { renamedKey } from "../../internal/record/entry.ts";
import { formatValue, pairsOf } from "../../internal/record/text.ts";
import { writeFields } from "./_key_values.ts";
import { type OwnKeys, USUAL_KEYS } from "./_own_keys.ts";

/** The start of a key that `pairsOf` has moved out of the way of a usual name. */
const MOVED = /^fields\.((?:fields\.)*(?:time|level|logger|msg))(?![^.[~])/;

/** Gives a `writeFields` that keeps these keys free, in place of the usual ones. */
export function fieldsBeside(keys: OwnKeys): typeof writeFields {
  const own = Object.values(keys);
  const isOwn = (key: string) => own.includes(key);
  const firstStep = (key: string) => key.includes(".") ? key.slice(0, key.indexOf(".")) : key;
  // `log: { level }` collides with `log.level`, which shows only once it is flattened.
  const suspects = new Set(["fields", ...Object.keys(USUAL_KEYS), ...own.map(firstStep)]);

  return (writer, fields, before) => {
    if (!Object.keys(fields).some((key) => suspects.has(firstStep(key)))) {
      return writeFields(writer, fields, before);
    }
    const taken = new Set<string>();
    for (const [path, value] of pairsOf(fields)) {
      const name = renamedKey(
        path.replace(MOVED, (moved, field) => Object.hasOwn(fields, field) ? field : moved),
        isOwn,
      );
      let key = name;
      for (let uses = 2; taken.has(key); uses++) key = `${name}~${uses}`;
      writer.text(`${taken.size === 0 ? before : " "}${key}=${formatValue(value)}`);
      taken.add(key);
    }
  };
}
