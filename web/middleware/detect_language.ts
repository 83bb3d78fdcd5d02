import { negotiate, relatives, TAG } from "../../internal/language/tags.ts";
import { check, problemsOf, refuse, type Rule, withMethods } from "../../internal/options.ts";
import { memoize } from "../../internal/text/memoize.ts";
import type { Catalog } from "../../txt/translation/create_catalog.ts";
import type { Context, MiddlewareHandler } from "../app/_hono.ts";
import { stateOf } from "../app/_state.ts";
import type { LanguageVariables } from "../app/env.ts";

export const CATALOG: Rule = /* @__PURE__ */ withMethods("translate", "has", "detect");

/** Options for {@linkcode detectLanguage}. */
export interface DetectLanguageOptions {
  /** The language for a reader who asks for none that the catalog has, in place of its own. */
  defaultLanguage?: string;
}

/**
 * Middleware that picks the catalog's best language for `Accept-Language`. It puts `language` and
 * `translate` on the context, has errors and validation messages follow them, and adds
 * `Content-Language` and `Vary` to the response. A handler may set another `language`.
 *
 * @example
 * ```ts
 * import { createCatalog } from "@scope/kit/txt";
 * import { detectLanguage } from "@scope/kit/web";
 * import { assertEquals } from "@std/assert";
 * import { Hono } from "hono";
 *
 * const languages = { en: { hello: "Hello" }, es: { hello: "Hola" } };
 * const app = new Hono()
 *   .use(detectLanguage(createCatalog({ defaultLanguage: "en", languages })))
 *   .get("/", (c) => c.text(c.var.translate("hello")));
 * const response = await app.request("/", { headers: { "accept-language": "es-MX" } });
 * assertEquals([await response.text(), response.headers.get("content-language")], ["Hola", "es"]);
 * ```
 */
export function detectLanguage(
  catalog: Catalog,
  options: DetectLanguageOptions = {},
): MiddlewareHandler<{ Variables: LanguageVariables }> {
  check("detect language", "the catalog", CATALOG, catalog);
  refuse("detect language", problemsOf(options, { defaultLanguage: TAG }));
  const { defaultLanguage = catalog.defaultLanguage } = options;
  const [fallback] = relatives(defaultLanguage, catalog.languages);
  if (fallback === undefined) {
    refuse("detect language", [
      `the default language is ${defaultLanguage}, but the catalog has only ${
        catalog.languages.join(", ")
      }`,
    ]);
  }
  let known: readonly string[];
  let detect: (header: string) => string;

  return async (c, next) => {
    // A language may be loaded while the app runs.
    if (known !== catalog.languages) {
      const tags = [...new Set([fallback, ...known = catalog.languages])];
      detect = memoize((header) => negotiate(header, tags) ?? fallback);
    }
    stateOf(c).catalog = catalog;
    c.set("language", detect(c.req.header("accept-language") ?? ""));
    c.set("translate", (key, values) => catalog.translate(c.get("language"), key, values));
    await next();
    if (c.res.status < 200) return; // an upgrade passes untouched
    const { headers } = c.res;
    if (!headers.has("content-language")) setHeader(c, "content-language", c.get("language"));
    const vary = headers.get("vary");
    if (vary === null) setHeader(c, "vary", "Accept-Language");
    else if (!/\*|\baccept-language\b/i.test(vary)) {
      setHeader(c, "vary", `${vary}, Accept-Language`);
    }
  };
}

function setHeader(c: Context, name: string, value: string): void {
  try {
    c.res.headers.set(name, value);
  } catch {
    c.header(name, value); // it copies the response, whose headers were immutable
  }
}
