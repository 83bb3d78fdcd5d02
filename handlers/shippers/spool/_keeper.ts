// Keeps a shipper's records on disk until they are settled. Those that fit in memory are there too,
// and the others are read back as room is freed.
import type { Route } from "../../../internal/delivery/route.ts";
import { messageOf, peek } from "../../../internal/values/peek.ts";
import type { LogRecord } from "../../../log/types.ts";
import type { Item, Stamp } from "../_transport.ts";
import type { Backlog, Keeper } from "../engine/_backlog.ts";
import { HEADER, lineOf, recordIn, SpoolFile } from "./_spool_file.ts";
import type { SpoolOptions } from "./spool.ts";

/** A file's room is freed only when all of its records are settled, so files are kept small. */
const MAX_FILE_BYTES = 2 ** 20;
const FILE_NAME = /^(\d{12})\.spool$/;

interface Place {
  file: SpoolFile;
  number: number;
}

export class DiskKeeper<Data> implements Keeper {
  waiting = 0;
  readonly #backlog: Backlog<Data>;
  readonly #options: Required<SpoolOptions>;
  /** Oldest first. */
  readonly #files = new Set<SpoolFile>();
  /** The one that takes new records, and the size of all the others. */
  #current: SpoolFile | undefined;
  #olderBytes = 0;
  #lastName = 0;
  /** The route of the records that are read from disk. */
  #route: Route | undefined;
  #isFailing = false;
  #isClosed = false;
  #isFilling = false;

  constructor(backlog: Backlog<Data>, options: Required<SpoolOptions>) {
    this.#backlog = backlog;
    this.#options = options;
  }

