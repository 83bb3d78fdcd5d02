import { parseTag } from "../../internal/language/tags.ts";
import { check, OBJECT, refuse } from "../../internal/options.ts";
import { isJson, readLanguageFile } from "./_language_file.ts";
import type { Lines } from "./create_catalog.ts";

/**
 * Reads a language's files as lines for a {@linkcode Catalog}. Each key of `files` is a name or a
 * path, and each value is that file's bytes or text.
 *
 * - `locale.json` holds lines under their own keys.
 * - `rules.json` holds lines that go under `validation.rules`.
 * - `fields.json` holds, for each field, its display name or `{ "name": …, "rules": { … } }`. They
 *   go under `validation.fields.<field>.name` and `validation.fields.<field>.rules`.
 * - Any other file, such as i18next's `de/common.json`, holds lines that go under its name: `common`.
 *
 * The items of a list have the keys `days.0`, `days.1` and so on.
 *
 * A file may be UTF-8 or UTF-16, with or without a byte-order mark, with any line ends, comments and
 * trailing commas. Pass its bytes if you can, so that the encoding can be checked. A legacy code
 * page, a repeated key, a line that is not text, an empty file and nesting past 64 levels are refused.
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
  // Each file overrides those before it, as each load does.
  return Object.fromEntries(
    Object.entries(files).flatMap(([name, contents]) =>
      contents === undefined ? [] : Object.entries(readLanguageFile(name, contents, roleOf(name)))
    ),
  );
}

/** A file's name inside its language's folder. */
function roleOf(path: string): string {
  const [name, folder = ""] = path.split(/[\\/]/).reverse();
  if (!isJson(name)) refuse(`read ${path}`, ["a language's files end in .json"]);
  // `es.json` is a whole language, whose keys must not start with `es`. But `de/nav.json` is a part
  // of German, though `nav` is a code for Navajo.
  const isLanguage = (text: string) => parseTag(text)?.script !== undefined;
  if (isLanguage(name) && !isLanguage(folder)) {
    refuse(`read ${path}`, [
      "it is named as a language: give it as locale.json, rules.json or fields.json, or as " +
      `en/${name} if its name is to start each key`,
    ]);
  }
  return name;
}
