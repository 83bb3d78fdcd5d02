// How a catalog reads the lines that other tools have written.
import { BOOLEAN, oneOf, type Rule } from "../../internal/options.ts";

/** The options that `createCatalog` and `readCatalog` share. */
export const LINE_RULES: Record<string, Rule> = {
  fallbackOnEmpty: BOOLEAN,
  syntax: /* @__PURE__ */ oneOf(["i18next"]),
};

/** The lines, with each of i18next's `items_one` also as the plural form `items.one`. */
export function withPluralForms(lines: Map<string, string>): Map<string, string> {
  const forms = new Map<string, string>();
  for (const [key, line] of lines) {
    const [, base, form] = /^(.+)_(zero|one|two|few|many|other|plural)$/s.exec(key) ?? [];
    if (base === undefined) continue;
    forms.set(`${base}.${form === "plural" ? "other" : form}`, line);
    // i18next needs no `other`, and uses the plain line for a form that is missing.
    const formOf = (name: string) => lines.get(base + name);
    const one = formOf("_one") ?? formOf("");
    if (one !== undefined) forms.set(`${base}.one`, one);
    const other = formOf("_other") ?? formOf("_plural") ?? formOf("") ?? formOf("_many");
    if (other !== undefined) forms.set(`${base}.other`, other);
  }
  return new Map([...forms, ...lines]);
}
