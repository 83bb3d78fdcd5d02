import { currentRoute } from "../../internal/delivery/route.ts";
import {
  integer,
  problem,
  problemsOf,
  refuse,
  type Rule,
  withMethods,
} from "../../internal/options/rules.ts";
import { peek } from "../../internal/values/peek.ts";
import { DISPOSE } from "../../log/internal.ts";
import type { Usable } from "../../log/types.ts";
import { RELEASE } from "./_sync_output.ts";
import type { SyncSink } from "./sink.ts";

/**
 * The part of `node:fs` that {@linkcode fileSink} uses. Deno, Node and Bun all have that module.
 */
export interface FileSystem {
  /** Opens a file, and returns its descriptor. */
  openSync(path: string, flags: string): number;
  /** Closes a descriptor. */
  closeSync(fd: number): void;
  /** Writes some bytes, and returns how many. */
  writeSync(fd: number, bytes: Uint8Array): number;
  /** Reads bytes from a position. */
  readSync(fd: number, into: Uint8Array, offset: number, length: number, position: number): number;
  /** Gives an open file's size. */
  fstatSync(fd: number): { size: number };
  /** Shortens an open file. */
  ftruncateSync(fd: number, size: number): void;
  /** Whether a path is taken. */
  existsSync(path: string): boolean;
  /** Moves a file, over any other. */
  renameSync(from: string, to: string): void;
  /** Deletes a file. */
  unlinkSync(path: string): void;
  /** Makes a folder and its parents. */
  mkdirSync(path: string, options: { recursive: true }): unknown;
}

/** Options for {@linkcode fileSink}. */
export interface FileSinkOptions {
  /** The file system: `import fs from "node:fs"`. */
  fs: FileSystem;
  /** The size that a file may reach before it is rotated. By default it never is. */
  maxBytes?: number;
  /** How many rotated files to keep, from `path.1`, the newest, on. The default is 5. */
  keep?: number;
}

/** A sink that appends to a file. Closing its handler closes the file too. */
export interface FileSink extends SyncSink, Usable {
  /** Closes the file. A later record opens it again, which is what an outside rotation needs. */
  close(): void;
}

const FS: Rule = /* @__PURE__ */ withMethods(
  "openSync",
  "closeSync",
  "writeSync",
  "readSync",
  "fstatSync",
  "ftruncateSync",
  "existsSync",
  "renameSync",
  "unlinkSync",
  "mkdirSync",
);

/**
 * Makes a sink that appends each record to a file at once, so that a killed process loses none. The
 * file and its folder are made at the first record. One process at a time may write to a path.
 *
 * A record is never split between files, so one that is larger than `maxBytes` gets a file to
 * itself. On a full disk, the part of a record that was written is taken back.
 *
 * @example
 * ```ts no-eval
 * import fs from "node:fs";
 * import { createLogger } from "@scope/kit/log";
 * import { fileSink, jsonHandler } from "@scope/kit/handlers";
 *
 * const sink = fileSink("logs/app.log", { fs, maxBytes: 10_000_000, keep: 5 });
 * await using log = createLogger({ handler: jsonHandler(sink) });
 * ```
 *
 * @throws {TypeError} If options are wrong.
 */
export function fileSink(path: string, options: FileSinkOptions): FileSink {
  refuse("create file sink", [
    ...typeof path === "string" && path !== ""
      ? []
      : [problem("path", ["a file's path", () => false], path)],
    ...problemsOf({ ...options, fs: options?.fs ?? null }, {
      fs: FS,
      maxBytes: integer(1),
      keep: integer(0),
    }),
  ]);
  const file = new LogFile(path, options);
  const close = () => file.close();
  return Object.assign({
    writeSync: (bytes: Uint8Array) => file.append(bytes),
    close,
    [DISPOSE]: close,
  }, {
    [RELEASE]: close,
  });
}

class LogFile {
  readonly #path: string;
  readonly #fs: FileSystem;
  readonly #maxBytes: number;
  readonly #keep: number;
  #fd: number | undefined;
  #size = 0;
  /** The size that the open file may reach. It moves on if rotating fails. */
  #limit: number;
  /** Whether the file ends in the middle of a line, as a crash can leave it. */
  #torn = false;

  constructor(path: string, { fs, maxBytes = Infinity, keep = 5 }: FileSinkOptions) {
    this.#path = path;
    this.#fs = fs;
    this.#limit = this.#maxBytes = maxBytes;
    this.#keep = keep;
  }

  append(record: Uint8Array): number {
    this.#open();
    if (this.#size > 0 && this.#size + Number(this.#torn) + record.length > this.#limit) {
      this.#rotate();
    }
    const fd = this.#open();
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
    return record.length;
  }

  close(): void {
    const fd = this.#fd;
    this.#fd = undefined;
    if (fd !== undefined) this.#fs.closeSync(fd);
  }

  #open(): number {
    if (this.#fd !== undefined) return this.#fd;
    const fs = this.#fs;
    const folder = this.#path.slice(
      0,
      Math.max(this.#path.lastIndexOf("/"), this.#path.lastIndexOf("\\")) + 1,
    );
    if (folder !== "" && !fs.existsSync(folder)) fs.mkdirSync(folder, { recursive: true });
    const fd = this.#fd = fs.openSync(this.#path, "a+");
    this.#size = fs.fstatSync(fd).size;
    const last = Uint8Array.of(0x0a);
    if (this.#size > 0) fs.readSync(fd, last, 0, 1, this.#size - 1);
    this.#torn = last[0] !== 0x0a;
    return fd;
  }

  /**
   * Removes the part of a record that was written. Deno's `writeSync` fails without saying how
   * much.
   */
  #takeBack(fd: number, length: number): void {
    try {
      const extra = this.#fs.fstatSync(fd).size - this.#size;
      if (extra > 0 && extra <= length) this.#fs.ftruncateSync(fd, this.#size);
    } catch {
      // Opening the file again finds the unfinished line.
    }
    this.close();
  }

  #rotate(): void {
    const [fs, path] = [this.#fs, this.#path];
    this.close();
    try {
      // Only up to the first gap, so that a rotation that was cut short costs no file.
      let free = 1;
      while (free < this.#keep && fs.existsSync(`${path}.${free}`)) free++;
      for (; free > 1; free--) fs.renameSync(`${path}.${free - 1}`, `${path}.${free}`);
      if (this.#keep === 0) fs.unlinkSync(path);
      else fs.renameSync(path, `${path}.1`);
      this.#limit = this.#maxBytes;
    } catch (error) {
      if (peek(error, "code") === "ENOENT") return; // someone has moved the file already
      // A file that is too large is better than a lost record.
      this.#limit = this.#size + this.#maxBytes;
      currentRoute().report(error);
    }
  }
}
