import { isObject } from "../../internal/options.ts";
import { encodingOf } from "../../internal/text/encoding.ts";
import { BUILT_IN, isError } from "../../internal/values/brand.ts";
import { put, setHidden } from "../../internal/values/markers.ts";
import { bytesOf, looksLikeError, peek } from "../../internal/values/peek.ts";
import { builtInOf } from "../chain/_search.ts";
import { KitError } from "../kit_error.ts";
import type { ErrorClass } from "../options.ts";
import { toError } from "../to_error.ts";
import { type Kind, renameTypesKeys, type Slot, slotOf, toJsonSafe } from "./_json.ts";
import { arrive, classNamed, classOf, revive } from "./_revive.ts";

/**
 * Makes an error again from what {@linkcode serialize} gave, or from its JSON text or bytes. An
 * error whose name is that of one of the `classes` becomes that class; every other becomes a
 * {@linkcode KitError} that keeps its name. It does the same for an error that was thrown across
 * Workers RPC. Bytes may be UTF-8 or UTF-16.
 *
 * On Workers a kit error has a hidden field, `$kit`, which describes its class across RPC, and one
 * with `stack: false` is a real `Error` too. Another library's error stays a 500, and is retried by
 * its category or `retryable`, never by a bare `status`. If only `Name: message` has crossed, a class
 * that you list is still found, with its code and status. The parameters, options and causes are then
 * lost, and the message is hidden from clients.
 *
 * `is` and `find` still match a built-in class, such as `TypeError` or `DOMException`, by its name.
 * To match your own subclass of one, list it in `classes`.
 *
 * No constructor of yours runs, so the error has no `#private` fields. So a class is known by
 * its own `name`, which a `static name` keeps from a minifier, or else by its `static code`.
 *
 * It never throws. A field of the wrong type is set aside in the error's `ignored`. Input that is
 * not an error gives one with the code `INVALID_SERIALIZED_ERROR`, whose cause says why.
 *
 * It trusts its input, which decides the error's status and what a client is shown. Read other
 * people's errors with {@linkcode fromResponse}.
 *
 * @example
 * ```ts
 * import { defineError, deserialize, serialize } from "@scope/kit/errors";
 * import { assert, assertEquals } from "@std/assert";
 *
 * const Overdrawn = defineError("Overdrawn", { message: "short by {cents} cents" });
 * const stored = JSON.stringify(serialize(new Overdrawn({ cents: 10n })));
 * const error = deserialize(stored, [Overdrawn]);
 * assert(error instanceof Overdrawn);
 * assertEquals(error.context.cents, 10n);
 * ```
 */
export function deserialize(json: unknown, classes?: readonly ErrorClass<KitError>[]): KitError;
/** With classes that do not extend {@linkcode KitError}, the result may be one of those. */
export function deserialize(json: unknown, classes: readonly ErrorClass[]): Error;
export function deserialize(json: unknown, classes: readonly ErrorClass[] = []): Error {
  if (isError(json)) {
    const error = arrive(json, classes);
    return error === json ? toError(json) : error;
  }
  try {
    const source = typeof json === "string" ? json : bytesOf(json);
    const input = source === undefined ? json : parse(source);
    if (!isObject(input) || (typeof input.message !== "string" && typeof input.name !== "string")) {
      throw new KitError("expected an object with a name or a message", { context: { input } });
    }
    const { $types, ...fields } = input;
    const notes = treeOf($types);
    if (notes.kind !== "ForeignError") notes.kind = "Error";
    // The copy bounds the input's depth and size, and leaves the caller's object alone.
    const data = toJsonSafe(renameTypesKeys(fields, (key) => key.slice(1)));
    return restore(data, notes, "error", classes) as Error;
  } catch (cause) {
    return new KitError("Cannot deserialize error", { code: "INVALID_SERIALIZED_ERROR", cause });
  }
}

/** Reads JSON as editors and shells save it: with a byte-order mark, or as UTF-16. */
function parse(json: string | Uint8Array): unknown {
  if (typeof json === "string") return JSON.parse(json.trim());
  const encoding = encodingOf(json);
  let text;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(json);
  } catch {
    throw new TypeError(`the bytes are not valid ${encoding}: save the JSON as UTF-8`);
  }
  return parse(text);
}

interface Notes {
  kind?: Kind;
  children: Map<string, Notes>;
}

function treeOf(list: unknown): Notes {
  const root: Notes = { children: new Map() };
  for (const entry of Array.isArray(list) ? list : []) {
    const path = peek(entry, 0);
    if (!Array.isArray(path)) continue;
    let node = root;
    for (const step of path) {
      const key = String(step);
      if (!node.children.has(key)) node.children.set(key, { children: new Map() });
      node = node.children.get(key)!;
    }
    node.kind = entry[1];
  }
  return root;
}

function restore(
  data: unknown,
  notes: Notes | undefined,
  slot: Slot,
  classes: readonly ErrorClass[],
): unknown {
  const kind = notes?.kind ?? (slot === "error" && looksLikeError(data) ? "Error" : undefined);
  if (typeof data === "string") return kind ? restoreText(data, kind) : data;
  if (!isObject(data)) return data === null && kind === "undefined" ? undefined : data;

  const error = !Array.isArray(data) && (kind === "Error" || kind === "ForeignError");
  const member = (value: unknown, key: string | number) =>
    restore(value, notes?.children.get(String(key)), slotOf(key, error, slot), classes);
  if (Array.isArray(data)) {
    const items = data.map(member);
    if (kind === "Map" && items.every(Array.isArray)) return new Map(items as [unknown, unknown][]);
    return kind === "Set" ? new Set(items) : items;
  }
  const fields: Record<string, unknown> = {};
  for (const key of Object.keys(data)) put(fields, key, member(data[key], key));
  for (const [key, child] of notes?.children ?? []) {
    if (child.kind === "undefined" && !Object.hasOwn(fields, key)) put(fields, key, undefined);
  }
  if (kind === "Map") return new Map(Object.entries(fields));
  if (!error) return fields;
  const type = (fields.name === undefined ? classOf : classNamed)(
    classes,
    fields.name,
    fields.code,
  );
  const revived = revive(type, fields, kind === "ForeignError");
  const builtIn = !type && builtInOf(fields);
  if (builtIn) setHidden(revived, BUILT_IN, builtIn);
  return revived;
}

function restoreText(text: string, kind: Kind): unknown {
  try {
    switch (kind) {
      case "bigint":
        // Reading one takes more than linear time.
        return text.length > 100_000 ? text : BigInt(text);
      case "number":
        return Number(text);
      case "Date":
        return new Date(text);
      case "URL":
        return new URL(text);
      case "RegExp": {
        const end = text.lastIndexOf("/");
        return new RegExp(text.slice(1, end), text.slice(end + 1));
      }
      case "Uint8Array":
        return Uint8Array.from(atob(text), (char) => char.charCodeAt(0));
    }
  } catch {
    // Text that does not fit its note, such as a marker, is kept as text.
  }
  return text;
}
