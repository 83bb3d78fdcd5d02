// The flushes with which a process ends.
import { within } from "../../errors/internal.ts";
import { steadyNow } from "../../internal/flow/steady_now.ts";
import { insideOf } from "../../log/internal.ts";
import type { Logger } from "../../log/types.ts";
import { busyShippers } from "../shippers/_busy.ts";

/**
 * Before an exit that cannot wait for long, as after a signal or a crash. It reports what is left, so
 * the process should end as soon as it resolves. It never rejects.
 *
 * @param hasNews Whether records have come since it was last asked. A program runs on during a flush,
 * and with this the flush is repeated until none has, or the time is up.
 */
export async function lastFlush(
  log: Logger,
  flushTimeout: number,
  hasNews: () => boolean = () => false,
): Promise<void> {
  const deadline = steadyNow() + flushTimeout;
  const why = `still unsent after ${flushTimeout} ms`;
  // A shipper under `failover` would wait longer than this, so the last third is for the next handler.
  const sparing = setTimeout(() => giveToSpares(flushTimeout / 3), flushTimeout * 2 / 3);
  const isInTime = await within({ timeout: flushTimeout || 1 }, async () => {
    hasNews();
    do await log.flush(); while (hasNews() && steadyNow() < deadline);
  }).then(() => true, () => false);
  clearTimeout(sparing);
  if (!isInTime && busyShippers.size === 0) {
    const error = new Error(`Cannot flush the log: some records are ${why}`);
    insideOf(log)!.report(error);
  }
  tellWhatIsLeft(isInTime ? "the process is ending" : `they are ${why}, and the process is ending`);
}

function giveToSpares(patience: number): void {
  for (const shipper of [...busyShippers]) shipper.giveToSpares(patience);
}

/** Has each shipper give `failover` what it can, and report the rest, unless it has done so already. */
export function tellWhatIsLeft(why: string): void {
  giveToSpares(0);
  for (const shipper of [...busyShippers]) shipper.tellWhatIsLeft(why);
}

/** When the process has run out of work. */
export function flushWhenIdle(log: Logger): void {
  const shippers = [...busyShippers];
  for (const shipper of shippers) shipper.isOutOfWork = true;
  log.flush().finally(() => shippers.forEach((shipper) => shipper.isOutOfWork = false));
}
