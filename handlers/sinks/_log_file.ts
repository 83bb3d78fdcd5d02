// A log file that other processes may append to, rotate, move or delete at any time.
import { currentReporter } from "../../internal/record/reporter.ts";
import { peek } from "../../internal/values/peek.ts";
import { folderOf, periodOf, rotate, withLock } from "./_rotation.ts";
import type { FileSinkOptions, FileSystem } from "./file_options.ts";

/**
 * Looking at the path costs more than writing a record. So a loop that does nothing but log, with
 * less than this between two records, looks only for every 64th.
 */
const BURST_GAP_MS = 0.004;
const BURST_RECORDS = 64;

export class LogFile {
  readonly #path: string;
  readonly #fs: FileSystem;
  readonly #options: FileSinkOptions;
  #fd: number | undefined;
  /** What tells the open file from another at the same path. */
  #inode: unknown;
  #size = 0;
  /** The size that the open file may reach. It moves on if rotating fails. */
  #limit: number;
  /** The day or the hour that the open file is for. */
  #period = "";
  /** Whether the file ends in the middle of a line, as a crash can leave it. */
  #torn = false;
  #writtenAt = -Infinity;
  #unchecked = 0;

  constructor(path: string, options: FileSinkOptions) {
    this.#path = path;
    this.#fs = options.fs;
    this.#options = { ...options };
    this.#limit = options.maxBytes ?? Infinity;
  }

  append(record: Uint8Array): number {
    if (performance.now() - this.#writtenAt > BURST_GAP_MS || ++this.#unchecked === BURST_RECORDS) {
      this.#follow();
    }
    this.#open();
    const period = periodOf(Date.now(), this.#options.every);
    const isDue = () =>
      this.#size > 0 &&
      (this.#size + Number(this.#torn) + record.length > this.#limit || period > this.#period);
    if (isDue()) this.#rotate(isDue, period);
    const fd = this.#open();
    if (this.#size === 0) this.#period = period;
    const bytes = this.#torn ? Uint8Array.from([0x0a, ...record]) : record;
    let done = 0;
    try {
      while (done < bytes.length) {
        const count = this.#fs.writeSync(fd, done === 0 ? bytes : bytes.subarray(done));
        if (!(count > 0)) throw new Error(`Cannot write to ${this.#path}: it takes no more bytes`);
        done += count;
      }
    } catch (error) {
      this.#takeBack(fd, bytes.length);
      throw error;
    }
    this.#size += done;
    this.#torn = false;
    this.#writtenAt = performance.now();
    return record.length;
  }

  close(): void {
    const fd = this.#fd;
    this.#fd = undefined;
    if (fd !== undefined) this.#fs.closeSync(fd);
  }

  /** Makes sure that the open file is the one at the path now, and learns what others have added. */
  #follow(): void {
    this.#unchecked = 0;
    if (this.#fd !== undefined && this.#fs.statSync) {
      const stats = this.#fs.statSync(this.#path, { throwIfNoEntry: false });
      if (stats !== undefined && stats.ino === this.#inode) this.#size = stats.size;
      else this.close();
    }
    this.#open();
  }

  #open(): number {
    if (this.#fd !== undefined) return this.#fd;
    const fs = this.#fs;
    const folder = folderOf(this.#path);
    if (folder !== "" && !fs.existsSync(folder)) fs.mkdirSync(folder, { recursive: true });
    const fd = this.#fd = fs.openSync(this.#path, "a+");
    const stats = fs.fstatSync(fd);
    this.#size = stats.size;
    this.#inode = peek(stats, "ino");
    this.#period = periodOf(Number(peek(stats, "mtimeMs") ?? Date.now()), this.#options.every);
    const last = Uint8Array.of(0x0a);
    if (this.#size > 0) fs.readSync(fd, last, 0, 1, this.#size - 1);
    // A line that another process is writing at this moment is not torn, and makes the file grow.
    this.#torn = last[0] !== 0x0a && fs.fstatSync(fd).size === this.#size;
    return fd;
  }

  /**
   * Removes the part of a record that was written. Deno's `writeSync` fails without saying how
   * much.
   */
  #takeBack(fd: number, length: number): void {
    try {
      const { size } = this.#fs.fstatSync(fd);
      const last = Uint8Array.of(0x0a);
      const extra = size - this.#size;
      if (extra > 0 && extra <= length) this.#fs.readSync(fd, last, 0, 1, size - 1);
      // A whole line is another process's.
      if (last[0] !== 0x0a) this.#fs.ftruncateSync(fd, this.#size);
    } catch {
      // Opening the file again finds the unfinished line.
    }
    this.close();
  }

  #rotate(isDue: () => boolean, period: string): void {
    const { maxBytes = Infinity } = this.#options;
    try {
      withLock(this.#fs, this.#path, () => {
        this.#follow(); // another process may have done it just before
        if (!isDue()) return;
        this.close();
        rotate(this.#path, this.#period, this.#options);
        this.#limit = maxBytes;
      });
    } catch (error) {
      if (peek(error, "code") === "ENOENT") return; // someone has moved the file already
      // A file that is too large is better than a lost record.
      this.#open();
      this.#limit = this.#size + maxBytes;
      this.#period = period;
      currentReporter().report(error);
    }
  }
}
