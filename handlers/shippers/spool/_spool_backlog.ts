// Keeps a shipper's records on disk until they are settled. Those that are to be sent soon are in
// memory too. The others are read back in small steps, between which the program runs.
import type { Reporter } from "../../../internal/record/reporter.ts";
import { steadyNow } from "../../../internal/time.ts";
import { peek } from "../../../internal/values/peek.ts";
import type { LogRecord } from "../../../log/types.ts";
import { Alarm } from "../../_alarm.ts";
import type { Item, Stamp } from "../_transport.ts";
import type { Backlog, DiskBacklog } from "../engine/_backlog.ts";
import type { SpoolOptions } from "../options.ts";
import { type Contents, lineEndOf, parseFile, Ranges, spooledRecordIn } from "./_format.ts";
import { RENEW_MS } from "./_lease.ts";
import type { SpoolFile } from "./_spool_file.ts";
import { type Place, Store } from "./_store.ts";

/** How often the folder is searched for the files of a process that has ended. */
const LOOK_MS = 1000;

/** The same, on average, while it is undecided whose some files are. */
const UNDECIDED_MS = 50;

/** The work of one step, in bytes of records, and what the opening of a file counts as. */
const STEP_BYTES = 128 * 1024;
const OPEN_BYTES = 1024;

/** How much is counted in one go when a number is needed now. It takes a fraction of a second. */
const AT_ONCE_BYTES = 32 * 2 ** 20;

export class SpoolBacklog<Data> implements DiskBacklog {
  waiting = 0;
  isLoading = false;
  wantsNewRecord = false;
  readonly #backlog: Backlog<Data>;
  readonly #store: Store;
  readonly #stepping = new Alarm(() => this.#step());
  readonly #watching = new Alarm(() => this.#watch());
  /** The reporter of the records that are read from disk. */
  #reporter: Reporter | undefined;
  /** The inherited files whose records are not counted yet. */
  readonly #uncounted = new Set<SpoolFile>();
  /** The files that could not be read since the last look. */
  readonly #putOff = new Set<SpoolFile>();
  /** The records that are in memory alone, each with its line. */
  readonly #unsaved = new Map<Item<unknown>, string>();
  #lookedAt = 0;
  /** Until when new records may wait to learn whether older ones are to be sent first. */
  #patientUntil = 0;
  #isClosed = false;

