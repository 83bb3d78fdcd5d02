// Decides when every shipper sends.
//
// Workers shape it. A request's timers and fetches die with it, and it must not await another's
// promise. So nobody awaits a flight that they did not start: a flush watches the queue, sends
// what it needs by itself, and takes over a flight that has gone silent.
import { fullMessage } from "../../../errors/chain/full_message.ts";
import { MAX_TIMER_MS, sleep, within } from "../../../errors/internal.ts";
import { currentReporter, isReporting, reporterOf } from "../../../internal/record/reporter.ts";
import { steadyNow } from "../../../internal/time.ts";
import type { LogRecord } from "../../../log/types.ts";
import { Alarm } from "../../_alarm.ts";
import { type BusyShipper, busyShippers, shipperHost } from "../_known_shippers.ts";
import { inThisContext, untraced } from "../_context.ts";
import { page, type PageWatcher, watchPage } from "../_page.ts";
import { type Item, type Receipt, sendFailure, type Transport } from "../_transport.ts";
import type { Settings } from "../options.ts";
import { Answers, type Flight } from "./_answers.ts";
import type { Backlog } from "./_backlog.ts";
import { Batcher } from "./_batcher.ts";
import { EXIT_MS, ExitDelay } from "./_exit_delay.ts";
import { Outage } from "./_outage.ts";

/** How often a flush looks at a flight that it did not start. */
const POLL_MS = 5;
/** How often records are checked for their age during an outage. */
const EXPIRY_MS = 250;
/** How far past its own timeout a flight must be before it is taken for dead. */
const GRACE_MS = 2000;

export class Engine<Data> implements PageWatcher, BusyShipper {
  isOutOfWork = false;
  readonly #transport: Transport<Data>;
  readonly #settings: Settings;
  readonly #backlog: Backlog<Data>;
  readonly #batcher: Batcher<Data>;
  readonly #outage: Outage;
  readonly #answers: Answers<Data>;
  readonly #exitDelay: ExitDelay;
  readonly #flights = new Set<Flight<Data>>();
  readonly #outsideRequests = inThisContext();
  readonly #alarm = new Alarm(() => this.#wake());
  /** A full batch waits for this one: sending is no work for a logging call, or for module scope. */
  readonly #soon = new Alarm(() => this.#launch());
  /** The flushes that are waiting. Each has its deadline, because a flush can die too. */
  readonly #flushes = new Set<{ deadline: number }>();
  #timedOutAt = -Infinity;
  #isBusy = false;
  #closing: Promise<void> | undefined;
  #isClosed = false;

  constructor(transport: Transport<Data>, settings: Settings, backlog: Backlog<Data>) {
    this.#transport = transport;
    this.#settings = settings;
    this.#backlog = backlog;
    this.#batcher = new Batcher(transport, settings, backlog.queue);
    this.#outage = new Outage(settings.retry);
    this.#answers = new Answers(backlog, this.#batcher, this.#outage);
    this.#exitDelay = new ExitDelay(settings.flushTimeout, settings.timeout, () => this.#letGo());
    backlog.onChange = () => this.#advance();
    if (transport.beacon) watchPage();
  }

