import { KitError } from "../errors/kit_error.ts";
import type { KitErrorOptions } from "../errors/options.ts";
import { registry } from "../internal/globals/registry.ts";
import { check, FUNCTION, STRING } from "../internal/options.ts";
import { LoggerBase } from "./_dispose.ts";
import { joinNames } from "./_family.ts";
import { THRESHOLD } from "./_levels.ts";
import { logHelper } from "./log_helper.ts";
import type {
  ConditionalLogger,
  Level,
  Logger,
  LogMethod,
  Middleware,
  Threshold,
} from "./types.ts";

/**
 * A logger for a library. It is silent until the application calls `setup` or {@linkcode configure},
 * in any copy of the kit. From then on it acts as the child `log.named(name)`. The application
 * brings the code that writes, so this adds little to a library's bundle.
 *
 * @example
 * ```ts
 * import { libraryLogger } from "@scope/kit/log";
 *
 * const log = libraryLogger("mailer");
 * log.info("connected"); // written only in an application that has set up logging
 * ```
 */
export function libraryLogger(name: string): Logger {
  return new ForwardingLogger("", () => registry().log as Logger | undefined).named(name);
}

/** Stands for a logger that cannot be made until the application has set up its own. */
class ForwardingLogger extends LoggerBase implements Logger {
  readonly #name: string;
  readonly #find: () => Logger | undefined;
  #found: Logger | undefined;
  /** The settings that it has been given meanwhile. A later one replaces an earlier of its kind. */
  readonly #waiting = new Map<unknown, (logger: Logger) => void>();

  constructor(name: string, find: () => Logger | undefined) {
    super();
    this.#name = name;
    this.#find = find;
  }

  /** It is looked for at each use, so that nobody has to keep a list of those who wait. */
  get #real(): Logger | undefined {
    if (!this.#found && (this.#found = this.#find())) {
      for (const apply of this.#waiting.values()) apply(this.#found);
    }
    return this.#found;
  }

  #method(name: Level | "log"): LogMethod {
    return logHelper((...args: [unknown]) => (this.#real?.[name] as LogMethod)?.(...args));
  }

  #child(name: string, make: (parent: Logger) => Logger): Logger {
    const find = () => this.#real && make(this.#real);
    return find() ?? new ForwardingLogger(name, find);
  }

  #set(kind: unknown, apply: (logger: Logger) => void): void {
    if (this.#real) apply(this.#real);
    else this.#waiting.set(kind, apply);
  }

  readonly trace = this.#method("trace");
  readonly debug = this.#method("debug");
  readonly verbose = this.#method("verbose");
  readonly info = this.#method("info");
  readonly warn = this.#method("warn");
  readonly error = this.#method("error");
  readonly critical = this.#method("critical");
  readonly fatal = this.#method("fatal");
  readonly log = this.#method("log") as Logger["log"];

  get name(): string {
    return this.#real?.name ?? this.#name;
  }

  get level(): Threshold {
    return this.#real?.level ?? "silent";
  }

  get written(): number {
    return this.#real?.written ?? 0;
  }

  fail(message: string, options?: KitErrorOptions): KitError {
    options = { hideFrame: this.fail, ...options };
    return this.#real?.fail(message, options) ?? new KitError(message, options);
  }

  panic(message: string, options?: KitErrorOptions): never {
    options = { hideFrame: this.panic, ...options };
    throw this.#real?.panic(message, options) ?? new KitError(message, options);
  }

  if(condition: unknown): ConditionalLogger {
    return this.#real?.if(condition) ?? this.#silent();
  }

  ifError(error: unknown): ConditionalLogger {
    return this.#real?.ifError(error) ?? this.#silent();
  }

  ifAnyError(...errors: unknown[]): ConditionalLogger {
    return this.#real?.ifAnyError(...errors) ?? this.#silent();
  }

  ifAllErrors(...errors: unknown[]): ConditionalLogger {
    return this.#real?.ifAllErrors(...errors) ?? this.#silent();
  }

  #silent(): Logger {
    return new ForwardingLogger("", () => undefined);
  }

  use(middleware: Middleware): () => void {
    check("use middleware", "it", FUNCTION, middleware);
    let remove = (): void => void this.#waiting.delete(add);
    const add = (logger: Logger) => void (remove = logger.use(middleware));
    this.#set(add, add);
    return () => remove();
  }

  with(fields: object): Logger {
    // As they are now, though the child may be made later.
    const copy = !this.#real && fields?.constructor === Object ? { ...fields } : fields;
    return this.#child(this.#name, (parent) => parent.with(copy));
  }

  named(name: string): Logger {
    check("name a logger", "name", STRING, name);
    return this.#child(joinNames(this.#name, name), (parent) => parent.named(name));
  }

  group(key: string): Logger {
    check("make a group", "key", STRING, key);
    return this.#child(this.#name, (parent) => parent.group(key));
  }

  scope<T>(fields: object, work: () => T): T {
    return this.#real ? this.#real.scope(fields, work) : work();
  }

  enabled(level: Level): boolean {
    return this.#real?.enabled(level) ?? false;
  }

  setLevel(level: Threshold): void {
    check("set level", "level", THRESHOLD, level);
    const isEarly = !this.#real;
    this.#set("level", (logger) => {
      // The application's own list, such as `LOG_LEVEL`, has come later, and so replaces it.
      if (!isEarly || !registry().settings.has("levels")) logger.setLevel(level);
    });
  }

  /** Those levels are the application's too, so they are left alone until it has any. */
  setLevels(spec: string): void {
    this.#real?.setLevels(spec);
  }

  suspend(): void {
    this.#set("suspend", (logger) => logger.suspend());
  }

  resume(): void {
    this.#set("suspend", (logger) => logger.resume());
  }

  async flush(): Promise<void> {
    await this.#real?.flush();
  }

  close(): Promise<void> {
    return this.flush();
  }
}
