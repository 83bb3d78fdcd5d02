import { hasKitFields } from "../_guards.ts";
import type { Category } from "../options.ts";
import { summaryOf } from "./_summary.ts";
import { chain } from "./chain.ts";

/** A whole chain as one flat object. */
export interface ErrorSummary {
  /** The outermost layer's name. */
  name: string;
  /** Every layer's message, as {@linkcode fullMessage} joins them. */
  message: string;
  /** The outermost code. */
  code?: string | number;
  /** The outermost category. */
  category?: Category;
  /** What {@linkcode statusOf} gives. */
  status: number;
  /** Every layer's context. An outer layer wins. */
  context: Record<string, unknown>;
  /** Every layer's tags, outermost first, each once. */
  tags: string[];
  /** The deepest stack, which is the nearest to where things went wrong. */
  stack?: string;
}

/**
 * Flattens an error and its causes, for a dashboard or a table row.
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
  return summaryOf(layers, layers.filter(hasKitFields));
}
