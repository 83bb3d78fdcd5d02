import { announce, registry } from "../internal/globals/registry.ts";
import { shareSecrets } from "../internal/secrets/shared.ts";
import type { Configured } from "./_default.ts";
import { syncStorage } from "./_fields.ts";
import { KitLogger } from "./_logger.ts";
import { checkOptions } from "./_settings.ts";
import { log } from "./log.ts";
import type { LoggerOptions } from "./options.ts";

/**
 * Changes the default {@linkcode log}, and with it every child that was taken from it, before or
 * after. An option that is left out stays as it was, and one that is `undefined` goes back to its
 * default. A handler that is replaced is flushed, and left open. If the process has other copies of the
 * kit, their default loggers change too.
 *
 * A process may have several copies because a framework bundles each route by itself, or a
 * dependency brings its own version. It does not matter which is loaded first.
 *
 * @example
 * ```ts
 * import { configure, log } from "@scope/kit/log";
 * import { memoryHandler } from "@scope/kit/handlers";
 * import { assertEquals } from "@std/assert";
 *
 * const library = log.named("mailer");
 * const handler = memoryHandler();
 * configure({ handler, level: "debug", fields: { region: "eu" } });
 * library.debug("sending");
 * assertEquals(handler.records[0].fields, { region: "eu" });
 * ```
 *
 * @throws {TypeError} If options are wrong. Then nothing changes.
 */
export function configure(options: LoggerOptions): void {
  checkOptions("configure the default logger", options);
  const { family } = KitLogger.originOf(log)!;
  if ("handler" in options) {
    log.flush();
    family.closed = undefined;
  }
  const earlier = registry().settings.get("options") as Configured | undefined;
  const all = { ...earlier?.options, ...options };
  const storage = all.context ?? syncStorage((error) => family.reporter.report(error));
  registry().log = log;
  announce("options", { options: all, storage } satisfies Configured);
  shareSecrets();
  if ("level" in options) log.setLevel(options.level ?? "info");
  if ("levels" in options) log.setLevels(options.levels ?? "");
}
