import { currentRoute } from "../../internal/delivery/route.ts";
import { forTerminal, ignoreErrorEvents, MAX_STALL_MS } from "../../internal/files/sinks.ts";
import { Losses } from "../sinks/_losses.ts";
import type { SyncSink } from "../sinks/sink.ts";
import type { Host, Modules } from "./_runtime.ts";

type Write = (text: string, encoding: "utf8", done: (error?: unknown) => void) => unknown;

/** How long a flush waits for a `write` that has never called back, as a test's spy never will. */
const FIRST_CALLBACK_MS = 100;

/**
 * Standard output or error. Lines go to the file descriptor, because `process.stdout` keeps in
 * memory what a slow pipe does not take, and loses it at exit. But a host that has replaced the
 * stream's `write`, as pm2 does, gets them there. A terminal gets them through its stream too, which
 * writes at once: on Windows, bytes that bypass it are not read as UTF-8.
 */
export class StandardStream implements SyncSink {
  /** Called before a line goes to a replaced `write`, which may finish later. */
  onDivert: (() => void) | undefined;
  readonly #host: Host;
  readonly #name: "stdout" | "stderr";
  readonly #fd: number;
  readonly #fs: Modules["node:fs"] | undefined;
  /** Taken at the first line, because a runtime may need milliseconds to make it. */
  #stream: { write: Write } | undefined;
  /** The last `write` that was seen, and whether lines go to it. */
  #write: Write | undefined;
  #isReplaced = false;
  #isLoop = false;
  #isWriting = false;
  #decoder: InstanceType<typeof TextDecoder> | undefined;
  readonly #losses = new Losses();
  /** The last line that it has not called back for. */
  #pending: Promise<void> | undefined;
  #callbacks = 0;

  /** @param fs Undefined for a terminal. */
  constructor(host: Host, name: "stdout" | "stderr", fs: Modules["node:fs"] | undefined) {
    this.#host = host;
    this.#name = name;
    this.#fd = name === "stdout" ? 1 : 2;
    this.#fs = fs;
  }

  /** Deno runs microtasks while it makes the stream, and that must not happen in a logging call. */
  prepare(): void {
    if (this.#host.versions?.deno) this.isReplaced();
  }

  isReplaced(): boolean {
    const stream = this.#stream ??= this.#host[this.#name] as unknown as { write: Write };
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
    const text = (this.#decoder ??= new TextDecoder()).decode(bytes);
    for (const piece of this.#host[this.#name].isTTY ? forTerminal(text) : [text]) {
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

  /** As text, because a host may call `toString()`, and with the callback third, where pm2 looks. */
  #divert(text: string): void {
    const stream = this.#stream!;
    const { report } = currentRoute();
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
