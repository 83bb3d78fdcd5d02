// Moving a full or an outdated log file out of the way.
import { isoTime } from "../../internal/time.ts";
import { peek } from "../../internal/values/peek.ts";
import type { FileSinkOptions, FileSystem } from "./file_options.ts";

/** A lock this old was left by a process that died. Rotating takes milliseconds. */
const STALE_LOCK_MS = 10_000;

/** The day or the hour of a time in UTC, as a file's name has it. Later ones sort higher. */
export function periodOf(time: number, every: FileSinkOptions["every"]): string {
  return every ? isoTime(time).slice(0, every === "day" ? 10 : 13) : "";
}

export function folderOf(path: string): string {
  return path.slice(0, Math.max(path.lastIndexOf("/"), path.lastIndexOf("\\")) + 1);
}

/**
 * Runs `work`, unless another process is rotating the same file. Two at once would each move the
 * old files on, and one of those would be overwritten.
 */
export function withLock(fs: FileSystem, path: string, work: () => void): void {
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
export function rotate(path: string, period: string, { fs, keep = 5 }: FileSinkOptions): void {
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
