// What is thrown to steer a framework, and is no failure.
import { chain } from "../../../errors/chain/chain.ts";
import { isObject } from "../../../internal/options.ts";
import { isError } from "../../../internal/values/kinds.ts";
import { peek } from "../../../internal/values/peek.ts";

/** Next's `redirect()`, `notFound()` and the like, and the ways in which it gives up a prerender. */
const NEXT_DIGEST =
  /^(NEXT_(REDIRECT|HTTP_ERROR_FALLBACK|NOT_FOUND|PRERENDER_INTERRUPTED)|DYNAMIC_SERVER_USAGE|BAILOUT_TO_CLIENT_SIDE_RENDERING|HANGING_PROMISE_REJECTION|CLIENT_HOOK_DYNAMIC)\b/;

export interface Signal {
  /** What the framework must be thrown. */
  signal: unknown;
  /** What it will answer, if anything. */
  status: number | undefined;
}

/** The signal in what was thrown, also under a `wrap`. */
export function signalIn(thrown: unknown): Signal | undefined {
  for (const signal of chain(thrown)) {
    const digest = peek(signal, "digest");
    if (typeof digest === "string" && NEXT_DIGEST.test(digest)) {
      const status = digest === "NEXT_NOT_FOUND" ? "404" : /;(\d{3});?$/.exec(digest)?.[1];
      return { signal, status: status === undefined ? status : Number(status) };
    }
    if (peek(signal, "$$typeof") === Symbol.for("react.postpone")) {
      return { signal, status: undefined };
    }
  }
  return isSvelteKits(thrown)
    ? { signal: thrown, status: peek(thrown, "status") as number }
    : undefined;
}

/** Its `redirect()` and `error()` throw instances of two small classes, which are not errors. */
function isSvelteKits(value: unknown): boolean {
  return typeof peek(value, "status") === "number" && isObject(value) && !isError(value) &&
    value.constructor !== Object && /^status,(location|body)$/.test(Object.keys(value).join());
}
