import { KitError } from "../errors/kit_error.ts";
import { join } from "../errors/many/join.ts";
import type { KitErrorOptions } from "../errors/options.ts";
import { announce } from "../internal/globals/registry.ts";
import { check, FUNCTION, problem, refuse, STRING } from "../internal/options.ts";
import { asLogging, type Reporter } from "../internal/record/reporter.ts";
import { steadyNow } from "../internal/time.ts";
import { merge, readLooseCall, toFields } from "./_arguments.ts";
import { LoggerBase } from "./_dispose.ts";
import { joinNames, newOrigin, type Origin } from "./_family.ts";
import { bind, inScope } from "./_fields.ts";
import { LevelControl, levelOfCall, THRESHOLDS } from "./_levels.ts";
import { isWanted, write } from "./_write.ts";
import type {
  ConditionalLogger,
  Fields,
  Level,
  Logger,
  LogMethod,
  Middleware,
  Threshold,
} from "./types.ts";

/** What a false condition gives. There is only one, so that such a call allocates nothing. */
const NOTHING: ConditionalLogger = /* @__PURE__ */ (() => {
  const methods = [...THRESHOLDS.slice(0, -1), "log"].map((name) => [name, () => {}]);
  return Object.freeze(Object.fromEntries([...methods, ["with", () => NOTHING]]));
})();

export class KitLogger extends LoggerBase implements Logger {
  readonly #origin: Origin;
  readonly #levels: LevelControl;

  constructor(origin: Origin) {
    super();
    this.#origin = origin;
    this.#levels = origin.levels;
  }

