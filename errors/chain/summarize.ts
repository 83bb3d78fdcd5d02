import { peek } from "../../internal/values/peek.ts";
import { hasKitFields, type Layer } from "../_fields.ts";
import type { Category } from "../options.ts";
import { retryableOf, retryAfterOf } from "./_retryable.ts";
import { fieldOf, outermost, verdictOfLayers } from "./_verdict.ts";
import { chain } from "./chain.ts";
import { fullMessage } from "./full_message.ts";

/** A whole chain as one flat object. An optional member that no layer has is left out. */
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
  /** Every layer's labels. An outer layer wins. */
  labels?: Record<string, string>;
  /**
   * Whether a retry can help, if some layer has the option. An outer layer's category can overrule
   * it, as it does for {@linkcode isRetryable}, which also knows other libraries' errors.
   */
  retryable?: boolean;
  /** The milliseconds that {@linkcode retry} would wait at least. */
  retryAfter?: number;
  /** The outermost `maxRetries`. */
  maxRetries?: number;
  /** The outermost `retriesExhausted`. */
  retriesExhausted?: boolean;
  /** The outermost `help`. */
  help?: string;
  /** The outermost `suggestion`. */
  suggestion?: string;
  /** The outermost `docs`. */
  docs?: string;
  /** The outermost `details`. */
  details?: unknown;
  /** The outermost `requestId`. */
  requestId?: string;
  /** The outermost `correlationId`. */
  correlationId?: string;
  /** The outermost `userId`. */
  userId?: string | number;
  /** The outermost `sessionId`. */
  sessionId?: string;
  /** The outermost `timestamp`. */
  timestamp?: number;
  /** The outermost `duration`. */
  duration?: number;
  /** The outermost `rpcCode`. */
  rpcCode?: number;
  /** The deepest stack, which is the nearest to where things went wrong. */
  stack?: string;
}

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

/** The options that a summary takes from the outermost of the kit's layers that has them. */
const CARRIED = [
  "retryAfter",
  "maxRetries",
  "retriesExhausted",
  "help",
  "suggestion",
  "docs",
  "details",
  "requestId",
  "correlationId",
  "userId",
  "sessionId",
  "timestamp",
  "duration",
  "rpcCode",
] as const;

/** The `context` or the `labels` of all layers in one object. For one key, an outer layer wins. */
function merged<K extends "context" | "labels">(layers: Layer[], key: K): NonNullable<Layer[K]> {
  return Object.fromEntries(
    layers.toReversed().flatMap((layer) => Object.entries(fieldOf(layer, key) ?? {})),
  ) as NonNullable<Layer[K]>;
}

/** The summary of a chain, given which of its layers are the kit's. They may be plain data. */
export function summaryOf(layers: unknown[], own: Layer[]): ErrorSummary {
  const [error] = layers;
  const name = peek(error, "name");
  const code = outermost(layers, "code");
  const category = outermost(own, "category");
  const labels = merged(own, "labels");
  const deepest = layers.findLast((layer) => {
    const stack = peek(layer, "stack");
    return typeof stack === "string" && stack !== "";
  });
  const carried = Object.entries({
    // An outer layer's category may overrule the hint, and the summary must not then repeat it.
    retryable: outermost(own, "retryable") === undefined
      ? undefined
      : own.map((layer) => retryableOf(layer, true)).find((hint) => hint !== undefined),
    ...Object.fromEntries(CARRIED.map((key) => [key, outermost(own, key)])),
  }).filter(([, value]) => value !== undefined);
  return {
    name: typeof name === "string" ? name : "Error",
    message: fullMessage(error),
    ...code !== undefined && { code },
    ...category !== undefined && { category },
    status: verdictOfLayers(own).status,
    context: merged(own, "context"),
    tags: [...new Set(own.flatMap((layer) => fieldOf(layer, "tags") ?? []))],
    ...Object.keys(labels).length > 0 && { labels },
    ...Object.fromEntries(carried),
    ...deepest !== undefined && { stack: peek(deepest, "stack") as string },
  };
}
