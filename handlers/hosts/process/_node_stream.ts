import { currentReporter } from "../../../internal/record/reporter.ts";
import { forTerminal, ignoreErrorEvents, MAX_STALL_MS } from "../../../internal/streams.ts";
import { Losses } from "../../sinks/_output.ts";
import {
  type AroundWrite,
  type Host,
  interceptWrites,
  isPipe,
  meetsBrokenPipe,
  type Modules,
  type NodeProcess,
  type StandardStream,
  type StreamName,
  type Undo,
} from "./_host.ts";

interface Writable {
  readonly isTTY?: boolean;
  readonly columns?: number;
  readonly rows?: number;
  readonly writableLength?: number;
  write(text: string, encoding: "utf8", done: (error?: unknown) => void): unknown;
  end(done: () => void): unknown;
  on(event: "error", listener: (error: unknown) => void): unknown;
  removeListener?(event: "error", listener: (error: unknown) => void): unknown;
}

/** How long a flush waits for a `write` that has never called back, as a test's spy never will. */
const FIRST_CALLBACK_MS = 100;

/**
 * Standard output or error. Lines go to the file descriptor, because `process.stdout` keeps in
 * memory what a slow pipe does not take, and loses it at exit. But a host that has replaced the
 * stream's `write`, as pm2 does, gets them there. A terminal gets them through its stream too, which
 * writes at once: on Windows, bytes that bypass it are not read as UTF-8.
 */
export class NodeStream implements StandardStream {
  onDivert: (() => void) | undefined;
  readonly isTTY: boolean;
  readonly #host: Host;
  readonly #node: NodeProcess;
  readonly #name: StreamName;
  readonly #fd: number;
  /** Undefined for a terminal. */
  readonly #fs: Modules["node:fs"] | undefined;
  #writable: Writable | undefined;
  /** The last `write` that was seen, and whether lines go to it. */
  #write: Writable["write"] | undefined;
  #isReplaced = false;
  /** Whether that one sends what it is given to the log. */
  #isLoop = false;
  #isWriting = false;
  readonly #losses = new Losses();
  /** The last line that it has not called back for. */
  #pending: Promise<void> | undefined;
  #callbacks = 0;

  constructor(host: Host, name: StreamName) {
    [this.#host, this.#node, this.#name] = [host, host.node!, name];
    this.#fd = name === "stdout" ? 1 : 2;
    // The first test spares loading `node:tty`, which takes milliseconds.
    this.isTTY = !this.#isFileOrPipe() &&
      (host.builtIn("node:tty")?.isatty(this.#fd) ?? this.#stream.isTTY === true);
    this.#fs = this.isTTY ? undefined : host.builtIn("node:fs");
    // Deno runs microtasks while it makes the stream, and that must not happen in a logging call.
    if (this.#node.versions?.deno) this.isReplaced();
  }

  /** Taken only when it is needed, because a runtime may need milliseconds to make it. */
  get #stream(): Writable {
    return this.#writable ??= this.#node[this.#name] as unknown as Writable;
  }

  size(): Writable {
    return this.#stream;
  }

  isPipe(): boolean {
    return isPipe(this.#fs, this.#name);
  }

  isReplaced(): boolean {
    const stream = this.#stream;
    const { write } = stream;
    if (write === this.#write) return this.#isReplaced;
    this.#write = write;
    this.#callbacks = 0;
    this.#isLoop = false;
    const inherited = Object.getPrototypeOf(stream)?.write;
    // Bun's own `write` is on the stream itself, and is known only by its name.
    return this.#isReplaced = inherited !== undefined && write !== inherited &&
      write.name !== "writeFast";
  }

  writeSync(bytes: Uint8Array): number {
    // A `write` that sends the program's output to the log must not be sent the log.
    if (this.#isWriting && this.#isReplaced) [this.#isReplaced, this.#isLoop] = [false, true];
    if (!this.isReplaced() && this.#fs) return this.#fs.writeSync(this.#fd, bytes);
    const text = new TextDecoder().decode(bytes);
    for (const piece of this.isTTY ? forTerminal(text) : [text]) {
      this.#divert(piece);
    }
    return bytes.length;
  }

  /** Waits for a replaced `write`, for as long as it shows progress. */
  async settle(): Promise<void> {
    const pending = this.#pending;
    while (pending) {
      const before = this.#callbacks;
      const isDone = await new Promise((resolve) => {
        const timer = setTimeout(resolve, this.#callbacks ? MAX_STALL_MS : FIRST_CALLBACK_MS);
        pending.then(() => (clearTimeout(timer), resolve(true)));
      });
      if (isDone || before === this.#callbacks) break;
    }
    if (this.#pending === pending) this.#pending = undefined;
  }

  aroundWrites(around: AroundWrite): Undo {
    return interceptWrites(this.#name, [this.#stream], around);
  }

  onError(listener: (error: unknown) => void): Undo {
    this.#stream.on("error", listener);
    return () => void this.#stream.removeListener?.("error", listener);
  }

  drain(): Promise<void> {
    const stream = this.#stream;
    return new Promise((resolve) => {
      const done = () => resolve();
      stream.on("error", done);
      // Bun does not count what waits, and calls back for a write before it is made.
      if (this.#node.versions?.bun) stream.end(done);
      else if (stream.writableLength) stream.write("", "utf8", done);
      else done();
    });
  }

  hasReaderLeft(): boolean {
    return this.isPipe() && meetsBrokenPipe((bytes) => this.#fs!.writeSync(this.#fd, bytes));
  }

  #isFileOrPipe(): boolean {
    try {
      const stats = this.#host.builtIn("node:fs")!.fstatSync(this.#fd);
      return stats.isFile() || stats.isFIFO() || stats.isSocket();
    } catch {
      return false;
    }
  }

  /** As text, because a host may call `toString()`, and with the callback third, where pm2 looks. */
  #divert(text: string): void {
    const stream = this.#stream;
    const { report } = currentReporter();
    if (this.#isReplaced) this.onDivert?.();
    const { write } = this.#isLoop ? Object.getPrototypeOf(stream) as typeof stream : stream;
    ignoreErrorEvents(stream); // the callback gets the failure too
    let done: () => void;
    const pending = new Promise<void>((resolve) => done = resolve);
    this.#isWriting = true;
    try {
      write.call(stream, text, "utf8", (error) => {
        this.#callbacks++;
        if (!error) this.#losses.end();
        else if (this.#losses.add(error, report)) report(error);
        done();
      });
      this.#pending = pending;
    } finally {
      this.#isWriting = false;
    }
  }
}
