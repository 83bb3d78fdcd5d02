// Gzip and plain text, which take turns after `cat app.log*`. zlib's own `Gunzip` fails at plain text
// and loses what came just before, so each member's frame (RFC 1952) is read here.
import { Buffer } from "node:buffer";
import { GZIP, otherPacking } from "../handlers/internal.ts";
import zlib from "node:zlib";

const TRAILER_BYTES = 8;

export class Unpacker {
  /** Why the rest of the input could not be read. All before it has been passed on. */
  problem: string | undefined;
  readonly #take: (bytes: Uint8Array) => void;
  #rest = Buffer.alloc(0);
  #state: "start" | "text" | "header" | "data" | "trailer" | "padding" = "start";
  #isLineStart = true;
  #member: zlib.InflateRaw | undefined;
  #checksum = 0;

  constructor(take: (bytes: Uint8Array) => void) {
    this.#take = take;
  }

  get isPacked(): boolean {
    return this.#state !== "text";
  }

  async write(bytes: Uint8Array): Promise<void> {
    this.#rest = Buffer.concat([this.#rest, bytes]);
    while (this.#rest.length > 0 && !this.problem && await this.#step());
  }

  end(): void {
    this.#member?.destroy();
    if (/header|data|trailer/.test(this.#state)) this.problem ??= "its gzip data is cut short";
    else if (!this.problem) this.#take(this.#rest);
  }

  /** Reads what it can in one state. False if it needs more bytes. */
  async #step(): Promise<boolean> {
    const rest = this.#rest;
    switch (this.#state) {
      case "start":
        this.problem = otherPacking(rest);
        return this.#go("text", 0);
      case "text": {
        const end = this.#startOfGzip();
        this.#take(rest.subarray(0, end));
        if (end > 0) this.#isLineStart = rest[end - 1] === 0x0a;
        const isGzip = rest.length - end >= GZIP.length;
        return this.#go(isGzip ? "header" : "text", end) && isGzip;
      }
      case "header": {
        const length = headerLength(rest);
        if (length > rest.length) return false;
        this.#checksum = 0;
        this.#member = zlib.createInflateRaw().on("data", (bytes) => {
          this.#checksum = zlib.crc32(bytes, this.#checksum);
          this.#take(bytes);
        });
        return this.#go("data", length);
      }
      case "data": {
        const used = await this.#inflate(rest);
        return this.#go(used < rest.length ? "trailer" : "data", used);
      }
      case "trailer":
        if (rest.length < TRAILER_BYTES) return false;
        if (rest.readUInt32LE() !== this.#checksum) this.problem = "its gzip data is damaged";
        this.#isLineStart = true;
        return this.#go("padding", TRAILER_BYTES);
      case "padding": // some tools fill a file's last block with zeros
        return rest[0] === 0 ? this.#go("padding", 1) : this.#go("text", 0);
    }
  }

  #go(state: "text" | "header" | "data" | "trailer" | "padding", used: number): true {
    [this.#state, this.#rest] = [state, this.#rest.subarray(used)];
    return true;
  }

  /** Where gzip starts in the place of a line, or may once more bytes have come. */
  #startOfGzip(): number {
    const rest = this.#rest;
    for (let at = rest.indexOf(0x1f); at >= 0; at = rest.indexOf(0x1f, at + 1)) {
      const isLineStart = at === 0 ? this.#isLineStart : rest[at - 1] === 0x0a;
      if (isLineStart && GZIP.startsWith(rest.toString("latin1", at, at + GZIP.length))) return at;
    }
    return rest.length;
  }

  /** Says how many of the bytes belong to the member. */
  async #inflate(bytes: Uint8Array): Promise<number> {
    const member = this.#member!;
    const before = member.bytesWritten;
    const failure = await new Promise((done) =>
      member.removeAllListeners("error").on("error", done).write(bytes, done)
    );
    if (failure) this.problem = "its gzip data is damaged";
    while (member.read() !== null); // each piece goes to the listener for `data`
    return member.bytesWritten - before;
  }
}

/** Infinite if the header has not all come. */
function headerLength(bytes: Buffer): number {
  const [EXTRA, NAME, COMMENT, CHECKSUM] = [4, 8, 16, 2];
  if (bytes.length < 12) return Infinity;
  const flags = bytes[3];
  let length = flags & EXTRA ? 12 + bytes.readUInt16LE(10) : 10;
  for (const text of [NAME, COMMENT]) {
    if (flags & text) length = bytes.indexOf(0, length) + 1 || Infinity;
  }
  return length + (flags & CHECKSUM);
}