  constructor(backlog: Backlog<Data>, options: Required<SpoolOptions>) {
    this.#backlog = backlog;
    this.#store = new Store(options, {
      failed: (path, why) => this.#say(`use the spool at ${path}`, why),
      handedOver: () => {
        this.waiting = 0;
        this.#uncounted.clear();
        backlog.disown();
      },
    });
  }

  get hasUnread(): boolean {
    return this.waiting > 0 || this.#uncounted.size > 0 || this.#store.isUndecided;
  }

  refresh({ report, unfinished }: Reporter): void {
    if (this.#isClosed) return;
    if (!this.#reporter) this.#patientUntil = steadyNow() + this.#backlog.settings.flushTimeout / 2;
    this.#reporter ??= { report, rescue: undefined, unfinished };
    this.#store.confirm();
    this.#look();
    this.#schedule();
  }

  add(record: LogRecord, stamp: Stamp, reporter: Reporter): void {
    if (!this.#reporter) this.refresh(reporter);
    const hadFiles = this.#store.files.size > 0;
    const lineEnd = lineEndOf(record, stamp);
    const place = this.#store.save(lineEnd);
    if (!hadFiles) this.#schedule();
    // A record does not pass those that wait on disk, unless it has no place there, or `failover`
    // must be able to rescue it, which it can only from memory.
    const mayPass = !place || reporter.hasSpare || this.wantsNewRecord;
    const result =
      !mayPass && (this.waiting > 0 || this.#uncounted.size > 0 || this.#awaitsDecision())
        ? "full"
        : this.#backlog.add(record, stamp, reporter, steadyNow(), place);
    this.wantsNewRecord = false;
    if (result === "lost" && place) this.#store.settle([place]);
    if (result === "queued" && !place) this.#unsaved.set(this.#backlog.queue.last!, lineEnd);
    if (result !== "full") return;
    if (!place) return this.#backlog.overflow(reporter, "neither the spool nor memory has room");
    place.file.waiting.add(place.number);
    if (++this.waiting === 1) this.#schedule();
  }

  confirm(): void {
    this.#store.confirm();
  }

  saveRest(): number {
    if (this.#unsaved.size > 0) this.#store.confirm(true);
    for (const [item, lineEnd] of this.#unsaved) {
      if (!(item.place = this.#store.save(lineEnd))) break;
      this.#unsaved.delete(item);
    }
    return this.#unsaved.size;
  }

  owns({ place }: Item<unknown>): boolean {
    return !place || this.#store.has((place as Place).file);
  }

  settled(items: Item<unknown>[]): void {
    for (const item of this.#unsaved.size > 0 ? items : []) this.#unsaved.delete(item);
    this.#store.confirm();
    this.#store.settle(items.flatMap(({ place }) => place as Place ?? []));
    this.#schedule();
  }

  count(budget = AT_ONCE_BYTES): boolean {
    for (const file of this.#uncounted) {
      if (this.#putOff.has(file)) continue;
      if (budget <= 0) return false;
      this.#read(file);
      budget -= OPEN_BYTES + file.bytes;
    }
    return true;
  }

  close(left: number): void {
    this.count();
    this.#isClosed = true;
    this.waiting += left;
    this.#stepping.clear();
    this.#watching.clear();
    this.#store.close();
  }

  #awaitsDecision(): boolean {
    return this.#store.isUndecided && steadyNow() < this.#patientUntil;
  }

  #look(): void {
    this.#lookedAt = steadyNow();
    if (!this.#store.look()) return;
    this.#putOff.clear();
    for (const file of this.#store.files.values()) if (!file.isCounted) this.#uncounted.add(file);
  }

  #watch(): void {
    this.#store.confirm();
    if (this.#store.isUndecided || steadyNow() - this.#lookedAt >= LOOK_MS) this.#look();
    this.saveRest();
    this.#schedule();
    this.#backlog.onChange();
  }

  /** Sets the timers. They keep the process alive only while there is something to read. */
  #schedule(): void {
    if (this.#isClosed) return;
    if (this.#uncounted.size > 0 || this.waiting > 0) this.#stepping.set(0, true);
    // At random, so that two processes that both stood back do not meet again.
    if (this.#store.isUndecided) return this.#watching.set(2 * UNDECIDED_MS * Math.random(), true);
    const isIdle = this.#store.files.size + this.#unsaved.size === 0;
    this.#watching.set(isIdle ? LOOK_MS : RENEW_MS, false);
    if (isIdle && !this.#watching.canLetGo) this.#watching.clear();
  }

  /** Loads some records, and counts some more, so that `pending` is soon right. */
  #step(): void {
    this.#store.confirm();
    const hasRoom = () => budget > 0 && this.#backlog.hasRoomToLoad;
    let budget = STEP_BYTES;
    for (const file of this.#store.files.values()) {
      if (!hasRoom() || !file.isAdopted && this.#awaitsDecision()) break;
      while (hasRoom() && this.#store.has(file)) {
        if (file.lines.length > 0) budget -= this.#loadOne(file);
        else if (this.#putOff.has(file) || file.isCounted && file.waiting.size === 0) break;
        else budget -= (this.#readLines(file), OPEN_BYTES);
      }
    }
    this.isLoading = budget <= 0;
    if (!this.count(STEP_BYTES) || this.isLoading) this.#stepping.set(0, true);
    this.#backlog.onChange();
  }

  /** Reads a file, and counts its records if it is new. Undefined if it has none to give now. */
  #read(file: SpoolFile): Contents | undefined {
    let text, contents;
    try {
      text = file.read();
      contents = parseFile(text ?? "", file.name.includes("-") ? 2 : 1);
    } catch (error) {
      this.#store.failed(file.path, error);
      this.#putOff.add(file);
      // A later format, or a missing right, is nothing for a flush to wait for.
      if (text !== undefined) this.#store.leaveAlone(file);
      if (text !== undefined || /^E(ACCES|PERM|ISDIR)$/.test(`${peek(error, "code")}`)) {
        this.#uncounted.delete(file);
      }
      return undefined;
    }
    if (text === undefined) this.#store.confirm(true); // its heir may have sent and deleted it
    if (!this.#store.has(file)) return undefined;
    if (file.isCounted) return contents;
    file.isCounted = true;
    this.#uncounted.delete(file);
    file.waiting = contents.unsettled;
    this.waiting += file.unsettled = file.waiting.size;
    if (contents.ruined > 0 && contents.lines.length === file.unsettled) {
      const why = `${contents.ruined} bytes are damaged, but no record is known to be lost`;
      this.#say(`read all of ${file.path}`, why);
    }
    if (file.unsettled === 0) this.#store.settle([], file);
    return contents;
  }

  /** Reads the lines of a file's waiting records, and counts those that are not there as lost. */
  #readLines(file: SpoolFile): void {
    const contents = this.#read(file);
    if (!contents) return;
    const lines = contents.lines.filter(({ number }) => file.waiting.covers(number));
    const found = new Ranges();
    for (const { number } of lines) found.add(number);
    const missing = file.waiting.without(found).toArray()
      .flatMap(([from, to]) => Array.from({ length: to - from + 1 }, (_, i) => from + i));
    file.waiting = new Ranges();
    file.lines = lines.reverse();
    const doubt = contents.isEstimate ? ", so the count is an estimate" : "";
    this.#lose(
      file,
      missing,
      contents.ruined ? ` (${contents.ruined} bytes cannot be read${doubt})` : "",
    );
  }

  /** Moves a file's next record into memory, and says how much work that was. */
  #loadOne(file: SpoolFile): number {
    const line = file.lines.pop()!;
    const place = { file, number: line.number };
    const record = spooledRecordIn(line.text);
    if (!record) return this.#lose(file, [line.number]), OPEN_BYTES;
    this.waiting--;
    const result = this.#backlog.add(record, record.stamp, this.#reporter!, steadyNow(), place);
    if (result === "lost") this.#store.settle([place]);
    if (result === "full") this.waiting++, file.lines.push(line);
    return line.text.length;
  }

  #lose(file: SpoolFile, numbers: number[], more = ""): void {
    if (numbers.length === 0) return;
    this.waiting -= numbers.length;
    this.#store.settle(numbers.map((number) => ({ file, number })));
    const why = `their lines in ${file.path} are torn or damaged, or gone${more}`;
    this.#backlog.lose(numbers.map(() => this.#reporter!), why);
  }

  #say(what: string, why: string): void {
    this.#backlog.reports.say(this.#reporter!.report, what, why);
  }
}
