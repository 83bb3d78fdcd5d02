// What the batching engine needs from a protocol.
import type { Attempt } from "../../errors/flow/retry.ts";
import { KitError } from "../../errors/kit_error.ts";
import type { Find } from "../../internal/secrets/mask.ts";
import type { LogRecord } from "../../log/types.ts";
import type { Route } from "../wrappers/_wrap.ts";

/** An encoded record. */
export interface Encoded {
  text: string;
  /** For a protocol that puts records into groups, such as streams or scopes. */
  group?: string;
}

/** A record in the queue. */
export interface Item extends Encoded, Route {
  bytes: number;
  /** Its place among all the records that were accepted. */
  serial: number;
}

/** A batch that the collector took, though perhaps not whole. */
export interface Receipt {
  rejected?: number;
  warning?: string;
}

export interface Transport {
  /** The collector, for messages. It holds no credential. */
  name: string;
  /** Undefined for a record that this protocol is not meant for. */
  encode(record: LogRecord): Encoded | undefined;
  /**
   * Makes a batch ready, and returns what sends it once. That throws if the batch was not taken.
   */
  prepare(batch: Item[]): (attempt: Attempt) => Promise<Receipt | undefined>;
  /**
   * For a page that is closing: sends the start of a batch before it returns, and says how many
   * records that is. Undefined if not even one fits.
   */
  beacon?(batch: Item[]): { count: number; sent: Promise<Receipt | undefined> } | undefined;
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

/** A batch's texts by their group, each as the members of a JSON array. */
export function groupsOf(batch: Encoded[]): [group: string, members: string][] {
  const groups = new Map<string, string[]>();
  for (const { group = "", text } of batch) {
    groups.get(group)?.push(text) ?? groups.set(group, [text]);
  }
  return Array.from(groups, ([group, texts]) => [group, texts.join(",")]);
}
