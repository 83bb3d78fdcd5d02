import { parseFrame } from "../errors/_frames.ts";
import { messageOf } from "../errors/_message.ts";
import { thrown } from "../errors/values/_markers.ts";
import { isObject, problem, refuse, STRING } from "../txt/_options.ts";
import { isError } from "../txt/_types.ts";
import { bind, merge, mergeUnder, sharesKey, toFields } from "./_fields.ts";
import { isSevere, LevelControl, THRESHOLDS } from "./_levels.ts";
import { type Report, reportRejection, reportToConsole, running } from "./_report.ts";
import { type Bound, encodeLine, type Head, lineTakerOf, toRecord } from "./encoding/_line.ts";
import type { Rules } from "./encoding/_value_writer.ts";
import type { LoggerOptions, ScopeStorage } from "./options.ts";
import type { Fields, Handler, Level, Logger, LogMethod, Threshold } from "./types.ts";

/** What a logger shares with all its descendants. */
export interface Family
  extends Pick<LoggerOptions, "context" | "extract" | "source" | "now" | "onFatal"> {
  handler: Handler;
  rules: Rules;
  storage: ScopeStorage;
  report: Report;
  root: Logger | undefined;
  closed: Promise<void> | undefined;
}

/** How many logging calls may be on the stack. It ends a getter that logs its own object. */
const MAX_NESTING = 4;

// The fallback is the key that compilers use for `await using` where the engine lacks it.
const DISPOSE: typeof Symbol.asyncDispose =
  /* @__PURE__ */ (() => Symbol.asyncDispose ?? Symbol.for("Symbol.asyncDispose"))() as never;

export class KitLogger implements Logger {
  readonly #family: Family;
  readonly #levels: LevelControl;
  readonly #bound: Bound | undefined;
  readonly #groups: readonly string[];

  constructor(
    family: Family,
    levels: LevelControl,
    bound: Bound | undefined,
    groups: readonly string[],
  ) {
    this.#family = family;
    this.#levels = levels;
    this.#bound = bound;
    this.#groups = groups;
  }

