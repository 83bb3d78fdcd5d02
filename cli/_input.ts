// One file, or standard input, read in chunks so that memory stays flat.
import fs from "node:fs";
import type { LinePrinter } from "../handlers/internal.ts";
import { pause } from "../internal/streams.ts";
import { peek } from "../internal/values/peek.ts";
import { Unpacker } from "./_gzip.ts";

const buffer = new Uint8Array(64 * 1024);

const REASONS: Record<string, string> = {
  ENOENT: "there is no such file",
  EACCES: "permission is denied",
  EISDIR: "it is a folder",
};

/** A file's name, for a message. */
function nameOf(path: string): string {
  return path === "-" ? "standard input" : JSON.stringify(path);
}

/** A failure of one file, after which the others can still be read. */
export class Unreadable extends Error {
  constructor(path: string, reason: string) {
    super(`cannot read ${nameOf(path)}: ${reason}`);
  }
}

export class Input {
  readonly #path: string;
  readonly #printer: LinePrinter;
  #fd: number;
  #position = 0;
  #unpacker = this.#newUnpacker();
  /** What printing has thrown, as for a closed pipe. zlib's events must not throw it. */
  #failure: { error: unknown } | undefined;

  /** @param path `-` for standard input. */
  constructor(path: string, printer: LinePrinter) {
    this.#path = path;
    this.#printer = printer;
    this.#fd = path === "-" ? 0 : this.#explained(() => fs.openSync(path, "r"));
  }

  /** Prints all that is there now, but for a last line that may still grow. */
  async drain(): Promise<void> {
    for (let count; (count = this.#explained(() => this.#read())) > 0;) {
      this.#position += count;
      await this.#unpacker.write(buffer.subarray(0, count));
      if (this.#failure) throw this.#failure.error;
      if (this.#unpacker.problem) this.#endPrinting();
    }
  }

  /** Prints the rest, and closes the file. */
  async finish(): Promise<void> {
    await this.#close();
    this.#endPrinting();
  }

  #endPrinting(): void {
    this.#printer.end();
    const { problem } = this.#unpacker;
    if (problem) throw new Unreadable(this.#path, problem);
  }

  async #close(): Promise<void> {
    await this.drain();
    this.#unpacker.end();
    if (this.#fd > 0) fs.closeSync(this.#fd);
  }

  /** Prints what is new, also if the file has been rotated or emptied since. */
  async follow(): Promise<void> {
    const open = fs.fstatSync(this.#fd);
    const now = fs.statSync(this.#path, { throwIfNoEntry: false });
    const isSame = !open.isFile() || !now || now.ino === open.ino && now.size >= this.#position;
    for (const fd of isSame ? [] : this.#filesAfter(open.ino)) {
      await this.#close();
      this.#printer.endFile();
      [this.#fd, this.#position, this.#unpacker] = [fd, 0, this.#newUnpacker()];
    }
    await this.drain();
  }

  #newUnpacker(): Unpacker {
    return new Unpacker((bytes) => {
      try {
        if (!this.#failure) this.#printer.write(bytes);
      } catch (error) {
        this.#failure = { error };
      }
    });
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

  #read(): number {
    for (;;) {
      try {
        return fs.readSync(this.#fd, buffer, 0, buffer.length, null);
      } catch (error) {
        if (peek(error, "code") === "EOF") return 0; // how Windows ends a pipe
        if (peek(error, "code") !== "EAGAIN" && peek(error, "name") !== "WouldBlock") throw error;
        pause(10);
      }
    }
  }

  #explained<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      const reason = REASONS[`${peek(error, "code")}`] ?? peek(error, "message");
      throw new Unreadable(this.#path, `${reason}`);
    }
  }
}
