import { problem, refuse, STRING } from "../txt/_options.ts";
import { bind, merge, toFields } from "./_fields.ts";
import { LevelControl, THRESHOLDS } from "./_levels.ts";
import { type Origin, write } from "./_write.ts";
import type { Level, Logger, LogMethod, Threshold } from "./types.ts";

// The fallback is the key that compilers use for `await using` where the engine lacks it.
const DISPOSE: typeof Symbol.asyncDispose =
  /* @__PURE__ */ (() => Symbol.asyncDispose ?? Symbol.for("Symbol.asyncDispose"))() as never;

export class KitLogger implements Logger {
  readonly #origin: Origin;
  readonly #levels: LevelControl;

  constructor(origin: Origin, levels: LevelControl) {
    this.#origin = origin;
    this.#levels = levels;
  }

  // Eight functions with literal ranks rather than one factory: each is inlined where it is called,
  // so a disabled call is a comparison.
  readonly trace: LogMethod = (message: unknown, fields?: unknown) => {
    if (this.#levels.rank <= 0) write(this.#origin, "trace", message, fields);
  };
  readonly debug: LogMethod = (message: unknown, fields?: unknown) => {
    if (this.#levels.rank <= 1) write(this.#origin, "debug", message, fields);
  };
  readonly verbose: LogMethod = (message: unknown, fields?: unknown) => {
    if (this.#levels.rank <= 2) write(this.#origin, "verbose", message, fields);
  };
  readonly info: LogMethod = (message: unknown, fields?: unknown) => {
    if (this.#levels.rank <= 3) write(this.#origin, "info", message, fields);
  };
  readonly warn: LogMethod = (message: unknown, fields?: unknown) => {
    if (this.#levels.rank <= 4) write(this.#origin, "warn", message, fields);
  };
  readonly error: LogMethod = (message: unknown, fields?: unknown) => {
    if (this.#levels.rank <= 5) write(this.#origin, "error", message, fields);
  };
  readonly critical: LogMethod = (message: unknown, fields?: unknown) => {
    if (this.#levels.rank <= 6) write(this.#origin, "critical", message, fields);
  };
  readonly fatal: LogMethod = (message: unknown, fields?: unknown) => {
    const { onFatal, report } = this.#origin.family;
    if (this.#levels.rank <= 7) write(this.#origin, "fatal", message, fields);
    // Whether the program ends must not depend on the level, or on the record being written.
    if (onFatal) this.flush().then(() => onFatal()).catch(report);
  };

  get name(): string {
    return this.#origin.name;
  }

  get level(): Threshold {
    return THRESHOLDS[this.#levels.rank];
  }

  with(fields: object): Logger {
    const { family, name, bound, groups } = this.#origin;
    return this.#child({ family, name, bound: bind(fields, family.rules, bound, groups), groups });
  }

  named(part: string): Logger {
    if (typeof part !== "string") refuse("name a logger", [problem("name", STRING, part)]);
    const { family, name, bound, groups } = this.#origin;
    return this.#child({
      family,
      name: name && part ? `${name}/${part}` : name || part,
      bound,
      groups,
    });
  }

  group(key: string): Logger {
    if (typeof key !== "string") refuse("make a group", [problem("key", STRING, key)]);
    const { family, name, bound, groups } = this.#origin;
    return this.#child({ family, name, bound, groups: key ? [...groups, key] : groups });
  }

  #child(origin: Origin): Logger {
    return new KitLogger(origin, new LevelControl(origin.name, this.#levels));
  }

  scope<T>(fields: object, work: () => T): T {
    const { storage, rules } = this.#origin.family;
    return storage.run(merge(toFields(storage.getStore(), rules), toFields(fields, rules)), work);
  }

  /** Whether a logger's scopes outlast an `await`. */
  static hasContext(logger: Logger): boolean {
    return #origin in logger && logger.#origin.family.context !== undefined;
  }

  enabled(level: Level): boolean {
    return (level as Threshold) !== "silent" && THRESHOLDS.indexOf(level) >= this.#levels.rank;
  }

  setLevel(level: Threshold): void {
    this.#levels.set(level);
  }

  setLevels(spec: string): void {
    this.#levels.setAll(spec);
  }

  flush(): Promise<void> {
    return this.#origin.family.closed ?? this.#call("flush");
  }

  close(): Promise<void> {
    if (this.#origin.family.root !== this) return this.flush();
    return this.#origin.family.closed ??= this.#call("flush").then(() => this.#call("close"));
  }

  [DISPOSE](): Promise<void> {
    return this.close();
  }

  async #call(method: "flush" | "close"): Promise<void> {
    try {
      await this.#origin.family.handler[method]?.();
    } catch (error) {
      this.#origin.family.report(error);
    }
  }
}
