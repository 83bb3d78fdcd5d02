// Which of a user's fields Elasticsearch would refuse in an index that is mapped to ECS. It reads a
// dotted key as nested, and refuses a whole document for a value where it expects an object, for an
// object where it expects a value, for a value of another type, or for a key that comes twice.
import { isObject, OBJECT } from "../../../internal/options.ts";
import { KeyCache } from "../../../internal/record/key_cache.ts";
import { memoize } from "../../../internal/text/memoize.ts";
import { put } from "../../../internal/values/markers.ts";
import type { Fields } from "../../../log/types.ts";
import { isPoint, OBJECTS, PARTS, type Test, testFor } from "./_ecs_fields.ts";

/** The names that the server keeps for itself. `_id` is the one that programs log. */
const METADATA =
  /^_(id|index|source|routing|type|version|seq_no|primary_term|ignored|ignored_source|field_names|doc_count|tier|nested_path|data_stream_timestamp)$/;

/** The keys that every line has. */
const LINE_KEY = /^(@timestamp|message|log\.level|log\.logger|ecs\.version)(\.|$)/;

/** For each top-level key, whether it is in a part of the document that ECS or the server defines. */
const keys = /* @__PURE__ */ new KeyCache((key) => {
  const [top] = key.split(".", 1);
  return Object.hasOwn(OBJECTS, top) || top === "tags" || METADATA.test(top);
});

/** A list stands for its items, and `null` for no value. */
function each(test: Test): Test {
  const all: Test = (value) =>
    Array.isArray(value) ? value.every(all) : value === null || test(value);
  return all;
}

const values = (test?: Test) => each((value) => !isObject(value) && (test?.(value) ?? true));
const [ANYTHING, NOTHING] = [() => true, () => false];

/** What tests whether a value may stand at a dotted path in one of those parts. */
function expectedAt(path: string): Test {
  const [top, ...rest] = path.split(".");
  if (LINE_KEY.test(path) || METADATA.test(top)) return NOTHING;
  if (top === "tags") return rest.length > 0 ? NOTHING : values();
  if (top === "labels" && rest.length > 0) return rest.length > 1 ? NOTHING : values();
  if (path.endsWith(".geo.location")) return (value) => value === null || isPoint(value);
  let members = OBJECTS[top];
  for (const [i, step] of rest.entries()) {
    // In an object whose members are not listed, a name that ECS gives a type is taken for its own.
    const test = members === "" && !rest.includes("labels") && testFor(path);
    if (test) return each((value) => isObject(value) || test(value));
    const member = members.split(" ").map((text) => text.split("=")).find(([name]) =>
      name === step
    );
    if (member === undefined) return ANYTHING;
    const [, list] = member;
    if (list === undefined) return i < rest.length - 1 ? NOTHING : values(testFor(path));
    members = PARTS[list] ?? OBJECTS[list] ?? "";
  }
  return each(isObject);
}

const expected = /* @__PURE__ */ memoize(expectedAt);

const pathsAbove = /* @__PURE__ */ memoize((path) => {
  const steps = path.split(".", 20); // Elasticsearch nests no deeper
  return steps.slice(1).map((_, i) => steps.slice(0, i + 1).join("."));
});

/** Sorts out one record's fields. */
class Sieve {
  readonly moved: Fields = {};
  readonly #fields: Fields;
  readonly #head: Fields;
  /** The paths that have a value (`true`), and those that lead to one (`false`). */
  #paths: Map<string, boolean> | undefined;

  constructor(fields: Fields, head: Fields) {
    this.#fields = fields;
    this.#head = head;
    for (const path in head) this.#take(path, head[path]);
  }

  /** What stays of a value: itself, a copy without some members, or `undefined`. */
  sift(path: string, value: unknown): unknown {
    const isGroup = isObject(value) && !Array.isArray(value);
    if (this.#collides(path, value, isGroup)) return this.#move(path, value);
    if (!isGroup) return this.#take(path, value), value;
    let kept = value;
    for (const key of Object.keys(value)) {
      const item = this.sift(`${path}.${key}`, value[key]);
      if (item !== value[key]) put(kept === value ? kept = { ...value } : kept, key, item);
    }
    return kept;
  }

  #collides(path: string, value: unknown, isGroup: boolean): boolean {
    if (!expected(path)(value) || this.#head[path] !== undefined) return true;
    const paths = this.#paths;
    return paths !== undefined &&
      ((isGroup ? paths.get(path) : paths.has(path)) ||
        pathsAbove(path).some((above) => paths.get(above)));
  }

  #take(path: string, value: unknown): void {
    if (OBJECT.test(value)) {
      for (const [key, item] of Object.entries(value as Fields)) this.#take(`${path}.${key}`, item);
    } else if (value !== undefined) {
      const paths = (this.#paths ??= new Map()).set(path, true);
      for (const above of pathsAbove(path)) if (!paths.has(above)) paths.set(above, false);
    }
  }

  #move(path: string, value: unknown): undefined {
    let name = movedName(path);
    while (Object.hasOwn(this.#fields, name) || Object.hasOwn(this.moved, name)) {
      name = `fields.${name}`;
    }
    this.moved[name] = value;
  }
}

const movedName = /* @__PURE__ */ memoize((path) => `fields.${path}`);

/**
 * Takes what would collide out of a record's fields, where it leaves `undefined`. `moved` has those
 * values under dotted names that start with `fields.`.
 *
 * @param head What the format itself writes into this line, by dotted name.
 */
export function siftFields(fields: Fields, head: Fields): { kept: Fields; moved?: Fields } {
  let sieve;
  let kept = fields;
  let key = keys.start;
  for (const name in fields) {
    if (!(key = keys.after(key, name)).facts) continue;
    const value = (sieve ??= new Sieve(fields, head)).sift(name, fields[name]);
    if (value !== fields[name]) (kept === fields ? kept = { ...fields } : kept)[name] = value;
  }
  return { kept, moved: sieve?.moved };
}
