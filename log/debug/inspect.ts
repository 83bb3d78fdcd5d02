import { isObject } from "../../internal/options.ts";
import type { Redaction } from "../../internal/secrets/redaction.ts";
import { isError } from "../../internal/values/brand.ts";
import { forLogWith } from "../../internal/values/foreign.ts";
import { put, REDACTED } from "../../internal/values/markers.ts";
import { tagOf } from "../../internal/values/peek.ts";
import { LOG_VALUE } from "../../internal/values/resolve.ts";
import { simplify } from "../../internal/values/simplify.ts";
import { printType } from "../../txt/internal.ts";
import { callingFrameOf, logHelper } from "../log_helper.ts";
import { shortPlace, targetOf, visible } from "./_target.ts";
import type { DebugOptions } from "./options.ts";

/** The most items of one collection that are read. A record's own limit is reached before that. */
const MAX_ITEMS = 200_000;

/**
 * Logs a value in depth, and returns it. Unlike a field, it shows non-enumerable and symbol keys,
 * functions and `undefined`, and it runs no getter and no `toJSON`. Redaction, `[logValue]` and the
 * logger's limits still apply. `#private` fields cannot be seen.
 *
 * @example
 * ```ts
 * import { inspect } from "@scope/kit/log";
 *
 * inspect(Object.defineProperty({ token: "abc" }, "id", { value: 7 }));
 * // INFO: main.ts:1 Object [value.token=[REDACTED] value.id=7]
 * ```
 */
export const inspect: <T>(value: T, options?: DebugOptions) => T = /* @__PURE__ */ logHelper(
  <T>(value: T, options?: DebugOptions): T => {
    const { logger, level, enabled, redaction } = targetOf("inspect", options);
    if (!enabled) return value;
    const message = `${shortPlace(callingFrameOf(new Error(), 0))} ${printType(value)}`;
    logger[level](message, { value: revealer(redaction)(value) });
    return value;
  },
);

/** Opens an object only when the logger reaches it, so that its limits and its cycle check hold. */
function revealer(redaction: Redaction): (value: unknown) => unknown {
  const standIns = new Map<object, object>();

  function reveal(value: unknown): unknown {
    if (!isObject(value)) return visible(value);
    if (!standIns.has(value)) standIns.set(value, { [LOG_VALUE]: () => open(value) });
    return standIns.get(value);
  }

  const forLog = forLogWith(redaction);
  function open(object: object): unknown {
    if (LOG_VALUE in object || tagOf(object) === REDACTED) return object;
    let simple = simplify(object, MAX_ITEMS, forLog);
    if (simple === object) simple = forLog.live(object);
    if (!isObject(simple)) return simple;
    if (Array.isArray(simple)) return simple.slice(0, MAX_ITEMS).map(reveal);

    const members = {};
    for (const source of isError(object) ? [object, simple] : [simple]) {
      for (const key of Reflect.ownKeys(source)) {
        const property = Object.getOwnPropertyDescriptor(source, key)!;
        const hidden = typeof key === "symbol" &&
          redaction.judge(key.description ?? "")?.(property.value);
        let name = String(key);
        // Two symbols may have one description.
        while (typeof key === "symbol" && Object.hasOwn(members, name)) name += "'";
        put(
          members,
          name,
          hidden ? REDACTED : "value" in property ? reveal(property.value) : "[Getter]",
        );
      }
    }
    return members;
  }

  return reveal;
}
