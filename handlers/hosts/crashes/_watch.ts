import { mask } from "../../../internal/secrets/mask.ts";
import { hide } from "../../../internal/values/markers.ts";
import { peek } from "../../../internal/values/peek.ts";
import { redactionOf } from "../../../log/internal.ts";
import type { Logger } from "../../../log/types.ts";
import type { Listeners } from "../_listeners.ts";
import type { Host } from "../_runtime.ts";
import { CrashLog, EXCEPTION, REJECTION } from "./_crash_log.ts";
import { DenoEvents } from "./_deno_events.ts";
import { Ending } from "./_ending.ts";
import { watchExceptions } from "./_exceptions.ts";
import { Rejections } from "./_rejections.ts";

/** Logs each crash, and leaves the process to live or end as it would have. */
export function watchCrashes(
  host: Host,
  log: Logger,
  listeners: Listeners,
  flush: () => Promise<void>,
): void {
  const crashes = {
    host,
    listeners,
    crashLog: new CrashLog(log),
    ending: new Ending(host, log, listeners, flush),
  };
  if (host.versions?.deno) {
    const deno = new DenoEvents(crashes);
    return watchExceptions(crashes, () => deno.logRejection(), deno);
  }
  const rejections = new Rejections(crashes);
  watchExceptions(crashes, (error) => rejections.hasLogged(error));

  // Under `--unhandled-rejections=warn`, the runtime prints each reason, whoever listens.
  listeners.add("warning", (warning) => {
    if (peek(warning, "name") !== "UnhandledPromiseRejectionWarning") return;
    const { inText } = redactionOf(log);
    for (const key of ["stack", "message"]) {
      const text = peek(warning, key);
      if (typeof text === "string") hide(warning as Error, key, mask(text, inText));
    }
  });
}

/** Logs each crash, and exits with 1 after the first, whoever else listens. */
export function exitOnCrash(
  host: Host,
  log: Logger,
  listeners: Listeners,
  flush: () => Promise<void>,
): void {
  const crashLog = new CrashLog(log);
  let exiting: Promise<unknown> | undefined;
  const crash = (message: string) => (thrown: unknown) => {
    crashLog.write(message, thrown);
    exiting ??= flush().then(() => host.exit(1));
  };
  listeners.add("uncaughtException", crash(EXCEPTION));
  listeners.add("unhandledRejection", crash(REJECTION));
}
