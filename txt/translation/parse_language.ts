import { type JsonFile, readJsonFile } from "../../internal/files/json_file.ts";
import { flatten } from "../../internal/language/lines.ts";
import {
  check,
  OBJECT,
  problem,
  refuse,
  type Rule,
  show,
  STRING,
} from "../../internal/options/rules.ts";
import { bytesOf } from "../../internal/values/kinds.ts";
import { pathBase } from "../parsers/path_base.ts";
import type { Lines } from "./lines.ts";

/** Where each file's keys go. */
const PREFIXES = /* @__PURE__ */ new Map([
  ["locale.json", ""],
  ["rules.json", "validation.rules."],
  ["fields.json", "validation.fields."],
]);

const CONTENTS: Rule = [
  "text or bytes",
  (value) => STRING[1](value) || bytesOf(value) !== undefined,
];

/**
 * Reads a language's files as lines for a {@linkcode Catalog}. Each key of `files` is a name or a
 * path, and each value is that file's bytes or text. Any of the three may be left out.
 *
 * - `locale.json` holds lines under their own keys.
 * - `rules.json` holds lines that go under `validation.rules`.
 * - `fields.json` holds, for each field, its display name or `{ "name": …, "rules": { … } }`. They
 *   go under `validation.fields.<field>.name` and `validation.fields.<field>.rules`.
 *
 * A file may be UTF-8 or UTF-16, with a byte-order mark, any line ends, comments and trailing
 * commas.
 *
 * @example
 * ```ts
 * import { createCatalog, parseLanguage } from "@scope/kit/txt";
 * import { assertEquals } from "@std/assert";
 *
 * const es = parseLanguage({
 *   "lang/es/locale.json": '{ "saved": "Guardado" }',
 *   "lang/es/fields.json": new TextEncoder().encode('{ "email": "correo" }'),
 * });
 * const catalog = createCatalog({ defaultLanguage: "es", languages: { es } });
 * assertEquals(catalog.translate("es", "validation.fields.email.name"), "correo");
 * ```
 *
 * @throws {SyntaxError} If a file cannot be read. The message has its name, the line, the column
 * and the cause.
 */
export function parseLanguage(
  files: Readonly<Record<string, string | ArrayBuffer | ArrayBufferView | undefined>>,
): Lines {
  check("read language", "the files", OBJECT, files);
  const lines = new Map<string, string>();
  for (const [name, contents] of Object.entries(files)) {
    if (contents === undefined) continue;
    const kind = pathBase(name).toLowerCase();
    const prefix = PREFIXES.get(kind);
    if (prefix === undefined) {
      refuse(`read ${name}`, [`a language's files are ${[...PREFIXES.keys()].join(", ")}`]);
    }
    check(`read ${name}`, "its contents", CONTENTS, contents);
    const file = readJsonFile(name, contents);
    if (!OBJECT[1](file.data)) file.fail(problem("the contents", OBJECT, file.data));
    const data = file.data as Record<string, unknown>;
    if (kind === "fields.json") expandFields(data, file);
    // Each file overrides those before it, as each load does.
    for (const [key, line] of flatten(data, file.fail)) lines.set(prefix + key, line);
  }
  return Object.fromEntries(lines);
}

/** Gives every field its long form, `{ name, rules }`. */
function expandFields(fields: Record<string, unknown>, file: JsonFile): void {
  for (const [field, value] of Object.entries(fields)) {
    if (typeof value === "string") fields[field] = { name: value };
    if (!OBJECT[1](value)) continue;
    for (const [key, member] of Object.entries(value as object)) {
      const rule = key === "name" ? STRING : key === "rules" ? OBJECT : undefined;
      if (rule?.[1](member)) continue;
      const cause = rule
        ? problem(show(`${field}.${key}`), rule, member)
        : `a field has "name" and "rules", not ${show(key)} (write a nested field as ${
          show(`${field}.${key}`)
        })`;
      file.fail(cause, value as object, key);
    }
  }
}
