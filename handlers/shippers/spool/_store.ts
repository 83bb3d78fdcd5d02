// The files that this process has in a spool's folder: those that it writes, and those it inherits.
//
// Any call to the disk may fail for a while. A failure decides nothing: it is reported, and what was
// left undone is tried again at the next look.
import { steadyNow } from "../../../internal/time.ts";
import { messageOf, peek } from "../../../internal/values/peek.ts";
import type { SpoolOptions } from "../options.ts";
import { Folder } from "./_folder.ts";
import { HEADER, recordLine } from "./_format.ts";
import { Lease, remove } from "./_lease.ts";
import { SpoolFile } from "./_spool_file.ts";

/** A file's room is freed only when all of its records are settled, so files are kept small. */
const MAX_FILE_BYTES = 2 ** 20;

/** A kind of failure is reported again only after it has stayed away for this long. */
const CALM_MS = 60_000;

export interface Place {
  file: SpoolFile;
  number: number;
}

export interface StoreEvents {
  failed(path: string, why: string): void;
  /** Another process has taken over every file, because the lease was not renewed in time. */
  handedOver(): void;
}

export class Store {
  /** By their names, oldest first. */
  files: Map<string, SpoolFile> = new Map();
  readonly #options: Required<SpoolOptions>;
  readonly #events: StoreEvents;
  readonly #lease: Lease;
  readonly #folder: Folder;
  /** The files of a later format. */
  readonly #leftAlone = new Set<string>();
  /** Those that are still to be marked or deleted. */
  readonly #outdated = new Set<SpoolFile>();
  /** The one that takes new records. */
  #current: SpoolFile | undefined;
  /** When each kind of failure last came. */
  readonly #failedAt = new Map<unknown, number>();

  constructor(options: Required<SpoolOptions>, events: StoreEvents) {
    this.#options = options;
    this.#events = events;
    this.#lease = new Lease(options.fs, options.dir);
    this.#folder = new Folder(options.fs, options.dir, this.#lease);
  }

  get isUndecided(): boolean {
    return this.#folder.isUndecided;
  }

  has(file: SpoolFile): boolean {
    return this.files.get(file.name) === file;
  }

  /** Makes sure that the files are still this process's own, by renewing its lease if that is due. */
  confirm(isDue: boolean = this.#lease.isDue): void {
    if (isDue && this.files.size > 0) this.#renew();
  }

  /** Catches up, and takes over the files that no living process has. False if the disk fails. */
  look(): boolean {
    const { fs, dir } = this.#options;
    const isWell = this.#attempt(dir, () => {
      const names = this.#folder.inherit(
        (name) => this.files.has(name) || this.#leftAlone.has(name),
        // On a disk too full for a lease it goes on without, since only sending can free the room.
        (isHeir) => (this.#lease.isHeir = isHeir, this.#renew()),
      );
      if (names.length === 0 || !this.#lease.isHeir) return;
      for (const name of names) this.files.set(name, new SpoolFile(fs, dir, name, true));
      this.files = new Map([...this.files].sort(([a], [b]) => a < b ? -1 : 1));
    });
    this.#update(this.#outdated);
    return isWell;
  }

  /** Undefined if the spool is full or failing. The record may still be delivered from memory. */
  save(lineEnd: string): Place | undefined {
    this.confirm();
    const place = this.#append(lineEnd);
    // The process may have stood still just before the write, and the file's heir has read it by now.
    this.confirm();
    if (!place || this.#lease.isSure && this.has(place.file)) return place;
    this.settle([place]);
    return this.#append(lineEnd);
  }

  /** Notes that some records need not be kept any longer, and likewise a file that has none. */
  settle(places: Place[], ...files: SpoolFile[]): void {
    const changed = new Set(files);
    for (const { file, number } of places) {
      file.unmarked.add(number);
      file.unsettled--;
      changed.add(file);
    }
    this.#update(changed);
  }

  leaveAlone({ name }: SpoolFile): void {
    this.files.delete(name);
    this.#leftAlone.add(name);
    this.#update([]);
  }

  /** Leaves the files to another process, or to the next start. */
  close(): void {
    this.#endCurrent();
    this.#update(this.#outdated);
    this.files.clear();
    this.#update(this.#outdated);
  }

  /** Reports a failure, once for as long as its kind goes on. */
  failed(path: string, error: unknown): void {
    const [kind, now] = [peek(error, "code"), steadyNow()];
    const isNews = now - (this.#failedAt.get(kind) ?? -Infinity) > CALM_MS;
    this.#failedAt.set(kind, now);
    if (isNews) this.#events.failed(path, messageOf(error));
  }

  #append(lineEnd: string): Place | undefined {
    const { fs, dir, maxBytes } = this.#options;
    if (this.#current?.bytes! > Math.min(MAX_FILE_BYTES, maxBytes / 4)) this.#endCurrent();
    const number = this.#current?.count ?? 0;
    const line = new TextEncoder().encode(recordLine(number, lineEnd));
    if (this.#folder.bytes + (number ? 0 : HEADER.length) + line.length > maxBytes) return;
    // The lease comes first, or another process could take a new file for a dead one's.
    if (!(this.files.size === 0 ? this.#renew() : this.#lease.isSure)) return;
    const isSaved = this.#attempt(dir, () => {
      if (!this.#current) {
        this.#folder.look();
        this.#current = new SpoolFile(fs, dir, this.#folder.nextName(), false);
        this.files.set(this.#current.name, this.#current);
      }
      this.#current.append(line);
      this.#folder.setSize(this.#current.name, this.#current.bytes);
    });
    return isSaved ? { file: this.#current!, number } : void this.#endCurrent();
  }

  #renew(): boolean {
    return this.#attempt(this.#options.dir, () => {
      const standing = this.#lease.renew();
      if (standing === "cleared") this.#endCurrent();
      if (standing !== "ended") return;
      this.close();
      this.#events.handedOver();
    });
  }

  #endCurrent(): void {
    const file = this.#current;
    this.#current = undefined;
    this.#update(file ? [file] : []);
  }

  /** Brings files up to date on disk, and then the lease, which says no more than it must. */
  #update(files: Iterable<SpoolFile>): void {
    for (const file of files) {
      if (!this.has(file) || this.#attempt(file.path, () => this.#write(file))) {
        this.#outdated.delete(file);
      } else this.#outdated.add(file);
      if (file !== this.#current) this.#attempt(file.path, () => file.close());
    }
    if (this.files.size === 0) this.#attempt(this.#options.dir, () => this.#lease.release());
    else this.#lease.isHeir &&= this.#hasAdopted();
  }

  #write(file: SpoolFile): void {
    if (file.unsettled > 0) return file.mark();
    if (file === this.#current) this.#current = undefined;
    // One that has grown is let go, and so is inherited again with its new records.
    if (file.hasGrown()) file.mark();
    else {
      file.close();
      remove(this.#options.fs, file.path);
      this.#folder.setSize(file.name, 0);
    }
    this.files.delete(file.name);
  }

  #hasAdopted(): boolean {
    for (const { isAdopted } of this.files.values()) if (isAdopted) return true;
    return false;
  }

  /** Does some work on the disk, and says if it succeeded. */
  #attempt(path: string, work: () => unknown): boolean {
    try {
      work();
      return true;
    } catch (error) {
      this.failed(path, error);
      return false;
    }
  }
}
