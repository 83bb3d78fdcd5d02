/**
 * Formatting, case, slicing, strict conversion, random strings and translation. Each function
 * stands alone in a bundle, takes linear time, and never splits a character.
 *
 * A search matches only whole characters, so `👍` is not found in `👍🏽`. The one exception is that `\n`
 * is found in `\r\n`. The case functions follow no locale, so Turkish `I` gives `i`.
 *
 * ```ts
 * import { format, truncate } from "@scope/kit/txt";
 * import { assertEquals } from "@std/assert";
 *
 * assertEquals(truncate(format("hello, {}", "wörld"), 12, "…"), "hello, w…");
 * ```
 *
 * @module
 */

export * from "./case/camel_case.ts";
export * from "./case/capitalize.ts";
export * from "./case/constant_case.ts";
export * from "./case/kebab_case.ts";
export * from "./case/pascal_case.ts";
export * from "./case/snake_case.ts";
export * from "./case/words.ts";
export * from "./cleaning/deburr.ts";
export * from "./cleaning/escape_html.ts";
export * from "./cleaning/quote.ts";
export * from "./cleaning/squish.ts";
export * from "./cleaning/trim_prefix.ts";
export * from "./cleaning/trim_suffix.ts";
export * from "./columns/display_width.ts";
export * from "./columns/ellipsize_columns.ts";
export * from "./columns/pad_columns.ts";
export * from "./formatting/fill.ts";
export * from "./formatting/format.ts";
export * from "./formatting/print.ts";
export * from "./numbers/options.ts";
export * from "./numbers/round.ts";
export * from "./numbers/thousands.ts";
export * from "./numbers/to_big_int.ts";
export * from "./numbers/to_bool.ts";
export * from "./numbers/to_float.ts";
export * from "./numbers/to_int.ts";
export * from "./numbers/to_uint.ts";
export * from "./parsers/id_kind.ts";
export * from "./parsers/key_value.ts";
export * from "./parsers/message_type.ts";
export * from "./parsers/path_base.ts";
export * from "./parsers/path_ext.ts";
export * from "./parsers/path_join.ts";
export * from "./parsers/tag_value.ts";
export * from "./printf/format_as.ts";
export * from "./printf/fprintf.ts";
export * from "./printf/sprintf.ts";
export * from "./printf/sscanf.ts";
export * from "./printf/types.ts";
export * from "./printf/verbs.ts";
export * from "./random.ts";
export * from "./slicing/between.ts";
export * from "./slicing/count.ts";
export { ellipsize } from "./slicing/ellipsize.ts";
export * from "./slicing/substring.ts";
export * from "./slicing/truncate.ts";
export * from "./slicing/truncate_name.ts";
export * from "./text.ts";
export {
  type Catalog,
  type CatalogOptions,
  createCatalog,
  type LineKey,
  type Lines,
  type PluralForm,
} from "./translation/create_catalog.ts";
export * from "./translation/parse_language.ts";
export * from "./translation/read_catalog.ts";
export * from "./translation/terms.ts";
export * from "./translation/translate.ts";
