// The program's OpenTelemetry, if it has one. Its API keeps it where all of its copies find it.
import { sharedByOthers } from "../internal/globals/registry.ts";
import { peek } from "../internal/values/peek.ts";

interface Context {
  getValue(key: symbol): unknown;
  setValue(key: symbol, value: unknown): Context;
  deleteValue(key: symbol): Context;
}

interface OpenTelemetry {
  context?: { active(): Context; with<T>(context: Context, work: () => T): T };
  propagation?: {
    inject(
      context: Context,
      carrier: unknown,
      setter: { set(carrier: unknown, name: string, value: string): void },
    ): void;
    extract(
      context: Context,
      carrier: unknown,
      getter: { get(carrier: unknown, name: string): unknown; keys(): string[] },
    ): Context;
  };
  trace?: unknown;
}

/** The key of the running span in a context. */
export const SPAN: symbol = /* @__PURE__ */ Symbol.for("OpenTelemetry Context Key SPAN");

export function openTelemetry(): OpenTelemetry {
  return sharedByOthers("opentelemetry.js.api.1") ?? {};
}

/** Whether it is Deno's own, as under `OTEL_DENO=true`. Reading that variable would need a permission. */
export function isTracedByDeno(): boolean {
  const { trace } = openTelemetry();
  // deno-lint-ignore kit/web-standard-only -- only the runtime can tell, and no caller knows to ask
  return !!trace && trace === peek(peek(peek(globalThis, "Deno"), "telemetry"), "tracerProvider");
}
