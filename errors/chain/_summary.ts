import { peek } from "../../internal/values/peek.ts";
import type { Layer } from "../_fields.ts";
import { retryableOf } from "./_retryable.ts";
import { fieldOf, outermost, verdictOfLayers } from "./_verdict.ts";
import { fullMessage } from "./full_message.ts";
import type { ErrorSummary } from "./types.ts";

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
