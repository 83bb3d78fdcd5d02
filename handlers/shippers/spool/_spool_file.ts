// One file of a spool. It is only ever appended to, so a process that is killed can damage nothing
// but its last line.
import { peek } from "../../../internal/values/peek.ts";
import type { FileSystem } from "../../sinks/file_options.ts";
import { HEADER, type Line, markLine, Ranges } from "./_format.ts";

/** Gives `read` an open file. Undefined if there is none by that name. */
function reading<T>(fs: FileSystem, path: string, read: (fd: number) => T): T | undefined {
  let fd;
  try {
    return read(fd = fs.openSync(path, "r"));
  } catch (error) {
    if (peek(error, "code") !== "ENOENT") throw error;
  } finally {
    if (fd !== undefined) fs.closeSync(fd);
  }
}

export function sizeOf(fs: FileSystem, path: string): number {
  return reading(fs, path, (fd) => fs.fstatSync(fd).size) ?? 0;
}

export class SpoolFile {
  readonly name: string;
  readonly path: string;
  /** Whether another process wrote it. */
  readonly isAdopted: boolean;
  /** False for an adopted file until it has been read. */
  isCounted: boolean;
  /** Its size, as far as this process has read or written it. */
  bytes = 0;
  /** How many records this process has added. They are numbered from 0. */
  count = 0;
  /** How many of its records are not settled. */
  unsettled = 0;
  /** The numbers of those that are on disk alone, and have not been read back yet. */
  waiting: Ranges = new Ranges();
  /** Those that have been read back and are not in the queue yet, the next one last. */
  lines: Line[] = [];
  /** The numbers of those that are settled, but not yet marked so. */
  unmarked: Ranges = new Ranges();
  readonly #fs: FileSystem;
  #fd: number | undefined;
  #isTorn = false;

  constructor(fs: FileSystem, dir: string, name: string, isAdopted: boolean) {
    this.#fs = fs;
    this.name = name;
    this.path = `${dir}/${name}`;
    this.isAdopted = isAdopted;
    this.isCounted = !isAdopted;
  }

  /** Adds a record's line, and returns its number. After a failure, no other may be added. */
  append(line: Uint8Array): number {
    if (this.bytes === 0) this.#write(new TextEncoder().encode(HEADER));
    this.#write(line);
    this.unsettled++;
    return this.count++;
  }

  mark(): void {
    const lines = this.unmarked.toArray().map(([from, to]) => markLine(from, to)).join("");
    if (lines) this.#write(new TextEncoder().encode(`${this.#isTorn ? "\n" : ""}${lines}`));
    this.unmarked = new Ranges();
  }

  /** Undefined if it is gone. */
  read(): string | undefined {
    const fs = this.#fs;
    return reading(fs, this.path, (fd) => {
      const bytes = new Uint8Array(fs.fstatSync(fd).size);
      let at = 0;
      for (let count = 1; count > 0 && at < bytes.length; at += count) {
        count = fs.readSync(fd, bytes, at, bytes.length - at, at);
      }
      // What is added after the first reading must still show as growth, since it was not counted.
      if (!this.isCounted) this.bytes = at;
      this.#isTorn = bytes[at - 1] !== 0x0a;
      return new TextDecoder().decode(bytes.subarray(0, at));
    });
  }

  /** Whether another process has added to it. A release that knows of no leases may. */
  hasGrown(): boolean {
    return this.isAdopted && sizeOf(this.#fs, this.path) > this.bytes;
  }

  close(): void {
    const fd = this.#fd;
    this.#fd = undefined;
    if (fd !== undefined) this.#fs.closeSync(fd);
  }

  #write(bytes: Uint8Array): void {
    const fd = this.#fd ??= this.#fs.openSync(this.path, "a");
    this.#isTorn = true;
    for (let at = 0; at < bytes.length;) {
      const count = this.#fs.writeSync(fd, bytes.subarray(at));
      if (!(count > 0)) throw new Error("the disk took no bytes");
      at += count;
      this.bytes += count;
    }
    this.#isTorn = false;
  }
}
