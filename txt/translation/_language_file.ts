import { linesByKey } from "../../internal/language/lines.ts";
import { check, isObject, OBJECT, problem, show, STRING } from "../../internal/options.ts";
import { type JsonFile, readJsonFile } from "../../internal/text/json_file.ts";
import { CONTENTS } from "../../internal/text/text_file.ts";

/** Where these files' keys go. Those of any other go under its name, as i18next's do. */
const PREFIXES = /* @__PURE__ */ new Map([
  ["locale.json", ""],
  ["rules.json", "validation.rules."],
  ["fields.json", "validation.fields."],
]);

export function isJson(name: string): boolean {
  return /\.json$/i.test(name);
}

/**
 * One file's lines, by their whole keys.
 *
 * @param name The file's path, for messages.
 * @param role The file's name inside a language's folder, which decides where its keys go.
 */
export function readLanguageFile(
  name: string,
  contents: string | ArrayBuffer | ArrayBufferView,
  role: string,
): Record<string, string> {
  const kind = role.toLowerCase();
  const prefix = PREFIXES.get(kind) ?? role.slice(0, -"json".length);
  check(`read ${name}`, "its contents", CONTENTS, contents);
  const file = readJsonFile(name, contents);
  if (!OBJECT.test(file.data)) file.fail(problem("the contents", OBJECT, file.data));
  const data = file.data as Record<string, unknown>;
  if (kind === "fields.json") expandFields(data, file);
  return Object.fromEntries(
    [...linesByKey(data, file.fail, isObject)].map(([key, line]) => [prefix + key, line]),
  );
}

/** Gives every field its long form, `{ name, rules }`. */
function expandFields(fields: Record<string, unknown>, file: JsonFile): void {
  for (const [field, value] of Object.entries(fields)) {
    if (typeof value === "string") fields[field] = { name: value };
    if (!OBJECT.test(value)) continue;
    for (const [key, member] of Object.entries(value as object)) {
      const rule = key === "name" ? STRING : key === "rules" ? OBJECT : undefined;
      if (rule?.test(member)) continue;
      const cause = rule
        ? problem(show(`${field}.${key}`), rule, member)
        : `a field has "name" and "rules", not ${show(key)} (write a nested field as ${
          show(`${field}.${key}`)
        })`;
      file.fail(cause, value as object, key);
    }
  }
}
