// An app's config may name another format for a log that `setup` has already sent somewhere. So a
// handler that the kit has chosen can make a copy of itself, with the same sink and shippers but in
// another style.
import { setHidden } from "../internal/values/markers.ts";
import { peek } from "../internal/values/peek.ts";
import type { Handler } from "../log/types.ts";
import type { Sink } from "./sinks/sink.ts";

/** Those settings of `loggerOptions` that say how a line looks. */
export type Style = Record<string, unknown>;

/** Makes that copy. It calls `make` with its own style and sink, for the part that writes lines. */
type Restyle = (make: (style: Style, sink?: Sink) => Handler) => Handler;

/** Registered, because `setup` may have run in another copy of the kit. */
const RESTYLE = /* @__PURE__ */ Symbol.for("@scope/kit.restyle");

export function withRestyle<H extends Handler>(handler: H, restyle: Restyle): H {
  setHidden(handler, RESTYLE, restyle); // not enumerable, or `{ ...handler, handle }` would be bypassed
  return handler;
}

/** Undefined for a handler that the program has chosen. */
export function restyleOf(handler: Handler): Restyle | undefined {
  return peek(handler, RESTYLE) as Restyle | undefined;
}
