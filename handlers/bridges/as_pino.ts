import { check } from "../../internal/options.ts";
import { LOGGER } from "../../log/internal.ts";
import type { Logger } from "../../log/types.ts";
import { Adapter } from "./pino/_adapter.ts";
import type { PinoCompatible } from "./pino/types.ts";

export type { PinoCompatible };

/**
 * Gives a logger pino's interface, for Fastify's `loggerInstance` and other libraries that ask for
 * pino: fields come first, and a message may have `%s`, `%d` and `%j`. The kit's redaction applies.
 * An error is written whole, unless you give an `err` serializer of your own. One that is passed by
 * itself is the field `error`. A call without a message takes that of its `msg` field, or of its `err`.
 *
 * These options of `child` differ from pino's:
 *
 * - `formatters.level` is not used, because the handler writes the level.
 * - A record of one of the `customLevels` has the nearest of the kit's levels, at most `critical`, and
 *   its number as the field `pinoLevel`. The pino format writes that number as `level`.
 * - `redact` adds to the parent's paths, and also reaches the parent's bindings, the fields of a scope
 *   and an object in a `%j`, which the kit's own `redact.paths` do not reach.
 * - A path that starts with `err` also applies to `error`. One into an HTTP client's
 *   `err.response.data` hides all of `body`, where the kit puts that data.
 * - A `censor` function gets plain data, with the kit's secrets hidden. If it throws, the value is
 *   hidden. Where the kit's own rules hide a value too, a `censor` of yours gives way to `[REDACTED]`.
 *
 * @example
 * ```ts
 * import { asPino, memoryHandler } from "@scope/kit/handlers";
 * import { createLogger } from "@scope/kit/log";
 * import { assertEquals } from "@std/assert";
 *
 * const handler = memoryHandler();
 * asPino(createLogger({ handler })).info({ port: 80 }, "sent %j", { token: "abc" });
 * assertEquals(handler.records[0].message, 'sent {"token":"[REDACTED]"}');
 * ```
 */
export function asPino(logger: Logger): PinoCompatible {
  check("act as pino", "the logger", LOGGER, logger);
  // These accessors are its own too, so that `{ ...logger }` has the level.
  const { level, levelVal, levels } = Object.getOwnPropertyDescriptors(Adapter.prototype);
  return Object.defineProperties(Adapter.of(logger), {
    level: { ...level, enumerable: true },
    levelVal: { ...levelVal, enumerable: true },
    levels: { ...levels, enumerable: true },
  });
}