  handle(record: LogRecord): void {
    const transport = this.#transport;
    const backlog = this.#backlog;
    const reporter = reporterOf(record);
    while (transport.warnings?.length) {
      backlog.reports.say(reporter.report, "use a setting", transport.warnings.shift()!);
    }
    if (transport.takes?.(record) === false) return;
    if (this.#closing) return backlog.lose([reporter], "the handler is closed");
    if (transport.isOneByOne && shipperHost.allowsRequestFor?.(record) === false) {
      return backlog.lose([reporter], "one event may make only so many requests", "at end");
    }
    const now = steadyNow();
    backlog.report = reporter.report;
    // What `onError` logs about an outage is no sign that the program has work of its own.
    if (!isReporting()) this.#exitDelay.renew(now);
    if (transport.beacon && backlog.bytes === 0) page.watchers.add(this);
    let stamp;
    try {
      stamp = transport.stamp?.(record);
    } catch (error) {
      return backlog.lose([reporter], fullMessage(error));
    }
    if (backlog.disk) backlog.disk.add(record, stamp, reporter);
    else if (backlog.add(record, stamp, reporter, now) === "full") backlog.overflow(reporter);
    if (page.leaving && transport.beacon) this.leave();
    else this.#advance(now);
  }

  /** Sends all that is waiting, without waiting for it. */
  hurry(): void {
    this.#backlog.dueSerial = this.#lastSerial();
    this.#launch();
  }

  /** Sends what it can before it returns, in requests that outlive the page. */
  leave(): void {
    const { queue } = this.#backlog;
    for (const flight of this.#flights) {
      if (flight.request && !flight.request.outlivesPage?.()) this.#recall(flight);
    }
    while (queue.length > 0) {
      const batch = queue.peek(this.#settings.batchSize, this.#settings.batchBytes);
      const { count = 0, sent } = this.#transport.beacon!(batch) ?? {};
      if (!sent) break;
      queue.shift(count);
      const flight = { batch: batch.slice(0, count), started: steadyNow() };
      this.#flights.add(flight);
      this.#land(flight, sent);
    }
    this.#advance();
  }

  async flush(): Promise<void> {
    const backlog = this.#backlog;
    const isSpent = this.isOutOfWork && this.#outage.reason !== undefined &&
      this.#exitDelay.isSpent(steadyNow());
    if (isSpent) return this.#warn(true);
    if (await this.#drain()) {
      if (backlog.pending === 0) backlog.reports.endIfRecovered();
      return;
    }
    this.#timedOutAt = steadyNow();
    const { reason, isRefusing } = this.#outage;
    // A refusal has been reported already.
    if (!isRefusing) {
      const where = backlog.disk ? ", and those in the spool are kept" : "";
      const why = `they are still pending after ${this.#settings.flushTimeout} ms${where}`;
      this.#backlog.tellPending("flush", this.#because(why));
    }
    if (reason) backlog.giveToSpares(reason);
    if (this.isOutOfWork) this.#exitDelay.end();
    this.#advance();
  }

  giveToSpares(patience: number): void {
    this.#backlog.disk?.saveRest();
    const flights = [...this.#flights];
    const isLate = flights.some(({ started }) => steadyNow() - started >= patience);
    if (patience > 0 && !isLate && this.#outage.reason === undefined) return;
    // What a spool has is safe, which it might not be with a handler that has no time left to write.
    const isAtStake = ({ reporter, place }: Item<Data>) => !!reporter.hasSpare && !place;
    for (const flight of flights) if (flight.batch.some(isAtStake)) this.#recall(flight);
    this.#backlog.drop(
      this.#backlog.queue.extract(isAtStake),
      this.#because("the process is ending"),
    );
    this.#advance();
  }

  recallAll(): void {
    for (const flight of this.#flights) this.#recall(flight);
  }

  tellWhatIsLeft(why: string): void {
    let sent = 0;
    for (const { batch } of this.#flights) sent += batch.length;
    const doubt = sent > 0 ? ` (on their way, and may have arrived: ${sent})` : "";
    this.#backlog.tellPending("deliver", this.#because(`${why}, so ${this.#fate()}${doubt}`), 1);
    this.#backlog.reports.total();
  }

  close(): Promise<void> {
    return this.#closing ??= (async () => {
      // A logger flushes before it closes, and a dead collector must not be waited for twice.
      if (steadyNow() - this.#timedOutAt > GRACE_MS) await this.#drain();
      this.recallAll();
      this.#isClosed = true;
      this.#backlog.close(this.#because("the handler was closed before they could be sent"));
      this.#advance();
      await this.#transport.close?.();
    })();
  }

  /** Sends and waits until the records so far are settled. False if time ran out. */
  async #drain(): Promise<boolean> {
    const { queue, disk } = this.#backlog;
    this.#backlog.report ??= currentReporter().report;
    disk?.refresh(currentReporter());
    const started = steadyNow();
    /** The last record to wait for. One that is on disk gets its serial only when it is read. */
    let serial = Infinity;
    const flush = { deadline: started + this.#settings.flushTimeout };
    const own = new Set<Promise<unknown>>();
    this.#exitDelay.renew(started + EXIT_MS); // it lets go after the flush has ended, not with it
    this.#flushes.add(flush);
    try {
      for (let now = steadyNow();; now = steadyNow()) {
        if (this.#isClosed) return true;
        this.#sweep(now);
        if (!disk?.hasUnread) serial = Math.min(serial, this.#backlog.serial);
        const isRead = serial < Infinity;
        if (isRead && !(this.#oldest()?.serial! <= serial)) return true;
        const left = flush.deadline - now;
        if (left <= 0) return false;
        const wait = this.#outage.nextTry(true) - now;
        const isFutile = this.#outage.pausedUntil >= flush.deadline ||
          this.#answers.stuckAt >= started;
        if (this.#flights.size === 0 && isFutile) return false;
        while (wait <= 0 && this.#hasRoom() && queue.first?.serial! <= serial) {
          const landed: Promise<unknown> = this.#fly(now).then(() => own.delete(landed));
          own.add(landed);
        }
        const isIdle = this.#flights.size === 0 && wait > 0;
        const isAllOwn = isRead && own.size > 0 && own.size >= this.#flights.size;
        const nap = isAllOwn ? left : isIdle ? Math.min(wait, EXPIRY_MS) : POLL_MS;
        const stop = new AbortController();
        await Promise.race([sleep(Math.min(nap, left), stop.signal), ...own]);
        stop.abort();
      }
    } finally {
      this.#flushes.delete(flush);
      this.#backlog.dueSerial = Math.max(
        this.#backlog.dueSerial,
        Math.min(serial, this.#lastSerial()),
      );
      this.#advance();
    }
  }

  /** The serial that the newest record has, or will have when it is read from disk. */
  #lastSerial(): number {
    return this.#backlog.serial + (this.#backlog.disk?.waiting ?? 0);
  }

  #oldest(): Item<Data> | undefined {
    let oldest = this.#backlog.queue.first;
    for (const { batch: [item] } of this.#flights) {
      if (!oldest || item.serial < oldest.serial) oldest = item;
    }
    return oldest;
  }

  #because(what: string): string {
    return this.#outage.reason === undefined ? what : `${what}: ${this.#outage.reason}`;
  }

  /** Sets the timers that the queue needs. */
  #advance(now = steadyNow()): void {
    if (this.#flights.size > 0) this.#recallFutile(now);
    const { queue, bytes, pending, reports } = this.#backlog;
    if (this.#isBusy !== (this.#isBusy = (pending > 0 || reports.owesTotal) && !this.#isClosed)) {
      busyShippers[this.#isBusy ? "add" : "delete"](this);
    }
    const { first } = queue;
    const isFailing = this.#outage.reason !== undefined;
    if (pending === 0) this.#exitDelay.renew(now);
    this.#exitDelay.keep(this.#flights.size > 0 || isFailing && first !== undefined, now);
    if (first === undefined) {
      this.#alarm.clear();
      this.#soon.clear();
      if (bytes === 0) page.watchers.delete(this);
      return;
    }
    const wait = this.#outage.nextTry() - now;
    if (isFailing || wait > 0) {
      const expiry = Math.max(queue.nextExpiry - now, EXPIRY_MS);
      const isBusy = this.#flights.size > 0 || this.#flushes.size > 0;
      const ms = Math.min(isBusy ? EXIT_MS : Math.max(0, wait), expiry, MAX_TIMER_MS);
      this.#alarm.set(ms, false, now);
    } else if (this.#isReady(now)) this.#soon.set(0, true, now);
    else if (first.serial > this.#backlog.dueSerial) {
      this.#alarm.set(this.#settings.interval, undefined, now);
    }
  }

  #wake(): void {
    const mayWait = !this.#settings.hasInterval && this.#outage.reason === undefined;
    if (mayWait && shipperHost.willFlush?.()) return this.#advance();
    this.#exitDelay.resume(steadyNow());
    this.hurry();
  }

  #launch(): void {
    const now = steadyNow();
    this.#sweep(now);
    while (this.#isReady(now)) this.#fly(now);
    this.#advance(now);
  }

  /** Whether the next batch is full or due, and is free to go. */
  #isReady(now: number): boolean {
    const { queue: { first }, dueSerial } = this.#backlog;
    if (!first || !this.#hasRoom() || this.#closing) return false;
    if (!this.#isFull() && first.serial > dueSerial) return false;
    // While a flush waits, it sends: its request may end before a batch of others' records does.
    for (const flush of this.#flushes) {
      if (now <= flush.deadline) return false;
      this.#flushes.delete(flush);
    }
    return now >= this.#outage.nextTry();
  }

  #isFull(): boolean {
    const { length, bytes } = this.#backlog.queue;
    return length >= this.#settings.batchSize || bytes >= this.#settings.batchBytes;
  }

  /** Whether a request may start. It waits for the records that a spool is about to add to it. */
  #hasRoom(): boolean {
    if (this.#backlog.disk?.isLoading && !this.#isFull()) return false;
    return this.#batcher.hasRoomBeside(this.#flights.size);
  }

  /** Sends the next batch once. Never rejects. */
  #fly(now: number): Promise<void> {
    const { batch, request } = this.#batcher.take(now);
    const controller = new AbortController();
    const flight = { batch, request, started: now, controller };
    this.#flights.add(flight);
    const attempt = batch[0].failures + 1;
    const { timeout } = this.#settings;
    const limits = { timeout, signals: [controller.signal], what: "the request" };
    const send = (signal: AbortSignal) =>
      this.#outsideRequests(() => untraced(() => request.send({ attempt, signal })));
    return this.#land(flight, within(limits, send));
  }

  async #land(flight: Flight<Data>, sent: Promise<Receipt | undefined>): Promise<void> {
    await sent.then(
      (receipt) => {
        if (!this.#flights.delete(flight)) return;
        this.#exitDelay.credit(flight.started, steadyNow());
        this.#answers.succeeded(flight, receipt);
      },
      (error) => this.#flights.delete(flight) && this.#failed(flight, error),
    );
    this.#advance();
  }

  #failed(flight: Flight<Data>, error: unknown): void {
    this.#answers.failed(flight, error, this.#exitDelay.isOver);
    if (this.#outage.reason !== undefined) this.#alarm.clear(); // the backoff sets it anew
  }

  #fate(): string {
    const unsaved = this.#backlog.disk?.saveRest();
    if (unsaved === undefined) return "they are lost";
    return `those in the spool wait for the next start${
      unsaved ? `, and the other ${unsaved} are lost` : ""
    }`;
  }

  /** Stops keeping the process alive. */
  #letGo(): void {
    const now = steadyNow();
    // A flush has a deadline of its own, and a request with no timeout is never ended.
    for (const { deadline } of this.#flushes) if (now <= deadline) return;
    for (const flight of this.#settings.timeout ? [...this.#flights] : []) {
      if (!flight.controller) continue;
      this.#abort(flight);
      this.#failed(flight, sendFailure(`no answer in ${now - flight.started} ms`, true));
    }
    this.#outage.restUntil(now + EXIT_MS);
    this.#alarm.clear();
    this.#warn(false);
    this.#advance(now);
  }

  /** Says what is at stake, because the program may end now and nobody would know. */
  #warn(isCertain: boolean): void {
    const why = this.#because(`if the program ends now, ${this.#fate()}`);
    // A quiet program that goes on comes here again and again. A refusal has been told of already.
    if (!this.#outage.isRefusing) this.#backlog.tellPending("deliver", why, isCertain ? 1 : 2);
    this.#backlog.reports.total();
  }

  /** Takes back flights that have died, and during an outage gives up records that are too old. */
  #sweep(now: number): void {
    const { queue, disk } = this.#backlog;
    disk?.confirm();
    this.#recallFutile(now);
    if (this.#outage.reason === undefined || now < queue.nextExpiry) return;
    const old = queue.extract(({ expires }) => expires <= now);
    this.#backlog.drop(old, this.#because("they have waited too long"));
  }

  /** Takes back a flight that has died, or whose records another process has taken over. */
  #recallFutile(now: number): void {
    const { timeout } = this.#settings;
    for (const flight of this.#flights) {
      const isDead = timeout && flight.controller && now > flight.started + timeout + GRACE_MS;
      if (isDead || this.#backlog.disk?.owns(flight.batch[0]) === false) this.#recall(flight);
    }
  }

  #recall(flight: Flight<Data>): void {
    // In this order, as Firefox may stop a closing page's script between the two.
    this.#backlog.putBack(flight.batch);
    this.#abort(flight);
  }

  #abort(flight: Flight<Data>): void {
    this.#flights.delete(flight);
    try {
      flight.controller?.abort();
    } catch {
      // Workers do not let one request abort for another.
    }
  }
}
