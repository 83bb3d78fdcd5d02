// What a host and its shippers must know of each other. A host cannot ask its handler, because a shipper may
// stand behind any user's wrapper.

import type { LogRecord } from "../../log/types.ts";

/** A shipper that has records pending, or a total of lost ones to tell. */
export interface BusyShipper {
  /** Whether the flush under way is the one for a process that has run out of work. */
  isOutOfWork: boolean;
  /**
   * Gives `failover` the records that would end with the process, if the collector is failing or has
   * kept a request waiting for `patience` milliseconds. With 0, it does so in any case.
   */
  giveToSpares(patience: number): void;
  /** Takes back the batches that are on their way, whose answers will never come. */
  recallAll(): void;
  /** Tells `onError` how many records the process leaves behind, and why. */
  tellWhatIsLeft(why: string): void;
}

export const busyShippers: Set<BusyShipper> = /* @__PURE__ */ new Set();

/** Whether the program has an `otlpHandler`, so that no other exporter need have its records. */
export const otlp = { isMade: false };

/** What a host that limits requests, as Cloudflare does, asks of every shipper. */
export const shipperHost: {
  /** Whether a flush is sure to come, so that a batch which is not full can wait for that. */
  willFlush?(): boolean;
  /** Whether a record may still have a request of its own. */
  allowsRequestFor?(record: LogRecord): boolean;
} = {};
