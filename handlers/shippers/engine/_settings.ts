import type { ShipperOptions } from "../options.ts";

/** A shipper's options, with their defaults filled in. */
export type Settings = Required<Omit<ShipperOptions, "spool">> & {
  /** Whether a backlog may make a batch larger than `batchSize`, as it may if the user gave none. */
  batchesGrow: boolean;
  hasSpool: boolean;
};

export const DEFAULT_TIMEOUT = 10_000;

export function shipperSettingsOf(options: ShipperOptions): Settings {
  const { batchSize = 1000, batchBytes = 2 ** 20, interval = 1000 } = options;
  const { maxBufferBytes = 2 ** 25, maxAge = options.spool ? Infinity : 600_000 } = options;
  const { timeout = DEFAULT_TIMEOUT, flushTimeout = 10_000 } = options;
  const { delay = 250, ...others } = options.retry ?? {};
  const retry = { delay, ...others };
  // Short enough that a program which has finished still tries again before it ends.
  if (retry.attempts === undefined) retry.maxDelay ??= Math.max(5000, delay);
  const batches = { batchSize, batchBytes, batchesGrow: options.batchSize === undefined };
  const hasSpool = options.spool !== undefined;
  return { ...batches, interval, maxBufferBytes, maxAge, timeout, flushTimeout, retry, hasSpool };
}
