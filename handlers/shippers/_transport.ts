// What the batching engine needs from a protocol.
import type { Attempt } from "../../errors/flow/retry_options.ts";
import { KitError } from "../../errors/kit_error.ts";
import type { Reporter } from "../../internal/record/reporter.ts";
import type { Find } from "../../internal/secrets/mask.ts";
import type { LogRecord } from "../../log/types.ts";

/** A record in the queue. */
export interface Item<Data> {
  /** The record, in the form that the protocol puts into a batch. */
  data: Data;
  /** For a protocol that puts records into groups, such as streams or scopes. */
  group: string;
  /** What it counts as, against the limits on batches and on the queue. */
  bytes: number;
  /** Its place among all the records that were accepted. */
  serial: number;
  reporter: Reporter;
  /** When it is given up, if the collector is failing then. */
  expires: number;
  /** How many requests with it have failed. */
  failures: number;
  /** Where it is on disk, if a spool has it. */
  place: unknown;
}

export type Queued<Data> = Pick<Item<Data>, "data" | "group" | "bytes">;

/** A batch that the collector took, though perhaps not whole. */
export interface Receipt {
  rejected?: number;
  warning?: string;
}

/** What a protocol adds to a record, and must send the same however often it is sent. */
export type Stamp = string | number | undefined;

/** A batch that is ready to be sent. */
export interface Prepared {
  /** The size of the whole request's body, before compression. */
  bytes: number;
  /** Sends it once. Throws if the batch was not taken. */
  send(attempt: Attempt): Promise<Receipt | undefined>;
  /** Whether the request, which is under way, will outlive the page. */
  outlivesPage?(): boolean;
}

export interface Transport<Data> {
  /** The collector, for messages. It holds no credential. */
  name: string;
  /** How many requests may be under way at once. The default is 1, which keeps the order. */
  concurrency?: number;
  /** Whether each record is a request of its own, so that several go at once without a backlog. */
  isOneByOne?: boolean;
  /** Whether the collector is unknown, and may refuse a batch for its number of records. */
  mayLimitCount?: boolean;
  /** Settings that were ignored. They are reported with the first record. */
  warnings?: string[];
  /** False for a record that this protocol is not meant for. Such a record is not counted. */
  takes?(record: LogRecord): boolean;
  stamp?(record: LogRecord): Stamp;
  encode(record: LogRecord, stamp: Stamp): Queued<Data>;
  prepare(batch: Item<Data>[]): Prepared;
  /**
   * For a page that is closing: sends the start of a batch before it returns, and says how many
   * records that is. Undefined if not even one fits.
   */
  beacon?(batch: Item<Data>[]): { count: number; sent: Promise<Receipt | undefined> } | undefined;
  /** Finds the collector's own credentials in a text, as well as any others. */
  findSecrets?: Find;
  close?(): Promise<void>;
}

// A failure that is not retried, and has none of these codes, would meet any other batch too.

/** The code of a failure that smaller batches may avoid. */
export const TOO_LARGE = "BATCH_TOO_LARGE";

/** The code of a request that took too long to arrive. It is retried, with fewer records. */
export const TOO_SLOW = "BATCH_TOO_SLOW";

/** The code of a failure that one record may have caused, so that the others are worth sending again. */
export const BAD_RECORD = "BATCH_HAS_BAD_RECORD";

/** The code of a batch that must not be sent again, since the collector may have stored part of it. */
export const BAD_CONTENT = "BATCH_HAS_BAD_CONTENT";

/** A failure of one attempt. */
export function sendFailure(
  message: string,
  retryable: boolean,
  more?: { code?: string; retryAfter?: number },
): KitError {
  return new KitError(message, { ...more, retryable, stack: false });
}
