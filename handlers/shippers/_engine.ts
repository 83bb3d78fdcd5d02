// Batches, retries and accounts for records, for every shipper.
//
// Workers shape it. A request's timers and fetches die with it, and it must not await another's
// promise. So nobody awaits a flight that they did not start: a flush watches the counts, sends
// what it needs by itself, and takes over a flight that has gone silent.
import { fullMessage } from "../../errors/chain/full_message.ts";
import { is } from "../../errors/chain/is.ts";
import { retry } from "../../errors/flow/retry.ts";
import { sleep } from "../../errors/internal.ts";
import { KitError } from "../../errors/kit_error.ts";
import { currentRoute, type Route } from "../../internal/delivery/route.ts";
import { mask } from "../../internal/secrets/mask.ts";
import { DEFAULT_REDACTION } from "../../internal/secrets/redaction.ts";
import type { LogRecord } from "../../log/types.ts";
import { Alarm } from "../_alarm.ts";
import { page, type PageWatcher, watchPage } from "./_page.ts";
import { Queue } from "./_queue.ts";
import { type Item, type Receipt, TOO_LARGE, type Transport } from "./_transport.ts";
import type { ShipperOptions } from "./options.ts";

/** How often a flush looks at a flight that it did not start. */
const POLL_MS = 5;
/** How far past its own timeout a flight must be before it is taken for dead. */
const GRACE_MS = 2000;

/** A batch on its way. Whoever removes it from the engine's flights accounts for its records. */
interface Flight<Data> {
  batch: Item<Data>[];
  controller: AbortController;
  silentAt: number;
}

export class Engine<Data> implements PageWatcher {
  delivered = 0;
  dropped = 0;
  readonly #transport: Transport<Data>;
  readonly #options: Required<ShipperOptions>;
  readonly #queue = new Queue<Data>();
  /** One at a time, which keeps the order. Only a closing page has more. */
  readonly #flights = new Set<Flight<Data>>();
  readonly #alarm = new Alarm(() => this.hurry());
  /**
   * A full batch waits for this one: sending is no work for a logging call, or for module scope.
   */
  readonly #soon = new Alarm(() => this.#launch());
  #accepted = 0;
  #pendingBytes = 0;
  /** Records up to this serial are sent even in a batch that is not full. */
  #dueSerial = 0;
  /** After a batch was too large, its records go in batches of at most `size`. */
  #narrow = { size: Infinity, untilSerial: 0 };
  /** The flushes that are waiting. Each has its deadline, because a flush can die too. */
  readonly #flushes = new Set<{ deadline: number }>();
  #timedOutAt = -Infinity;
  /** Why records were last lost. While nothing else happens, the same reason is not told again. */
  #lastReason: string | undefined;
  #closing: Promise<void> | undefined;

  constructor(transport: Transport<Data>, options: Required<ShipperOptions>) {
    this.#transport = transport;
    this.#options = options;
    if (transport.beacon) watchPage();
  }

