// The records that a shipper has been given: those that wait, and the count of those that are settled.
import { fullMessage } from "../../../errors/chain/full_message.ts";
import type { Report, Reporter } from "../../../internal/record/reporter.ts";
import type { LogRecord } from "../../../log/types.ts";
import type { Item, Receipt, Stamp, Transport } from "../_transport.ts";
import type { Settings } from "../options.ts";
import { SPARE_AFTER_MS } from "./_outage.ts";
import { Queue } from "./_queue.ts";
import { Reports, RESCUED } from "./_reports.ts";

/** How much is read from a spool ahead of sending. The rest of memory is for new records. */
const READ_AHEAD_BYTES = 8 * 2 ** 20;

/** What a spool does for a backlog. */
export interface DiskBacklog {
  /** How many records are on disk and not in memory. */
  readonly waiting: number;
  /** Whether there are any, or may be among what other processes have left. */
  readonly hasUnread: boolean;
  /** Whether more records are about to be in memory. */
  readonly isLoading: boolean;
  /** Lets the next new record pass those that wait, in case all of them are bad. */
  wantsNewRecord: boolean;
  /** Takes up what other processes have left. */
  refresh(reporter: Reporter): void;
  /** Takes a new record in place of {@linkcode Backlog.add}, which it calls when there is room. */
  add(record: LogRecord, stamp: Stamp, reporter: Reporter): void;
  /** Brings `waiting` up to date at once. False if there was too much to read. */
  count(): boolean;
  /** Calls {@linkcode Backlog.disown} if another process has taken over the records. */
  confirm(): void;
  /** Writes the records for which the disk had failed or was full, and says how many it still cannot. */
  saveRest(): number;
  /** False for a record that another process has taken over. */
  owns(item: Item<unknown>): boolean;
  /** These records need not be kept any longer. */
  settled(items: Item<unknown>[]): void;
  /** Stops. The `left` records that were in memory too are now on disk alone. */
  close(left: number): void;
}

/** The key under which a spool has the function that makes its part of a backlog. */
export const OPEN_SPOOL: unique symbol = /* @__PURE__ */ Symbol.for("@scope/kit/spool");

export interface OpensSpool {
  [OPEN_SPOOL]<Data>(backlog: Backlog<Data>): DiskBacklog;
}

export class Backlog<Data> {
  delivered = 0;
  dropped = 0;
  /** The serial of the newest record in memory. */
  serial = 0;
  /** Records up to this serial are sent even in a batch that is not full. */
  dueSerial = 0;
  /** The size of the records in memory, in the queue or on their way. */
  bytes = 0;
  disk: DiskBacklog | undefined;
  /** That of the newest record, for telling of pending ones when none is in the queue. */
  report: Report | undefined;
  readonly queue = new Queue<Data>();
  readonly reports: Reports;
  readonly settings: Settings;
  /** Called when a spool has changed the queue by itself. */
  onChange: () => void = () => {};
  readonly #transport: Transport<Data>;
  #inMemory = 0;
  /** Whether a record has found no room since memory was last freed. */
  #isFull = false;

  constructor(transport: Transport<Data>, settings: Settings) {
    this.#transport = transport;
    this.settings = settings;
    this.reports = new Reports(transport.name, transport.findSecrets);
  }

  get pending(): number {
    return this.#inMemory + (this.disk?.waiting ?? 0);
  }

  get hasRoomToLoad(): boolean {
    const room = Math.min(this.settings.maxBufferBytes / 2, READ_AHEAD_BYTES);
    return !this.#isFull && this.bytes <= room;
  }

