import { hasKitFields } from "../_fields.ts";
import { retryAfterOf } from "./_retryable.ts";
import { summaryOf } from "./_summary.ts";
import { chain } from "./chain.ts";
import type { ErrorSummary } from "./types.ts";

/**
 * Flattens an error and its causes, for a dashboard or a table row. {@linkcode ErrorSummary} says
 * which layer each member comes from. It has every option but `expose`, which is about one layer.
 *
 * From another library's error it takes only the name, the message, the code, the stack and a
 * response's `Retry-After`, because a `status` there is usually what some other server said.
 *
 * @example
 * ```ts
 * import { KitError, summarize, wrap } from "@scope/kit/errors";
 * import { assertEquals } from "@std/assert";
 *
 * const inner = new KitError("no row", { category: "not_found", context: { table: "users" } });
 * const { message, status, context } = summarize(wrap(inner, "loading", { context: { id: 7 } }));
 * assertEquals([message, status], ["loading: no row", 404]);
 * assertEquals(context, { table: "users", id: 7 });
 * ```
 */
export function summarize(error: unknown): ErrorSummary {
  const layers = chain(error);
  const own = layers.filter(hasKitFields);
  const retryAfter = retryAfterOf(layers, own);
  return { ...summaryOf(layers, own), ...retryAfter !== undefined && { retryAfter } };
}
