import { arrayOf, isObject, problemsOf, refuse, STRING } from "../../internal/options.ts";
import { tagOf } from "../../internal/values/peek.ts";
import type { MiddlewareHandler } from "../app/_hono.ts";
import { stateOf } from "../app/_state.ts";
import { MAX_DEPTH } from "../validation/_form.ts";
import { goOnToValidation } from "../validation/_validators.ts";

/** Options for {@linkcode trimStrings}. */
export interface TrimStringsOptions {
  /** Names of more fields to leave as they are, at any depth. */
  except?: readonly string[];
}

/**
 * Middleware that trims every string in the body and the query, at any depth, as
 * {@linkcode validate} and `c.req.json`, `parseBody`, `query` and `queries` give them. A field with
 * `password` in its name is left as it is.
 *
 * @example
 * ```ts
 * import { createApp, trimStrings } from "@scope/kit/web";
 * import { assertEquals } from "@std/assert";
 *
 * const app = createApp().use(trimStrings()).get("/", (c) => c.json(c.req.query()));
 * assertEquals(await (await app.request("/?name=%20Ada%20")).json(), { name: "Ada" });
 * ```
 */
export function trimStrings(options: TrimStringsOptions = {}): MiddlewareHandler {
  refuse("trim strings", problemsOf(options, { except: arrayOf(STRING) }));
  const except = new Set(options.except);

  function trim<T>(value: T, key = "", depth = 0): T {
    if (except.has(key) || /password/i.test(key)) return value;
    if (typeof value === "string") return value.trim() as T;
    // `validate` refuses what is deeper.
    if (!isObject(value) || depth > MAX_DEPTH) return value;
    if (Array.isArray(value)) return value.map((item) => trim(item, "", depth + 1)) as T;
    if (tagOf(value) !== "Object") return value;
    return Object.fromEntries(
      Object.entries(value).map(([key, member]) => [key, trim(member, key, depth + 1)]),
    ) as T;
  }

  type Reader = (argument?: unknown) => unknown;
  return (c, next) => {
    stateOf(c).trim = trim;
    const request = c.req as unknown as Record<string, Reader>;
    // From the prototype, so that an inner `trimStrings` replaces an outer one.
    const original: Record<string, Reader> = Object.getPrototypeOf(request);
    for (const name of ["json", "parseBody"]) {
      request[name] = async (options) => trim(await original[name].call(request, options));
    }
    for (const name of ["query", "queries"]) {
      request[name] = (key) => trim(original[name].call(request, key), key as string | undefined);
    }
    return goOnToValidation(c, "trimStrings", next);
  };
}
