// What a record is, and which keys a line keeps for itself.

/** A record, with `Level` left open, because the levels belong to `log/`. */
export interface Entry<Level extends string = string> {
  time: number;
  level: Level;
  name: string;
  message: string;
  fields: Data;
}

export type Data = Record<string, unknown>;

// A field may not take the name of a line's own key, so it gets a prefix. A name that has the
// prefix already gets one more: no two fields end up alike, and a reader can undo it.
const PREFIX = "fields.";

export function isReserved(key: string): boolean {
  if (key.length > 6 && key[6] !== ".") return false; // most keys
  let at = 0;
  while (key.startsWith(PREFIX, at)) at += PREFIX.length;
  const name = key.slice(at);
  return name === "time" || name === "level" || name === "logger" || name === "msg";
}

/** The name under which a top-level field is written. */
export function writtenKey(key: string): string {
  return isReserved(key) ? PREFIX + key : key;
}

/** The field behind a line's key, or `undefined` if the key is the line's own. */
export function fieldKey(key: string): string | undefined {
  return !isReserved(key) ? key : key.startsWith(PREFIX) ? key.slice(PREFIX.length) : undefined;
}

/** The name of a field in a format that has other keys of its own. It is renamed in the same way. */
export function renamedKey(key: string, isOwn: (key: string) => boolean): string {
  return isOwn(key.startsWith(PREFIX) ? key.replace(/^(?:fields\.)+/, "") : key)
    ? PREFIX + key
    : key;
}

/** Fields as pairs, each renamed if it would take a key of the format's own. */
export function pairsBeside(fields: object, isOwn: (key: string) => boolean): [string, unknown][] {
  return Object.entries(fields).map(([key, value]) => [renamedKey(key, isOwn), value]);
}
