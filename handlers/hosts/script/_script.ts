// One run of a script, and the ways in which it ends.
import { chain } from "../../../errors/chain/chain.ts";
import { within } from "../../../errors/internal.ts";
import { KitError } from "../../../errors/kit_error.ts";
import { intercept } from "../../../internal/globals/patch.ts";
import { check, integer } from "../../../internal/options.ts";
import { isBrokenPipe, pause } from "../../../internal/streams.ts";
import { log } from "../../../log/log.ts";
import type { Host, StandardStream } from "../process/_host.ts";
import {
  EXIT_CODES,
  flushWhenIdle,
  Hooks,
  lastFlush,
  pendingSignals,
  StopSignals,
  tellWhatIsLeft,
} from "../process/_life.ts";
import { asFailure, isCausedBy, isCtrlC, isInvalidInput } from "./_failures.ts";
import { terminal } from "./_screen.ts";
import { ScriptLog } from "./_script_log.ts";
import type { ScriptContext, ScriptOptions } from "./options.ts";

/** What a shell reports for a tool that has written to a closed pipe. */
const CLOSED_PIPE = 128 + 13;

/** How long a user who has asked the script to stop is kept waiting without a word. */
const PATIENCE_MS = 500;

/** Whether a promise settles within some time. */
function settlesIn(ms: number, promise: Promise<void> | undefined): Promise<boolean> {
  return within({ timeout: ms || 1 }, () => promise).then(() => true, () => false);
}

export class Script {
  readonly #host: Host;
  readonly #options: ScriptOptions;
  readonly #output: ScriptLog;
  /** It carries the script's data, and its reader may be slow or may leave. */
  readonly #stdout: StandardStream;
  readonly #hooks: Hooks;
  readonly #signals: StopSignals;
  readonly #controller = new AbortController();
  /** A runtime may announce one failure in several ways. */
  readonly #failures = new Set<unknown>();
  /** Whether the work has read `signal`. If not, it cannot be cleaning up, and is not waited for. */
  #hasSignal = false;
  /** The work, until it has ended. It never rejects. */
  #running: Promise<void> | undefined;
  /** The way to an early exit, once it has begun. */
  #stopping: Promise<void> | undefined;

