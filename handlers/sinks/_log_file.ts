// A log file that other processes may append to, rotate, move or delete at any time.
import { currentReporter } from "../../internal/record/reporter.ts";
import { isoTime } from "../../internal/time.ts";
import { peek } from "../../internal/values/peek.ts";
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

// Moving a full or an outdated log file out of the way.

/** A lock this old was left by a process that died. Rotating takes milliseconds. */
const STALE_LOCK_MS = 10_000;

/** The day or the hour of a time in UTC, as a file's name has it. Later ones sort higher. */
function periodOf(time: number, every: FileSinkOptions["every"]): string {
  return every ? isoTime(time).slice(0, every === "day" ? 10 : 13) : "";
}

function folderOf(path: string): string {
  return path.slice(0, Math.max(path.lastIndexOf("/"), path.lastIndexOf("\\")) + 1);
}

/**
 * Runs `work`, unless another process is rotating the same file. Two at once would each move the
 * old files on, and one of those would be overwritten.
 */
function withLock(fs: FileSystem, path: string, work: () => void): void {
  const lock = `${path}.lock`;
  try {
    fs.closeSync(fs.openSync(lock, "wx"));
  } catch (error) {
    if (peek(error, "code") !== "EEXIST") throw error;
    const made = fs.statSync?.(lock, { throwIfNoEntry: false })?.mtimeMs;
    const isStale = !fs.statSync ||
      made !== undefined && Math.abs(Date.now() - made) > STALE_LOCK_MS;
    if (!isStale) return;
  }
  try {
    work();
  } finally {
    fs.unlinkSync(lock);
  }
}

/** @param period That of the file's records, if it is rotated by time. */
function rotate(path: string, period: string, { fs, keep = 5 }: FileSinkOptions): void {
  if (keep === 0) return fs.unlinkSync(path);
  if (period) return rotateByDate(fs, path, period, keep);
  // Only up to the first gap, so that a rotation that was cut short costs no file.
  let free = 1;
  while (free < keep && fs.existsSync(`${path}.${free}`)) free++;
  for (; free > 1; free--) fs.renameSync(`${path}.${free - 1}`, `${path}.${free}`);
  fs.renameSync(path, `${path}.1`);
}

/** To `path.2026-01-31`. If `maxBytes` ends several files in one period, `.1` and so on follow. */
function rotateByDate(fs: FileSystem, path: string, period: string, keep: number): void {
  const folder = folderOf(path);
  const start = `${path.slice(folder.length)}.`;
  const older = fs.readdirSync!(folder || ".").flatMap((name) => {
    const match = name.startsWith(start) &&
      /^(\d{4}-\d\d-\d\d(?:T\d\d)?)(?:\.(\d+))?$/.exec(name.slice(start.length));
    return match ? [{ name, period: match[1], part: Number(match[2] ?? 0) }] : [];
  }).sort((a, b) => a.period === b.period ? a.part - b.part : a.period < b.period ? -1 : 1);
  const last = older.findLast((file) => file.period === period);
  fs.renameSync(path, `${path}.${period}${last ? `.${last.part + 1}` : ""}`);
  for (const { name } of older.slice(0, Math.max(0, older.length + 1 - keep))) {
    fs.unlinkSync(folder + name);
  }
}