  get pending(): number {
    let count = this.#queue.length;
    for (const { batch } of this.#flights) count += batch.length;
    return count;
  }

  handle(record: LogRecord): void {
    const route = currentRoute();
    let encoded;
    try {
      encoded = this.#transport.encode(record);
    } catch (error) {
      return this.#lose([route], fullMessage(error));
    }
    if (encoded === undefined) return;
    if (this.#closing) return this.#lose([route], "the handler is closed");
    const { data, group, bytes } = encoded;
    if (this.#pendingBytes + bytes > this.#options.maxBufferBytes) {
      this.#lose(
        [route],
        `over ${this.#options.maxBufferBytes} bytes are pending, so new records are dropped`,
      );
    } else {
      this.#pendingBytes += bytes;
      this.#queue.push({ data, group, bytes, serial: ++this.#accepted, route });
      if (this.#transport.beacon && this.#pendingBytes === bytes) page.watchers.add(this);
    }
    if (page.leaving && this.#transport.beacon) this.leave();
    else this.#advance();
  }

  /** Sends all that is waiting, without waiting for it. */
  hurry(): void {
    this.#dueSerial = this.#accepted;
    this.#launch();
  }

  /** Sends what it can before it returns, in requests that outlive the page. */
  leave(): void {
    for (const flight of [...this.#flights]) {
      if (flight.silentAt < Infinity && !this.#transport.outlivesPage?.()) this.#recall(flight);
    }
    while (this.#queue.length > 0) {
      const batch = this.#queue.take(this.#options.batchSize, this.#options.batchBytes);
      const { count = 0, sent } = this.#transport.beacon!(batch) ?? {};
      this.#queue.putBack(batch.splice(count));
      if (!sent) break;
      const flight = { batch, controller: new AbortController(), silentAt: Infinity };
      this.#flights.add(flight);
      this.#land(flight, sent).then(() => this.#advance());
    }
    this.#advance();
  }

  /** Sends and waits until the records up to a serial are settled. False if time ran out. */
  async #waitFor(serial: number): Promise<boolean> {
    const flush = { deadline: Date.now() + this.#options.flushTimeout };
    this.#flushes.add(flush);
    try {
      while (this.#oldest() && this.#oldest()!.serial <= serial) {
        const left = flush.deadline - Date.now();
        if (left <= 0) return false;
        this.#recallSilent();
        const stop = new AbortController();
        const own = this.#flights.size === 0 ? this.#fly() : undefined;
        await Promise.race([sleep(own ? left : POLL_MS, stop.signal), ...own ? [own] : []]);
        stop.abort();
      }
      return true;
    } finally {
      this.#flushes.delete(flush);
      this.#advance();
    }
  }

  async flush(): Promise<void> {
    if (await this.#waitFor(this.#accepted)) return;
    this.#timedOutAt = Date.now();
    const { flushTimeout } = this.#options;
    this.#oldest()?.route.report(
      this.#failure(`flush ${this.pending}`, `they are still pending after ${flushTimeout} ms`),
    );
  }

  close(): Promise<void> {
    return this.#closing ??= (async () => {
      // A logger flushes before it closes, and a dead collector must not be waited for twice.
      if (Date.now() - this.#timedOutAt > GRACE_MS) await this.#waitFor(this.#accepted);
      for (const flight of [...this.#flights].reverse()) this.#recall(flight);
      this.#settle(
        this.#queue.take(Infinity, Infinity),
        "the handler was closed before they could be sent",
      );
      this.#advance();
      await this.#transport.close?.();
    })();
  }

  #oldest(): Item<Data> | undefined {
    for (const { batch } of this.#flights) return batch[0];
    return this.#queue.first;
  }

  /** Sets the timers that the queue needs. */
  #advance(): void {
    this.#recallSilent();
    const { first } = this.#queue;
    if (first === undefined) {
      this.#alarm.clear();
      this.#soon.clear();
    } else if (this.#isReady()) this.#soon.set(0);
    else if (first.serial > this.#dueSerial) this.#alarm.set(this.#options.interval);
  }

  #launch(): void {
    if (this.#isReady()) this.#fly().then(() => this.#advance());
    this.#advance();
  }

  /** Whether the next batch is full or due, and is free to go. */
  #isReady(): boolean {
    const { first, length, bytes } = this.#queue;
    if (!first || this.#flights.size > 0 || this.#closing) return false;
    const { batchSize, batchBytes } = this.#options;
    if (length < batchSize && bytes < batchBytes && first.serial > this.#dueSerial) return false;
    // While a flush waits, it sends: its request may end before a batch of others' records does.
    for (const flush of this.#flushes) {
      if (Date.now() <= flush.deadline) return false;
      this.#flushes.delete(flush);
    }
    return true;
  }

  /** Sends one batch, with its retries. Never rejects. */
  #fly(): Promise<void> {
    const { batchSize, batchBytes, timeout } = this.#options;
    const narrow = this.#queue.first!.serial <= this.#narrow.untilSerial;
    const batch = this.#queue.take(narrow ? this.#narrow.size : batchSize, batchBytes);
    const silentAfter = (delay: number) =>
      timeout ? Date.now() + delay + timeout + GRACE_MS : Number.MAX_VALUE;
    const flight = { batch, controller: new AbortController(), silentAt: silentAfter(0) };
    this.#flights.add(flight);
    const send = async () =>
      await retry(this.#transport.prepare(batch), {
        ...this.#options.retry,
        timeout,
        signal: flight.controller.signal,
        onRetry: ({ delay }) => flight.silentAt = silentAfter(delay),
      });
    return this.#land(flight, send());
  }

  async #land(flight: Flight<Data>, sent: Promise<Receipt | undefined>): Promise<void> {
    const { batch } = flight;
    try {
      const { rejected = 0, warning } = await sent ?? {};
      if (!this.#flights.delete(flight)) return;
      // The collector does not say which it refused, so none can be handed to a failover.
      const count = Math.min(rejected, batch.length);
      this.#settle(batch);
      this.delivered -= count;
      this.dropped += count;
      if (count > 0 || warning) {
        batch[0].route.report(
          this.#failure(`deliver ${count}`, warning || "the collector refused them"),
        );
      }
    } catch (error) {
      if (!this.#flights.delete(flight)) return;
      if (batch.length === 1 || !is(error, TOO_LARGE)) {
        return this.#settle(batch, fullMessage(error));
      }
      const untilSerial = Math.max(this.#narrow.untilSerial, batch.at(-1)!.serial);
      this.#narrow = { size: Math.ceil(batch.length / 2), untilSerial };
      this.#requeue(batch);
    }
  }

  #recallSilent(): void {
    if (this.#flights.size === 0) return;
    for (const flight of this.#flights) if (Date.now() > flight.silentAt) this.#recall(flight);
  }

  #recall(flight: Flight<Data>): void {
    this.#flights.delete(flight);
    this.#requeue(flight.batch);
    try {
      flight.controller.abort();
    } catch {
      // Workers do not let one request abort for another.
    }
  }

  #requeue(batch: Item<Data>[]): void {
    this.#queue.putBack(batch);
    this.#dueSerial = Math.max(this.#dueSerial, batch.at(-1)!.serial);
  }

  /** Counts a batch as delivered, or with a reason as dropped. */
  #settle(batch: Item<Data>[], why?: string): void {
    for (const { bytes } of batch) this.#pendingBytes -= bytes;
    if (this.#pendingBytes === 0) page.watchers.delete(this);
    if (why !== undefined) return this.#lose(batch.map(({ route }) => route), why);
    this.delivered += batch.length;
    this.#lastReason = undefined;
  }

  #lose(routes: Route[], why: string): void {
    if (routes.length === 0) return;
    this.dropped += routes.length;
    if (this.#lastReason !== (this.#lastReason = why)) {
      routes[0].report(this.#failure(`deliver ${routes.length}`, why));
    }
    for (const { rescue } of routes) rescue?.();
  }

  /** It has no cause, because a runtime's own error may quote the URL or a header. */
  #failure(what: string, why: string): KitError {
    const { name, findSecrets = DEFAULT_REDACTION.inText } = this.#transport;
    const message = `Cannot ${what} log record${what.endsWith(" 1") ? "" : "s"} to ${name}: ${
      mask(why, findSecrets)
    }`;
    return new KitError(message, { code: "LOG_DELIVERY_FAILED", stack: false });
  }
}
