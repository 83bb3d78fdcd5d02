// What a format that writes JSON remembers about the keys that it meets.
import { renamedKey } from "../../internal/record/entry.ts";
import { KeyCache } from "../../internal/record/key_cache.ts";
import { type Care, careFor, type Rules, VERBATIM } from "../../internal/record/rules.ts";
import { type Packed, packText } from "./_byte_writer.ts";

/** A key as `,"key":`, and what is known about it. */
export interface JsonKey extends Packed {
  /** What the walk has to do for it, if anything. */
  readonly care: Care | undefined;
  /** Its name among a line's top-level fields, if the format has a key of its own by this one. */
  readonly renamed: string | undefined;
  /** Whether it has neither, so that its name asks for nothing. */
  readonly isUsual: boolean;
}

/** What a format needs to write its lines. It is made once. */
export interface JsonForm {
  readonly rules: Rules;
  readonly keys: KeyCache<JsonKey>;
}

/** @param isOwn Whether a key is the format's own, which a field must not take. */
export function jsonForm(isOwn: (key: string) => boolean, rules: Rules = VERBATIM): JsonForm {
  const keys = new KeyCache((name): JsonKey => {
    const { words, length } = packText(",", name, ":");
    const written = renamedKey(name, isOwn);
    const renamed = written === name ? undefined : written;
    const care = careFor(name, rules.redaction);
    return { words, length, care, renamed, isUsual: !care && !renamed };
  }, (key) => key.care?.masked === undefined);
  return { rules, keys };
}

/** Whether the walk would leave a member as it is, as it does with most that are called `data`. */
export function needsNoCare({ care }: JsonKey, value: unknown, owner: object): boolean {
  return care === undefined ||
    care.masked === undefined && care.rule?.hides(value, owner) === false;
}