  constructor(host: Host, options: ScriptOptions) {
    this.#host = host;
    this.#options = options;
    const stdout = this.#stdout = host.stream("stdout");
    const { screen, count } = this.#output = new ScriptLog(host, stdout, options);
    const hooks = this.#hooks = new Hooks();
    const signals = this.#signals = new StopSignals(
      host,
      (signal) => this.#stop(EXIT_CODES[signal], signal),
      (signal) => this.#exitNow(EXIT_CODES[signal]),
    );
    hooks.add(() => signals.listen(false));
    screen.onAnimated = async () => {
      if (!screen.isAnimated) await pendingSignals(this.#host)(); // one would be lost with its listener
      this.#listenIfNeeded();
    };
    this.#listenIfNeeded();

    // The questions of Deno and Bun block the program. With a listener, Ctrl-C would leave one open,
    // and its answer would still be acted on.
    // deno-lint-ignore kit/web-standard-only -- these web-standard functions belong to no other object
    hooks.add(intercept(globalThis, ["alert", "confirm", "prompt"], (ask) => {
      signals.listen(false);
      try {
        return screen.aside(ask, true);
      } finally {
        this.#listenIfNeeded();
      }
    }));
    // A reader such as `grep` prints on the same terminal whenever it likes, and so over the bars.
    if (terminal.screen && !stdout.isTTY) {
      this.#atFirstData(() => stdout.isPipe() && screen.end());
    }

    hooks.add(host.onCrash((thrown) => this.#fail(thrown)));
    // `console.log` tells nobody else of a failure, so a script would go on printing to a closed pipe.
    hooks.add(stdout.onError((error) => {
      if (isBrokenPipe(error)) this.#stop(CLOSED_PIPE);
      else if (!this.#stopping) this.#fail(error);
    }));
    hooks.add(host.onExit(() => {
      screen.end();
      tellWhatIsLeft("the process is ending");
    }));
    hooks.add(host.onIdle(() => {
      if (this.#running) {
        this.#running = undefined;
        this.#fail(new KitError("the script waits for a promise that nothing is left to settle"));
      } else if (count.hasNews()) flushWhenIdle(log);
      else return false;
      return true;
    }));
  }

  /** Calls `hear` just before the script first prints. */
  #atFirstData(hear: () => void): void {
    let isFirst = true;
    const undo = this.#hooks.add(this.#stdout.aroundWrites((write) => {
      undo();
      if (isFirst) hear();
      isFirst = false; // a program may have kept the patch, as in `const { log } = console`
      return write();
    }));
  }

  async run(work: (context: ScriptContext) => unknown): Promise<void> {
    const takeSignal = () => {
      this.#hasSignal = true;
      this.#listenIfNeeded();
      return this.#controller.signal;
    };
    const start = async () => {
      if (this.#output.mistake) throw this.#output.mistake;
      await work({
        log,
        get signal() {
          return takeSignal();
        },
      });
    };
    await (this.#running = start().catch((thrown) => this.#fail(thrown)));
    this.#running = undefined;
    this.#output.screen.end();
    if (this.#signals.isListening) await pendingSignals(this.#host)();
    if (!this.#stopping && this.#output.count.hasNews()) await log.flush();
    await this.#stopping;
  }

  /**
   * A signal that has a listener cannot interrupt synchronous work, such as an endless loop. So the
   * listeners are there only while something needs them: work to tell, handlers to flush, or bars to
   * remove. The first process of a container needs them too, or it would ignore the signal.
   */
  #listenIfNeeded(): void {
    const { also, handler } = this.#options;
    if (this.#hooks.isRemoved) return;
    this.#signals.listen(
      this.#hasSignal || also !== undefined || handler !== undefined || this.#host.pid === 1 ||
        this.#output.screen.isAnimated || this.#controller.signal.aborted,
    );
  }

  #fail(thrown: unknown): void {
    const { signal } = this.#controller;
    if (this.#failures.has(thrown) || isCausedBy(signal, thrown)) return;
    this.#failures.add(thrown);
    if (chain(thrown).some(isCtrlC)) return this.#stop(EXIT_CODES.SIGINT, "SIGINT");
    // A broken pipe's error does not say which pipe, and one about a socket must be shown.
    if (chain(thrown).some(isBrokenPipe) && this.#stdout.hasReaderLeft()) {
      return this.#stop(CLOSED_PIPE);
    }
    this.#output.screen.end();
    this.#output.fail(asFailure(thrown));
    if (!signal.aborted) this.#stop(this.#codeFor(thrown));
  }

  #codeFor(thrown: unknown): number {
    try {
      const chosen = this.#options.exitCode?.(thrown);
      if (chosen === undefined) return isInvalidInput(thrown) ? 2 : 1;
      check("choose the exit code", "the result of exitCode", integer(0, 255), chosen);
      return chosen;
    } catch (failure) {
      this.#output.fail(asFailure(failure));
      return 1;
    }
  }

  /** Aborts the signal, and begins the way to an exit. The first cause decides the code. */
  #stop(code: number, interrupt?: string): void {
    if (this.#controller.signal.aborted) return;
    // The work runs on for a while, and may get as far as an exit with 0.
    this.#hooks.add(this.#host.keepExitCode(code));
    const reason = interrupt ? `the script got ${interrupt}` : "the script is stopping";
    this.#controller.abort(new DOMException(reason, "AbortError"));
    this.#output.screen.end();
    this.#stopping = this.#exit(code, interrupt);
  }

  async #exit(code: number, interrupt: string | undefined): Promise<void> {
    const { flushTimeout = 3000 } = this.#options;
    if (this.#hasSignal) await this.#waitForWork(interrupt);
    await lastFlush(log, flushTimeout, () => this.#output.count.hasNews());
    // After a failure, a slow reader still gets all the data. After a signal, nobody wants to wait.
    if (interrupt) await settlesIn(PATIENCE_MS, this.#stdout.drain());
    else await this.#stdout.drain();
    this.#exitNow(code);
  }

  /**
   * A shell goes on with its loop unless the program has died of the Ctrl-C, and reports 130 either
   * way. So in a terminal the signal is raised again, after the program's own listeners for the exit.
   */
  #exitNow(code: number): void {
    const host = this.#host;
    if (code === EXIT_CODES.SIGINT && this.#output.screen.stream.isTTY) {
      host.afterExitListeners(() => {
        this.#signals.listen(false);
        if (host.raise("SIGINT")) pause(100); // Deno acts on a signal in another thread
      });
    }
    host.exit(code);
  }

  async #waitForWork(interrupt: string | undefined): Promise<void> {
    const { stopTimeout = 3000 } = this.#options;
    const hint = interrupt === "SIGINT"
      ? setTimeout(() => log.info("stopping; press Ctrl-C again to quit at once"), PATIENCE_MS)
      : undefined;
    const hasStopped = await settlesIn(stopTimeout, this.#running);
    clearTimeout(hint);
    if (!hasStopped) log.warn(`the work did not stop within ${stopTimeout} ms, and was cut short`);
  }
}
