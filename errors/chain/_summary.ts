import { peek } from "../../internal/values/peek.ts";
import type { KitError } from "../kit_error.ts";
import { fieldOf, outermost, verdictOfLayers } from "./_verdict.ts";
import { fullMessage } from "./full_message.ts";
import type { ErrorSummary } from "./types.ts";

/** The summary of a chain, given which of its layers are the kit's. They may be plain data. */
export function summaryOf(layers: unknown[], own: KitError[]): ErrorSummary {
  const [error] = layers;
  const name = peek(error, "name");
  const code = outermost(layers, "code");
  const category = outermost(own, "category");
  const deepest = layers.findLast((layer) => {
    const stack = peek(layer, "stack");
    return typeof stack === "string" && stack !== "";
  });
  return {
    name: typeof name === "string" ? name : "Error",
    message: fullMessage(error),
    ...code !== undefined && { code },
    ...category !== undefined && { category },
    status: verdictOfLayers(own).status,
    context: Object.fromEntries(
      own.toReversed().flatMap((layer) => Object.entries(fieldOf(layer, "context") ?? {})),
    ),
    tags: [...new Set(own.flatMap((layer) => fieldOf(layer, "tags") ?? []))],
    ...deepest !== undefined && { stack: peek(deepest, "stack") as string },
  };
}
