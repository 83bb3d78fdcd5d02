// One file, or standard input, read a chunk at a time so that memory stays flat.
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { RenameOptions } from "../handlers/formats/options.ts";
import { type Entry, type LogReader, logReader } from "../handlers/internal.ts";
import { pause } from "../internal/streams.ts";
import { messageOf, peek } from "../internal/values/peek.ts";
import { Unpacker } from "./_gzip.ts";

const buffer = new Uint8Array(64 * 1024);
/** Gzip can grow a thousand times, and a chunk's entries wait until it is their turn. */
const PACKED_BYTES = 4 * 1024;

const REASONS: Record<string, string> = {
  ENOENT: "there is no such file",
  EACCES: "permission is denied",
  EISDIR: "it is a folder",
  ENOTDIR: "it is not a folder",
};

/** Says what went wrong with a file. */
export function cannotRead(path: string, error: unknown): string {
  const name = path === "-" ? "standard input" : JSON.stringify(path);
  return `cannot read ${name}: ${REASONS[`${peek(error, "code")}`] ?? messageOf(error)}`;
}

export interface InputOptions extends RenameOptions {
  /** Whether the file is expected to grow, and to be rotated. */
  follow?: boolean;
  /** What `copyOfPipe` has made of the path, which is read in its place. */
  copy?: number;
}

export class Input {
  /** Why the rest of the file could not be read. The other files still can. */
  problem: string | undefined;
  isEnded = false;
  readonly #path: string;
  readonly #options: InputOptions;
  readonly #reader: LogReader;
  #entries: Entry[] = [];
  #fd: number | undefined;
  /** The files that took this one's place, which are read when it has no more. */
  #next: number[] = [];
  #position = 0;
  #unpacker = this.#newUnpacker();

  /** @param path `-` for standard input. */
  constructor(path: string, options: InputOptions) {
    this.#path = path;
    this.#options = options;
    this.#reader = logReader(options, (entry) => this.#entries.push(entry));
  }

  get path(): string {
    return this.#path;
  }

  /** The entries of the next chunk, which may be none. Undefined if there is no more for now. */
  async read(): Promise<Entry[] | undefined> {
    if (this.isEnded) return undefined;
    try {
      if (!await this.#step()) return undefined;
    } catch (error) {
      this.#end(error);
    }
    return this.#entries.splice(0);
  }

  async #step(): Promise<boolean> {
    const { copy, follow } = this.#options;
    const fd = this.#fd ??= copy ?? open(this.#path);
    const size = this.#position === 0 || this.#unpacker.isPacked ? PACKED_BYTES : buffer.length;
    const count = readChunk(fd, size, copy === undefined ? null : this.#position);
    if (count > 0) {
      this.#position += count;
      await this.#unpacker.write(buffer.subarray(0, count));
    } else if (follow && this.#next.length === 0) {
      // The open file is read once more after this, for what was written just before it moved.
      this.#next = this.#successors(fd);
      return this.#next.length > 0;
    } else this.#unpacker.end();

    const { problem } = this.#unpacker;
    if (problem || count === 0 && !follow) this.#end(problem);
    else if (count === 0) {
      fs.closeSync(fd);
      this.#reader.endFile();
      [this.#fd, this.#position, this.#unpacker] = [this.#next.shift(), 0, this.#newUnpacker()];
    }
    return true;
  }

  #end(failure: unknown): void {
    this.isEnded = true;
    if (failure !== undefined) this.problem = cannotRead(this.#path, failure);
    if (this.#fd && this.#fd !== this.#options.copy) fs.closeSync(this.#fd);
    this.#reader.end();
  }

  #newUnpacker(): Unpacker {
    return new Unpacker((bytes) => this.#reader.write(bytes));
  }

  /** The files to go on with, if the open one has been rotated or emptied. */
  #successors(fd: number): number[] {
    const open = fs.fstatSync(fd);
    const now = fs.statSync(this.#path, { throwIfNoEntry: false });
    const isSame = !open.isFile() || !now || now.ino === open.ino && now.size >= this.#position;
    return isSame ? [] : this.#filesAfter(open.ino);
  }

  /**
   * Opens the files that came after the open one, oldest first. If that is `path.3` by now, `path.2`
   * and `path.1` have been filled since the last look. Nothing, if they are moving at this moment.
   */
  #filesAfter(inode: number): number[] {
    const inodeOf = (path: string) => fs.statSync(path, { throwIfNoEntry: false })?.ino;
    let place = 1;
    for (let found; (found = inodeOf(`${this.#path}.${place}`)) !== inode; place++) {
      if (found === undefined) {
        place = 0; // it was moved in some other way, or emptied
        break;
      }
    }
    const paths = [this.#path];
    for (let i = 1; i < place; i++) paths.unshift(`${this.#path}.${i}`);
    const opened: number[] = [];
    try {
      for (const path of paths) opened.push(fs.openSync(path, "r"));
      const isStill = place === 0
        ? !this.#isRotating()
        : inodeOf(`${this.#path}.${place}`) === inode;
      if (isStill) return opened;
    } catch (error) {
      if (peek(error, "code") !== "ENOENT") throw error;
    }
    for (const fd of opened) fs.closeSync(fd);
    return [];
  }

  #isRotating(): boolean {
    const lock = fs.statSync(`${this.#path}.lock`, { throwIfNoEntry: false });
    return lock !== undefined && Math.abs(Date.now() - lock.mtimeMs) < 1000;
  }
}

function open(path: string): number {
  return path === "-" ? 0 : fs.openSync(path, "r");
}

function readChunk(fd: number, size: number, position: number | null): number {
  for (;;) {
    try {
      return fs.readSync(fd, buffer, 0, size, position);
    } catch (error) {
      if (peek(error, "code") === "EOF") return 0; // how Windows ends a pipe
      if (peek(error, "code") !== "EAGAIN" && peek(error, "name") !== "WouldBlock") throw error;
      pause(10);
    }
  }
}

/**
 * A pipe can be read only once, so for a report that reads its log again, this copies it to a file
 * and gives that, open. The file has no name, so nothing is left of it however the program ends.
 */
export function copyOfPipe(path: string): number | undefined {
  if (path !== "-" && !isPipe(path)) return undefined;
  try {
    const name = join(tmpdir(), `kit-logs-${crypto.randomUUID()}`);
    const copy = fs.openSync(name, "wx+", 0o600);
    fs.unlinkSync(name);
    const fd = open(path);
    for (let count; (count = readChunk(fd, buffer.length, null)) > 0;) {
      for (let at = 0; at < count;) at += fs.writeSync(copy, buffer, at, count - at);
    }
    return copy;
  } catch (error) {
    throw new Error(`cannot copy a pipe to a temporary file, so name a file: ${messageOf(error)}`);
  }
}

function isPipe(path: string): boolean {
  try {
    const found = fs.statSync(path);
    return !found.isFile() && !found.isDirectory();
  } catch {
    return false; // reading it will say what is wrong
  }
}
