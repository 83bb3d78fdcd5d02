// A scope may ask for the records below its loggers' levels, to write them only if its work fails.
import { peek } from "../internal/values/peek.ts";
import type { Origin } from "./_family.ts";
import type { LogRecord } from "./types.ts";

/** The key of a {@linkcode Hold} among a scope's fields. Inner scopes inherit it, and no record has it. */
export const HOLD: unique symbol = /* @__PURE__ */ Symbol();

export interface Hold {
  /** The rank of the least severe level that it takes. */
  readonly rank: number;
  /** Takes a record, before any middleware has seen it. */
  take(origin: Origin, record: LogRecord): void;
}

export function holdOf(scope: unknown): Hold | undefined {
  return peek(scope, HOLD) as Hold | undefined;
}
