// What the batching engine needs from a protocol.
import type { Attempt } from "../../errors/flow/retry_options.ts";
import { KitError } from "../../errors/kit_error.ts";
import type { Route } from "../../internal/delivery/route.ts";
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
  route: Route;
}

export type Queued<Data> = Pick<Item<Data>, "data" | "group" | "bytes">;

/** A batch that the collector took, though perhaps not whole. */
export interface Receipt {
  rejected?: number;
  warning?: string;
}

export interface Transport<Data> {
  /** The collector, for messages. It holds no credential. */
  name: string;
  /** Undefined for a record that this protocol is not meant for. */
  encode(record: LogRecord): Queued<Data> | undefined;
  /**
   * Makes a batch ready, and returns what sends it once. That throws if the batch was not taken.
   */
  prepare(batch: Item<Data>[]): (attempt: Attempt) => Promise<Receipt | undefined>;
  /**
   * For a page that is closing: sends the start of a batch before it returns, and says how many
   * records that is. Undefined if not even one fits.
   */
  beacon?(batch: Item<Data>[]): { count: number; sent: Promise<Receipt | undefined> } | undefined;
  /** Whether the request under way will outlive the page. */
  outlivesPage?(): boolean;
  /** Finds the collector's own credentials in a text, as well as any others. */
  findSecrets?: Find;
  close?(): Promise<void>;
}

/** The code of a failure that smaller batches may avoid. */
export const TOO_LARGE = "BATCH_TOO_LARGE";

/** A failure of one attempt. */
export function refusal(
  message: string,
  retryable: boolean,
  more?: { code?: string; retryAfter?: number },
): KitError {
  return new KitError(message, { ...more, retryable, stack: false });
}