  // Eight functions with literal ranks rather than one factory: each is inlined where it is called,
  // so a disabled call is a comparison.
  readonly trace: LogMethod = (message: unknown, fields?: unknown, ...more: unknown[]) => {
    if (this.#levels.gate <= 0) write(this.#origin, "trace", message, fields, ...more);
  };
  readonly debug: LogMethod = (message: unknown, fields?: unknown, ...more: unknown[]) => {
    if (this.#levels.gate <= 1) write(this.#origin, "debug", message, fields, ...more);
  };
  readonly verbose: LogMethod = (message: unknown, fields?: unknown, ...more: unknown[]) => {
    if (this.#levels.gate <= 2) write(this.#origin, "verbose", message, fields, ...more);
  };
  readonly info: LogMethod = (message: unknown, fields?: unknown, ...more: unknown[]) => {
    if (this.#levels.gate <= 3) write(this.#origin, "info", message, fields, ...more);
  };
  readonly warn: LogMethod = (message: unknown, fields?: unknown, ...more: unknown[]) => {
    if (this.#levels.gate <= 4) write(this.#origin, "warn", message, fields, ...more);
  };
  readonly error: LogMethod = (message: unknown, fields?: unknown, ...more: unknown[]) => {
    if (this.#levels.gate <= 5) write(this.#origin, "error", message, fields, ...more);
  };
  readonly critical: LogMethod = (message: unknown, fields?: unknown, ...more: unknown[]) => {
    if (this.#levels.gate <= 6) write(this.#origin, "critical", message, fields, ...more);
  };
  readonly fatal: LogMethod = (message: unknown, fields?: unknown, ...more: unknown[]) => {
    if (this.#levels.gate <= 7) write(this.#origin, "fatal", message, fields, ...more);
    this.#afterFatal();
  };
  readonly log: Logger["log"] = (
    first: unknown,
    message?: unknown,
    fields?: unknown,
    ...more: unknown[]
  ) => {
    let level = first as Threshold;
    if (!THRESHOLDS.includes(level)) {
      const { report } = this.#origin.family.reporter;
      [level, message, fields, ...more] = readLooseCall([first, message, fields, ...more], report);
    }
    if (this.#allows(level)) write(this.#origin, level, message, fields, ...more);
    if (level === "fatal") this.#afterFatal();
  };

  /** Whether the program ends must not depend on the level, or on the record being written. */
  #afterFatal(): void {
    const { onFatal, reporter: { report } } = this.#origin.family;
    this.flush().then(() => onFatal?.()).catch(report);
  }

  #allows(level: Threshold): level is Level {
    return level !== "silent" && THRESHOLDS.indexOf(level) >= this.#levels.gate;
  }

  fail(message: string, options?: KitErrorOptions & { level?: Threshold }): KitError {
    const { family } = this.#origin;
    const error = new KitError(message, { hideFrame: this.fail, ...inScope(family, options) });
    const level = levelOfCall(options?.level ?? "error", "error", family.reporter.report);
    if (this.#allows(level)) write(this.#origin, level, error, undefined);
    if (level === "fatal") this.#afterFatal();
    return error;
  }

  panic(message: string, options?: KitErrorOptions): never {
    const { family } = this.#origin;
    const error = new KitError(message, { hideFrame: this.panic, ...inScope(family, options) });
    if (this.#levels.gate <= 6) write(this.#origin, "critical", error, undefined);
    throw error;
  }

  if(condition: unknown): ConditionalLogger {
    return condition ? this : NOTHING;
  }

  ifError(error: unknown): ConditionalLogger {
    return error === null || error === undefined ? NOTHING : this.with({ error });
  }

  // Plain loops, because an engine leaves out the array of arguments only if it is not passed on.
  ifAnyError(...errors: unknown[]): ConditionalLogger {
    for (let i = 0; i < errors.length; i++) {
      if (errors[i] !== null && errors[i] !== undefined) return this.ifError(join(...errors));
    }
    return NOTHING;
  }

  ifAllErrors(...errors: unknown[]): ConditionalLogger {
    for (let i = 0; i < errors.length; i++) {
      if (errors[i] === null || errors[i] === undefined) return NOTHING;
    }
    return this.ifError(join(...errors));
  }

  use(middleware: Middleware): () => void {
    check("use middleware", "it", FUNCTION, middleware);
    const origin = this.#origin;
    const entry: Middleware = (record) => middleware(record); // the same one may be added twice
    const set = (all: Middleware[]) => this.#share("middleware", origin.middleware = all);
    origin.family.hasMiddleware = true;
    set([...origin.middleware ?? [], entry]);
    return () => set(origin.middleware!.filter((other) => other !== entry));
  }

  suspend(): void {
    this.#levels.suspend(true);
  }

  resume(): void {
    this.#levels.suspend(false);
  }

  get written(): number {
    return this.#origin.family.written;
  }

  get name(): string {
    return joinNames(this.#origin.family.prefix, this.#origin.name);
  }

  get level(): Threshold {
    return THRESHOLDS[this.#levels.rank];
  }

  with(fields: object): Logger {
    const { family, name, bound, groups } = this.#origin;
    return this.#child(name, bind(fields, family.rules, bound, groups), groups);
  }

  named(part: string): Logger {
    if (typeof part !== "string") refuse("name a logger", [problem("name", STRING, part)]);
    const { name, bound, groups } = this.#origin;
    return this.#child(joinNames(name, part), bound, groups);
  }

  group(key: string): Logger {
    if (typeof key !== "string") refuse("make a group", [problem("key", STRING, key)]);
    const { name, bound, groups } = this.#origin;
    return this.#child(name, bound, key ? [...groups, key] : groups);
  }

  #child(name: string, bound: Origin["bound"], groups: Origin["groups"]): Logger {
    const parent = this.#origin;
    const levels = new LevelControl(name, this.#levels);
    return new KitLogger(newOrigin(parent.family, name, levels, bound, groups, parent));
  }

  scope<T>(fields: object, work: () => T): T {
    const { storage, rules } = this.#origin.family;
    return storage.run(merge(toFields(storage.getStore(), rules), toFields(fields, rules)), work);
  }

  /** For `clientFetch`, which cannot import this class: the bound fields, and the running scope's. */
  get ambientFields(): Fields {
    const { bound, family } = this.#origin;
    return merge(bound, toFields(family.storage.getStore(), family.rules));
  }

  /** For the kit's own free functions. Undefined for a logger from elsewhere. */
  static originOf(logger: Logger): Origin | undefined {
    return #origin in logger ? logger.#origin : undefined;
  }

  enabled(level: Level): boolean {
    return this.#allows(level) && isWanted(this.#origin, level);
  }

  setLevel(level: Threshold): void {
    this.#levels.set(level);
    this.#share("level", level);
  }

  setLevels(spec: string): void {
    this.#levels.setAll(spec, this.#origin.family.prefix);
    this.#share("levels", spec);
  }

  /** The default logger is one for all the copies of the kit in a process. */
  #share(setting: string, value: unknown): void {
    const { isDefault, root } = this.#origin.family;
    if (isDefault && root === this) announce(setting, value);
  }

  flush(): Promise<void> {
    return this.#origin.family.closed ?? this.#call("flush");
  }

  close(): Promise<void> {
    const { family } = this.#origin;
    if (family.root !== this) return this.flush();
    return family.closed ??= this.#call("flush").then(() => this.#call("close"))
      .then(family.afterClose);
  }

  async #call(method: "flush" | "close"): Promise<void> {
    const { handler, reporter } = this.#origin.family;
    try {
      const call = () => asLogging(() => handler[method]?.(), reporter);
      await (method === "flush" ? flushHandled(reporter, call) : call());
    } catch (error) {
      reporter.report(error);
    }
  }
}

// A flush that also waits for the records that an `async handle` is still working on.

/** How long a flush waits for those. A promise may never settle. */
const MAX_WAIT_MS = 5000;

/** The first looks use no timer, so that a test which has stopped the timers does not hang on a mock. */
const QUICK_LOOKS = 50;

/** A program may log on, so the waiting must end. A wrapper before each of two handlers needs two. */
const MAX_ROUNDS = 3;

/**
 * Flushes a logger's handler, and again whenever an `async handle` has finished since, because that
 * may have passed its record on. It flushes first, since a `handle` may be waiting for just that.
 */
async function flushHandled({ unfinished }: Reporter, flush: () => unknown): Promise<void> {
  let open = [...unfinished];
  await flush();
  if (open.length + unfinished.size === 0) return;
  const deadline = steadyNow() + MAX_WAIT_MS;
  for (let round = 0; round < MAX_ROUNDS; round++, open = []) {
    open = [...open, ...unfinished];
    if (open.length === 0) return;
    // It polls, because on Workers a request must not await another request's promise.
    for (let i = 0; open.some((one) => unfinished.has(one)) && steadyNow() < deadline; i++) {
      await (i < QUICK_LOOKS ? undefined : new Promise((resolve) => setTimeout(resolve, 2)));
    }
    for (const one of open) unfinished.delete(one);
    await flush();
  }
}