  // Eight functions with literal ranks rather than one factory: each is inlined where it is called,
  // so a disabled call is a comparison.
  readonly trace: LogMethod = (message: unknown, fields?: unknown) => {
    if (this.#levels.rank <= 0) this.#log("trace", message, fields);
  };
  readonly debug: LogMethod = (message: unknown, fields?: unknown) => {
    if (this.#levels.rank <= 1) this.#log("debug", message, fields);
  };
  readonly verbose: LogMethod = (message: unknown, fields?: unknown) => {
    if (this.#levels.rank <= 2) this.#log("verbose", message, fields);
  };
  readonly info: LogMethod = (message: unknown, fields?: unknown) => {
    if (this.#levels.rank <= 3) this.#log("info", message, fields);
  };
  readonly warn: LogMethod = (message: unknown, fields?: unknown) => {
    if (this.#levels.rank <= 4) this.#log("warn", message, fields);
  };
  readonly error: LogMethod = (message: unknown, fields?: unknown) => {
    if (this.#levels.rank <= 5) this.#log("error", message, fields);
  };
  readonly critical: LogMethod = (message: unknown, fields?: unknown) => {
    if (this.#levels.rank <= 6) this.#log("critical", message, fields);
  };
  readonly fatal: LogMethod = (message: unknown, fields?: unknown) => {
    const { onFatal, report } = this.#family;
    if (this.#levels.rank <= 7) this.#log("fatal", message, fields);
    // Whether the program ends must not depend on the level, or on the record being written.
    if (onFatal) this.flush().then(() => onFatal()).catch(report);
  };

  get name(): string {
    return this.#levels.name;
  }

  get level(): Threshold {
    return THRESHOLDS[this.#levels.rank];
  }

  with(fields: object): Logger {
    const bound = bind(fields, this.#family.rules, this.#bound, this.#groups);
    return this.#child(this.name, bound, this.#groups);
  }

  named(name: string): Logger {
    if (typeof name !== "string") refuse("name a logger", [problem("name", STRING, name)]);
    return this.#child(
      this.name && name ? `${this.name}/${name}` : this.name || name,
      this.#bound,
      this.#groups,
    );
  }

  group(key: string): Logger {
    if (typeof key !== "string") refuse("make a group", [problem("key", STRING, key)]);
    return this.#child(this.name, this.#bound, key ? [...this.#groups, key] : this.#groups);
  }

  #child(name: string, bound: Bound | undefined, groups: readonly string[]): Logger {
    return new KitLogger(this.#family, new LevelControl(name, this.#levels), bound, groups);
  }

  scope<T>(fields: object, work: () => T): T {
    const { storage, rules } = this.#family;
    return storage.run(merge(toFields(storage.getStore(), rules), toFields(fields, rules)), work);
  }

  /** Whether a logger's scopes outlast an `await`. */
  static hasContext(logger: Logger): boolean {
    return #family in logger && logger.#family.context !== undefined;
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
    return this.#family.closed ?? this.#call("flush");
  }

  close(): Promise<void> {
    if (this.#family.root !== this) return this.flush();
    return this.#family.closed ??= this.#call("flush").then(() => this.#call("close"));
  }

  [DISPOSE](): Promise<void> {
    return this.close();
  }

  async #call(method: "flush" | "close"): Promise<void> {
    try {
      await this.#family.handler[method]?.();
    } catch (error) {
      this.#family.report(error);
    }
  }

  #log(level: Level, message: unknown, input: unknown): void {
    const family = this.#family;
    const outer = running.report;
    const report = running.report = running.inOnError ? reportToConsole : family.report;
    running.depth++;
    try {
      if (family.closed) throw new Error(`Cannot write a record (${level}): the logger is closed`);
      if (running.depth > MAX_NESTING) {
        throw new RangeError(
          `Cannot write a record (${level}): logging calls are nested more than ${MAX_NESTING} deep`,
        );
      }
      const { rules, now } = family;
      let time = now ? attempt(now, report) as number : Date.now();
      if (now && !(typeof time === "number" && Math.abs(time) <= 8.64e15)) {
        if (time !== undefined) {
          report(new TypeError(`Cannot use now(): it returned ${messageOf(time) || "an object"}`));
        }
        time = Date.now();
      }
      if (typeof input === "function") input = lazily(input as () => unknown, report);

      let fields: Fields | undefined;
      if (typeof message === "string") {
        // What a `catch` hands to `log.error` is the error, even if it is only a string.
        fields = toFields(input, rules, isSevere(level) ? "error" : "value");
      } else {
        // `log.info({ id }, "done")`, as pino has it, loses nothing either.
        const swapped = typeof input === "string" && isObject(message);
        fields = merge(
          isObject(message) ? toFields(message, rules) : undefined,
          swapped ? undefined : toFields(input, rules),
        );
        message = swapped
          ? input
          : isError(message) || !isObject(message)
          ? messageOf(message)
          : "";
      }
      const source = family.source ? callerOf(new Error()) : undefined;
      this.#write(
        { time, level, name: this.name, message: message as string },
        fields,
        source,
        report,
      );
    } catch (error) {
      report(error);
    } finally {
      running.depth--;
      running.report = outer;
    }
  }

  #write(head: Head, own: Fields | undefined, source: Fields | undefined, report: Report): void {
    const { handler, rules } = this.#family;
    const ambient = this.#ambient(source, report);
    let bound = this.#bound;
    let fields = own;
    if (this.#groups.length > 0) {
      fields = mergeUnder(
        ambient ? merge(bound?.fields, ambient) : bound?.fields,
        this.#groups,
        own,
      );
      bound = undefined;
    } else if (ambient) {
      fields = merge(ambient, own);
    }
    // Bound fields are written from their cached bytes, unless one of them is overridden.
    if (bound && fields && sharesKey(fields, bound.fields)) {
      fields = merge(bound.fields, fields);
      bound = undefined;
    }

    const takeLine = lineTakerOf(handler);
    if (takeLine) encodeLine(head, bound, fields, rules, takeLine);
    else reportRejection(handler.handle(toRecord(head, bound, fields, rules)), report);
  }

  /** The fields that come from around the call: its place, the extractors, then the scope. */
  #ambient(fields: Fields | undefined, report: Report): Fields | undefined {
    const { extract, storage, rules } = this.#family;
    if (extract) {
      for (const extractor of extract) {
        // "No trace is active" must not erase a trace id that is bound.
        const found = Object.entries(merge(undefined, toFields(attempt(extractor, report), rules)))
          .filter(([, value]) => value !== undefined);
        if (found.length > 0) fields = merge(fields, Object.fromEntries(found));
      }
    }
    const scope = toFields(storage.getStore(), rules);
    return fields && scope ? merge(fields, scope) : fields ?? scope;
  }
}

/** Calls a user's function. If it fails, the record is still written without its result. */
function attempt(
  callback: () => unknown,
  report: Report,
  fallback?: (error: unknown) => unknown,
): unknown {
  try {
    return callback();
  } catch (error) {
    report(error);
    return fallback?.(error);
  }
}

function lazily(fields: () => unknown, report: Report): unknown {
  return attempt(fields, report, (error) => ({ fields: thrown(error) }));
}

/** The third frame of an error made in `#log`: after `#log` itself and the level's method. */
function callerOf({ stack }: Error): Fields | undefined {
  const source = stack?.split("\n").filter((line) => line !== "Error")[2];
  return source === undefined ? undefined : { source: parseFrame(source) };
}