  /** Queues a record, or counts it as lost if it cannot be encoded. Does neither if it is `"full"`. */
  add(
    record: LogRecord,
    stamp: Stamp,
    reporter: Reporter,
    now: number,
    place?: unknown,
  ): "queued" | "lost" | "full" {
    let encoded;
    try {
      encoded = this.#transport.encode(record, stamp);
    } catch (error) {
      this.lose([reporter], fullMessage(error));
      return "lost";
    }
    const { data, group, bytes } = encoded;
    const { maxBufferBytes, maxAge, retry } = this.settings;
    // A record on disk could wait for good, so it goes whatever its size once memory is empty.
    if (this.bytes + bytes > maxBufferBytes && (!place || this.#inMemory > 0)) {
      this.#isFull = this.#inMemory > 0;
      return "full";
    }
    this.bytes += bytes;
    this.#inMemory++;
    const isSpared = reporter.hasSpare && retry.attempts === undefined;
    // At a Worker's module scope the clock reads 0, so such a record's age is not known.
    const expires = (now || Infinity) + (isSpared ? Math.min(SPARE_AFTER_MS, maxAge) : maxAge);
    const serial = ++this.serial;
    this.queue.push({ data, group, bytes, serial, reporter, expires, failures: 0, place });
    return "queued";
  }

  /** Counts a record for which there is no room. */
  overflow(
    reporter: Reporter,
    why = `over ${this.settings.maxBufferBytes} bytes are pending`,
  ): void {
    this.lose([reporter], `${why}, so new records are dropped`, "soon");
  }

  /** Counts a batch that the collector took, but for the records that it has rejected. */
  deliver(batch: Item<Data>[], { rejected = 0, warning }: Receipt = {}): void {
    const count = Math.min(rejected, batch.length);
    const { report } = batch[0].reporter;
    this.delivered += batch.length - count;
    this.dropped += count;
    this.#forget(batch);
    this.disk?.settled(batch);
    // The collector does not say which it rejected, so none can be handed to a failover.
    if (count > 0) this.reports.lost(count, warning || "the collector refused them", report);
    else if (warning) this.reports.warn(report, warning);
    this.reports.delivered();
  }

  /** Gives up records that are no longer in the queue. */
  drop(items: Item<Data>[], why: string, when?: "at end"): void {
    if (items.length === 0) return;
    this.#forget(items);
    this.lose(items.map(({ reporter }) => reporter), why, when);
    this.disk?.settled(items);
  }

  /** Counts records that are not in memory as dropped, and offers them to a `failover`. */
  lose(reporters: Reporter[], why: string, when?: "soon" | "at end"): void {
    this.dropped += reporters.length;
    if (reporters.every(({ hasSpare }) => hasSpare)) why += RESCUED;
    this.reports.lost(reporters.length, why, reporters[0].report, when);
    for (const { rescue } of reporters) rescue?.();
  }

  /** Gives up every queued record for which a `failover` has another handler. */
  giveToSpares(why: string): void {
    this.drop(this.queue.extract(({ reporter }) => !!reporter.hasSpare), why);
  }

  /** Tells of the pending records: once in a run of trouble, and again at over `growth` times as many. */
  tellPending(action: string, why: string, growth?: number): void {
    const report = this.queue.first?.reporter.report ?? this.report!;
    if (this.disk?.count() === false) why += " (the spool has more, which are not counted yet)";
    this.reports.waiting(report, action, this.pending, why, growth);
  }

  /** Returns a batch to the queue. */
  putBack(batch: Item<Data>[]): void {
    this.dueSerial = Math.max(this.dueSerial, batch.at(-1)!.serial);
    this.queue.putBack(batch);
    if (this.disk && !batch.every(this.disk.owns, this.disk)) this.disown();
  }

  /** Forgets the records that another process has taken over. They are counted there. */
  disown(): void {
    this.#forget(this.queue.extract((item) => !this.disk!.owns(item)));
  }

  /** Empties the queue for good. What a spool has stays pending, unless a `failover` can take it. */
  close(why: string): void {
    this.disk?.confirm();
    this.disk?.saveRest();
    this.drop(
      this.queue.extract(({ place, reporter }) => !place || !!reporter.hasSpare),
      why,
      "at end",
    );
    const left = this.queue.extract(() => true);
    this.#forget(left);
    this.disk?.close(left.length);
    this.reports.end();
  }

  #forget(items: Item<Data>[]): void {
    this.#inMemory -= items.length;
    this.#isFull &&= items.length === 0;
    for (const { bytes } of items) this.bytes -= bytes;
  }
}
