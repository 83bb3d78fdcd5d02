import { asError } from "../../../errors/internal.ts";
import { formatError } from "../../../errors/stack/format_error.ts";
import { asLogging } from "../../../internal/delivery/route.ts";
import { mask } from "../../../internal/secrets/mask.ts";
import { insideOf } from "../../../log/internal.ts";
import type { Logger } from "../../../log/types.ts";
import { Alarm } from "../../_alarm.ts";

export const EXCEPTION = "uncaught exception";
export const REJECTION = "unhandled rejection";

/** Gives each crash one record. */
export class CrashLog {
  readonly #log: Logger;
  /** A runtime may announce one failure as both kinds, and a listener may throw it on. */
  readonly #seen = new Set<unknown>();
  /** A process that lives on may fail again with the same value, and must not keep it for good. */
  readonly #forget = new Alarm(() => this.#seen.clear());

  constructor(log: Logger) {
    this.#log = log;
  }

  write(message: string, thrown: unknown): void {
    if (this.#seen.has(thrown)) return;
    this.#seen.add(thrown);
    this.#forget.set(0, false);
    const log = this.#log;
    const inside = insideOf(log)!;
    const error = asError(thrown);
    const { written } = log;
    if (inside.handler) log.fatal(message, error);
    // A log that is closed, silent or filtered must not make a crash invisible.
    if (log.written === written) {
      asLogging(() => console.error(mask(formatError(error), inside.rules.redaction.inText)));
    }
  }
}