  open({ report }: Route): void {
    if (this.#route) return;
    this.#route = { report, rescue: undefined };
    const { fs, dir } = this.#options;
    let names: string[] = [];
    this.#attempt(dir, () => names = fs.readdirSync!(dir), "ENOENT");
    for (const name of names.filter((name) => FILE_NAME.test(name)).sort()) {
      this.#lastName = parseInt(name, 10);
      const file = new SpoolFile(fs, `${dir}/${name}`);
      if (!this.#attempt(file.path, () => file.waiting = file.unsettled = file.read().size)) {
        continue;
      }
      this.waiting += file.waiting;
      this.#files.add(file);
      if (file.unsettled === 0) this.#delete(file);
    }
    this.#measure();
    this.#fill();
  }

  add(record: LogRecord, stamp: Stamp, route: Route): void {
    this.open(route);
    const place = this.#save(record, stamp);
    // A record does not pass those that wait on disk.
    const result = this.waiting > 0
      ? "full"
      : this.#backlog.add(record, stamp, route, Date.now(), place);
    if (result === "lost" && place) this.#settle([place]);
    if (result !== "full") return;
    if (!place) return this.#backlog.overflow(route, "neither the spool nor memory has room");
    if (place.file.waiting++ === 0) place.file.firstWaiting = place.number;
    this.waiting++;
  }

  settled(items: Item<unknown>[]): void {
    this.#settle(items.flatMap(({ place }) => place as Place ?? []));
    this.#fill();
  }

  close(left: number): void {
    this.#isClosed = true;
    this.waiting += left;
    this.#endCurrent();
  }

  /** Undefined if the spool is full or failing. The record may still be delivered from memory. */
  #save(record: LogRecord, stamp: Stamp): Place | undefined {
    const { dir, maxBytes } = this.#options;
    let place;
    const isSaved = this.#attempt(dir, () => {
      const line = lineOf(record, stamp);
      if (this.#current?.bytes! > Math.min(MAX_FILE_BYTES, maxBytes / 4)) this.#endCurrent();
      if (this.#olderBytes + (this.#current?.bytes ?? HEADER.length) + line.length > maxBytes) {
        return;
      }
      const file = this.#current ?? this.#create();
      place = { file, number: file.append(line) };
      this.#isFailing = false;
    });
    if (!isSaved) this.#endCurrent();
    return place;
  }

  #create(): SpoolFile {
    const { fs, dir } = this.#options;
    fs.mkdirSync(dir, { recursive: true });
    for (;;) {
      const file = new SpoolFile(fs, `${dir}/${`${++this.#lastName}`.padStart(12, "0")}.spool`);
      try {
        this.#files.add(this.#current = file);
        file.create();
        return file;
      } catch (error) {
        // A process that is still shutting down may have taken the name.
        if (peek(error, "code") !== "EEXIST") throw error;
        this.#files.delete(file);
      }
    }
  }

  #endCurrent(): void {
    const file = this.#current;
    if (!file) return;
    this.#current = undefined;
    this.#attempt(file.path, () => file.close());
    if (file.unsettled === 0) this.#delete(file);
    this.#measure();
  }

  #settle(places: Place[]): void {
    for (const { file } of places) file.unsettled--;
    for (let i = 0, start = 0; i < places.length; i++) {
      const { file, number } = places[i];
      if (places[i + 1]?.file === file && places[i + 1].number === number + 1) continue;
      const from = places[start].number;
      start = i + 1;
      if (file.unsettled === 0) this.#delete(file);
      else {
        this.#attempt(file.path, () => file.mark(from, number));
        if (file !== this.#current) this.#attempt(file.path, () => file.close());
      }
    }
    this.#measure();
  }

  /** Moves waiting records into memory, as many as fit. */
  #fill(): void {
    // Not while memory is still half full, so that a file is not read again for every batch.
    if (this.#isClosed || this.#isFilling || !this.#backlog.isHalfEmpty) return;
    this.#isFilling = true;
    for (const file of this.#files) if (file.waiting > 0 && !this.#load(file)) break;
    this.#isFilling = false;
  }

  /** False if memory is full. */
  #load(file: SpoolFile): boolean {
    const route = this.#route!;
    let lines = new Map<number, string>();
    let why = `their lines in ${file.path} are torn or damaged`;
    try {
      lines = file.read();
    } catch (error) {
      why = `${file.path} cannot be read: ${messageOf(error)}`;
    }
    const lost: Place[] = [];
    let damaged = 0;
    let isFull = false;
    for (const [number, line] of lines) {
      if (number < file.firstWaiting || file.waiting === 0) continue;
      const place = { file, number };
      const record = recordIn(line);
      const result = record && this.#backlog.add(record, record.stamp, route, Date.now(), place);
      isFull = result === "full";
      if (isFull) break;
      if (result !== "queued") lost.push(place);
      if (!record) damaged++;
      file.firstWaiting = number + 1;
      file.waiting--;
      this.waiting--;
    }
    // Somebody has deleted or shortened the file.
    const missing = isFull ? 0 : file.waiting;
    file.waiting -= missing;
    file.unsettled -= missing;
    this.waiting -= missing;
    this.#settle(lost);
    if (file.unsettled === 0) this.#delete(file);
    if (damaged + missing > 0) this.#backlog.lose(Array(damaged + missing).fill(route), why);
    return !isFull;
  }

  #delete(file: SpoolFile): void {
    if (!this.#files.delete(file)) return;
    if (file === this.#current) this.#current = undefined;
    this.#attempt(
      file.path,
      () => (file.close(), this.#options.fs.unlinkSync(file.path)),
      "ENOENT",
    );
  }

  #measure(): void {
    this.#olderBytes = 0;
    for (const file of this.#files) if (file !== this.#current) this.#olderBytes += file.bytes;
  }

  /** Does some work on the disk, and says if it succeeded. A run of failures is reported once. */
  #attempt(path: string, work: () => unknown, harmlessCode?: string): boolean {
    try {
      work();
      return true;
    } catch (error) {
      if (this.#isFailing || harmlessCode && peek(error, "code") === harmlessCode) return false;
      this.#isFailing = true;
      this.#backlog.reports.say(this.#route!.report, `use the spool at ${path}`, messageOf(error));
      return false;
    }
  }
}
