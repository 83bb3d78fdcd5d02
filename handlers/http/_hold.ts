import { asLogging } from "../../internal/delivery/route.ts";
import { handOver, isAtLeast, KitLogger } from "../../log/internal.ts";
import type { Level, Logger, LogRecord } from "../../log/types.ts";

/**
 * Ends the holding. If the request failed, it writes the records, and says how many did not fit.
 */
export type Release = (failed: boolean) => number;

/** Lowers the level of a request's logger, and keeps back the records that this lets through. */
export function holdRecords(
  logger: Logger,
  parent: Logger,
  level: Level,
  maxHeld: number,
): Release | undefined {
  const origin = KitLogger.originOf(parent);
  if (!origin || parent.level === "silent" || isAtLeast(level, parent.level)) return undefined;
  const held: LogRecord[] = [];
  let lost = 0;
  let outcome: boolean | undefined;

  logger.setLevel(level);
  logger.use((record) => {
    // A rule such as `app/db=debug` asks for its records whatever the outcome.
    const rest = record.name.slice(parent.name.length).replace(/^\//, "");
    if ((rest ? parent.named(rest) : parent).enabled(record.level) || outcome) return record;
    if (outcome === undefined && held.push(record) > maxHeld) {
      held.shift();
      lost++;
    }
    return null;
  });

  return (failed) => {
    outcome = failed;
    const { route, closed } = origin.family;
    for (const record of held.splice(0)) {
      try {
        if (failed && !closed) {
          asLogging(() => handOver(origin, record, route.report), route);
        }
      } catch (error) {
        route.report(error);
      }
    }
    return failed ? lost : 0;
  };
}
