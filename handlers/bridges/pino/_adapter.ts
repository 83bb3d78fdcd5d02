// The object that has pino's interface.
import { copyForLater, snapshot } from "../../../internal/record/record_of.ts";
import { display } from "../../../internal/values/display.ts";
import { merge } from "../../../log/internal.ts";
import type { Fields, Logger } from "../../../log/types.ts";
import { emit, formatted, type Method, serialized, withSerializers } from "./_call.ts";
import { Emitter } from "./_emitter.ts";
import {
  isEnabled,
  levelOfPino,
  levelsOf,
  numberOf,
  setLevel,
  withCustomLevels,
} from "./_levels.ts";
import { applyRedact, compileRedact } from "./_redact.ts";
import {
  type Formatter,
  pinoRulesOf,
  pinoStateOf,
  type Serializers,
  type Settings,
  type State,
} from "./_state.ts";
import type { PinoCompatible } from "./types.ts";

// What pino's own ecosystem reads from a logger under pino's symbols.

/**
 * An object for the end of a logger's prototype chain. pino registers few of its symbols, so without
 * importing it they can only be known by their descriptions. Only a missing member gets this far.
 */
function pinoSymbols(serializersOf: (logger: object) => Serializers | undefined): object {
  return new Proxy({}, {
    get(target, key, logger) {
      switch (typeof key === "symbol" && key.description) {
        // Fastify puts these above its own.
        case "pino.serializers":
          return serializersOf(logger);
        // pino-http binds `customProps` again unless their text is in that of the bindings, because
        // pino would write them twice. The kit merges them, so none need to be found there.
        case "pino.stringify":
          return display;
        case "pino.chindings":
          return "";
        default:
          return Reflect.get(target, key, logger);
      }
    },
  });
}

interface ChildOptions {
  level?: string;
  serializers?: Serializers;
  msgPrefix?: string;
  redact?: unknown;
  customLevels?: unknown;
  formatters?: { bindings?: Formatter; log?: Formatter };
}

/** A framework makes one for each request. Its methods are shared, and only bound, so that each works alone. */
export class Adapter extends Emitter implements PinoCompatible {
  readonly #state: State;
  readonly trace: Method;
  readonly debug: Method;
  readonly info: Method;
  readonly warn: Method;
  readonly error: Method;
  readonly fatal: Method;
  readonly silent = silent;
  readonly child: PinoCompatible["child"];
  readonly isLevelEnabled: PinoCompatible["isLevelEnabled"];
  readonly bindings: PinoCompatible["bindings"];
  readonly setBindings: PinoCompatible["setBindings"];
  readonly flush: PinoCompatible["flush"];

  constructor(state: State) {
    super();
    this.#state = state;
    this.trace = emit.bind(state, "trace");
    this.debug = emit.bind(state, "debug");
    this.info = emit.bind(state, "info");
    this.warn = emit.bind(state, "warn");
    this.error = emit.bind(state, "error");
    this.fatal = emit.bind(state, "fatal");
    this.child = child.bind(state) as unknown as PinoCompatible["child"];
    this.isLevelEnabled = isLevelEnabled.bind(state);
    this.bindings = bindings.bind(state);
    this.setBindings = setBindings.bind(state);
    this.flush = flush.bind(state);
    const { customLevels } = state.settings;
    if (customLevels === undefined) return;
    for (const name of Object.keys(customLevels)) {
      Object.assign(this, { [name]: emit.bind(state, name) });
    }
  }

  /** The adapter for one of the kit's loggers. */
  static of(logger: Logger): Adapter {
    // Not when the module loads, where it would keep a bundler from leaving the class out.
    if (Object.getPrototypeOf(Emitter.prototype) === Object.prototype) {
      const symbols = pinoSymbols((it) =>
        #state in it ? it.#state.settings.serializers : undefined
      );
      Object.setPrototypeOf(Emitter.prototype, symbols);
    }
    return new Adapter(pinoStateOf(logger, {}, {
      serializers: {},
      prefix: "",
      redacts: [],
      format: undefined,
      customLevels: undefined,
    }));
  }

  get level(): string {
    return levelOfPino(this.#state);
  }

  set level(level: string) {
    const before = [this.level, this.levelVal];
    setLevel(this.#state, level);
    this.emit("level-change", this.level, this.levelVal, ...before, this);
  }

  get levelVal(): number {
    return numberOf(this.#state.settings, this.level);
  }

  get levels(): PinoCompatible["levels"] {
    return levelsOf(this.#state.settings);
  }

  get customLevels(): PinoCompatible["customLevels"] {
    return this.levels.values as PinoCompatible["customLevels"];
  }

  get useOnlyCustomLevels(): boolean {
    return false;
  }

  get useLevelLabels(): boolean {
    return false;
  }

  get msgPrefix(): string | undefined {
    return this.#state.settings.prefix || undefined;
  }

  get version(): string {
    return "10.0.0";
  }

  get onChild(): PinoCompatible["onChild"] {
    return this.#state.onChild ?? silent;
  }

  set onChild(listener: PinoCompatible["onChild"]) {
    this.#state.onChild = listener;
  }
}

function silent(): void {}

function child(this: State, bindings: object, options?: ChildOptions | null): Adapter {
  const settings = options ? settingsOf(this, options) : this.settings;
  const format = options?.formatters?.bindings;
  const fields = serialized(format ? formatted(bindings, format) : bindings, settings.serializers);
  const logger = this.logger.with(fields as object);
  if (options?.redact) applyRedact(logger, settings.redacts.at(-1)!);
  const state = pinoStateOf(logger, { ...this.bound, ...bindings }, settings, this);
  if (options?.level) setLevel(state, options.level);
  const adapter = new Adapter(state);
  this.onChild?.(adapter);
  return adapter;
}

function settingsOf(parent: State, options: ChildOptions): Settings {
  const { settings } = parent;
  const { serializers, msgPrefix, redact, formatters, customLevels } = options;
  // Fastify gives each request's child options, and most are empty.
  if (!(serializers || msgPrefix || redact || formatters || customLevels)) return settings;
  return {
    serializers: serializers
      ? withSerializers(settings.serializers, serializers)
      : settings.serializers,
    prefix: settings.prefix + (msgPrefix ?? ""),
    redacts: redact ? [...settings.redacts, compileRedact(redact)] : settings.redacts,
    format: formatters?.log ?? settings.format,
    customLevels: customLevels
      ? withCustomLevels(settings, customLevels, (name) => name in new Adapter(parent))
      : settings.customLevels,
  };
}

function isLevelEnabled(this: State, level: string): boolean {
  return isEnabled(this, level);
}

function bindings(this: State): Fields {
  return { ...this.bound };
}

/** Always from `base`, so that a logger that is given bindings again and again has no chain of parents. */
function setBindings(this: State, bindings: object): void {
  const fields = copyForLater(
    serialized(bindings, this.settings.serializers),
    pinoRulesOf(this.base),
    snapshot,
  );
  this.added = merge(this.added, fields as Fields);
  this.logger = this.base.with(this.added);
  this.bound = { ...this.bound, ...bindings };
}

function flush(this: State, callback?: () => void): void {
  this.logger.flush().then(() => callback?.());
}
