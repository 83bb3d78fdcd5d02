import { check, OBJECT } from "../../internal/options/rules.ts";
import { readLanguageFile } from "./_language_file.ts";
import type { Lines } from "./lines.ts";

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
  // Each file overrides those before it, as each load does.
  return Object.fromEntries(
    Object.entries(files).flatMap(([name, contents]) =>
      contents === undefined ? [] : Object.entries(readLanguageFile(name, contents))
    ),
  );
}
