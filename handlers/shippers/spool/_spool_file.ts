// One file of a spool. Its format is described in docs/shipping.md. A file is only ever appended
// to, so a process that is killed can damage nothing but its last line.
import { parseObject } from "../../../internal/http/response.ts";
import { OBJECT } from "../../../internal/options/rules.ts";
import { LEVEL } from "../../../log/internal.ts";
import type { LogRecord } from "../../../log/types.ts";
import type { FileSystem } from "../../sinks/file_options.ts";
import type { Stamp } from "../_transport.ts";

const VERSION = 1;
export const HEADER = `{"spool":${VERSION}}\n`;

export type SpooledRecord = LogRecord & { stamp: Stamp };

export function lineOf(
  { time, level, name, message, fields }: LogRecord,
  stamp: Stamp,
): Uint8Array {
  const json = JSON.stringify({ time, level, name, message, fields, stamp });
  return new TextEncoder().encode(`${json}\n`);
}

/** Undefined for a line that is torn or damaged. */
export function recordIn(line: string): SpooledRecord | undefined {
  const data = parseObject(line);
  const isRecord = data && typeof data.time === "number" && LEVEL[1](data.level) &&
    typeof data.name === "string" && typeof data.message === "string" && OBJECT[1](data.fields);
  return isRecord ? data as unknown as SpooledRecord : undefined;
}

export class SpoolFile {
  bytes = 0;
  /** How many records it has had. They are numbered from 0. */
  count = 0;
  /** How many of them are not settled. */
  unsettled = 0;
  /** How many of those are on disk alone, and the number from which they stand. */
  waiting = 0;
  firstWaiting = 0;
  readonly path: string;
  readonly #fs: FileSystem;
  #fd: number | undefined;
  #isTorn = false;

  constructor(fs: FileSystem, path: string) {
    this.#fs = fs;
    this.path = path;
  }

  /** Creates the file. Throws if there is one by its name already. */
  create(): void {
    this.#fd = this.#fs.openSync(this.path, "ax");
    this.#write(new TextEncoder().encode(HEADER));
  }

  /** Adds a record's line, and returns its number. After a failure, no other may be added. */
  append(line: Uint8Array): number {
    this.#write(line);
    this.unsettled++;
    return this.count++;
  }

  /** Notes that the records from one number to another are settled. */
  mark(from: number, to: number): void {
    this.#write(new TextEncoder().encode(`${this.#isTorn ? "\n" : ""}[${from},${to}]\n`));
  }

  /** The lines of the records that are not settled, by their numbers. */
  read(): Map<number, string> {
    const text = this.#text();
    this.#isTorn = !text.endsWith("\n");
    const [header = "", ...lines] = text.split("\n").filter((line) => line.trim() !== "");
    const version = parseObject(header)?.spool;
    if (version !== VERSION && lines.length > 0) {
      throw new Error(`its first line is not ${HEADER.trim()}, so it is left as it is`);
    }
    const records = new Map<number, string>();
    let count = 0;
    for (const line of lines) {
      if (line[0] !== "[") records.set(count++, line);
      // A mark that is torn counts for nothing, and its records are sent again.
      const [, from, to] = /^\[(\d+),(\d+)\]/.exec(line) ?? [];
      for (let n = Number(from); n <= Number(to) && n < count; n++) records.delete(n);
    }
    return records;
  }

  close(): void {
    const fd = this.#fd;
    this.#fd = undefined;
    if (fd !== undefined) this.#fs.closeSync(fd);
  }

  #text(): string {
    const fs = this.#fs;
    const fd = fs.openSync(this.path, "r");
    try {
      const bytes = new Uint8Array(fs.fstatSync(fd).size);
      let at = 0;
      for (let count = 1; count > 0 && at < bytes.length; at += count) {
        count = fs.readSync(fd, bytes, at, bytes.length - at, at);
      }
      this.bytes = at;
      return new TextDecoder().decode(bytes.subarray(0, at));
    } finally {
      fs.closeSync(fd);
    }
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
