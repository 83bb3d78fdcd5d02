// The small logger itself, apart from its console, so that `setupPage` need not bundle that.
import { registry } from "../../internal/globals/registry.ts";
import {
  check,
  FUNCTION,
  isObject,
  OBJECT,
  type Rule,
  STRING,
  withMethods,
} from "../../internal/options.ts";
import { copyForLater } from "../../internal/record/record_of.ts";
import {
  asLogging,
  makeReporter,
  newFields,
  type Reporter,
  reporterForCall,
  watchHandling,
} from "../../internal/record/reporter.ts";
import { makeRules, type Rules } from "../../internal/record/rules.ts";
import { after, placeOf, Walk } from "../../internal/record/walk.ts";
import { SMALL_REDACTION } from "../../internal/secrets/credentials.ts";
import { withOwnSecrets } from "../../internal/secrets/redaction.ts";
import { put } from "../../internal/values/markers.ts";
import { lazily, merge, toFields, withMore, withoutMessage } from "../_arguments.ts";
import { joinNames } from "../_family.ts";
import { isSevere, THRESHOLD, THRESHOLDS } from "../_levels.ts";
import { MAX_NESTING, takesLevel, whyNotWritten } from "../_unwritable.ts";
import type { Fields, Handler, Level, LogRecord, Threshold } from "../types.ts";
import type { MiniLogger, MiniLoggerOptions } from "./types.ts";

export const MINI_RULES: Record<keyof MiniLoggerOptions, Rule> = {
  name: STRING,
  level: THRESHOLD,
  fields: OBJECT,
  handler: /* @__PURE__ */ withMethods("handle"),
  onError: FUNCTION,
};

/** How many logging calls are on the stack: a getter or a handler may log too. */
let depth = 0;

let compiled: { rules: Rules; secrets: unknown } | undefined;

/** The small rules, with the program's own secrets as they are now. */
function currentRules(): Rules {
  const { secrets } = registry();
  if (compiled === undefined || compiled.secrets !== secrets) {
    compiled = { rules: makeRules(withOwnSecrets(SMALL_REDACTION), secrets?.paths), secrets };
  }
  return compiled.rules;
}

function walked<T>(rules: Rules, copy: (walk: Walk) => T): T {
  const walk = new Walk(rules);
  const data = copy(walk);
  return walk.copies === undefined ? data : copy(after(walk, Walk));
}

function snapshot(value: unknown, rules: Rules): unknown {
  return walked(rules, (walk) => walk.value(value, "", placeOf(undefined, ""), undefined));
}

function recordOf(
  level: Level,
  name: string,
  bound: Fields | undefined,
  [first, second, ...more]: unknown[],
  reporter: Reporter,
): LogRecord {
  const { report } = reporter;
  const time = Date.now();
  registry().rereadEnv?.(time, isSevere(level));
  const rules = currentRules();
  if (typeof second === "function") second = lazily(second as () => unknown, report);
  const call = typeof first === "string"
    ? { message: first, fields: toFields(second, rules, isSevere(level) ? "error" : "value") }
    : withoutMessage(first, second, rules, report);
  if (more.length > 0) call.fields = withMore(call.fields, more, rules, report);
  const all = bound ? merge(bound, call.fields) : call.fields ?? {};
  return walked(rules, (walk) => {
    const [text, message, fields] = [
      walk.text(name),
      walk.text(call.message),
      newFields(reporter),
    ];
    walk.members(all, fields, placeOf(call.fields, ""), rules.paths);
    return { time, level, name: text, message, fields };
  });
}

/** The message of a call that was skipped. Its fields tell which parts are secret, but lazy ones never run. */
function maskedMessage(
  level: Level,
  bound: Fields | undefined,
  args: unknown[],
  reporter: Reporter,
): string {
  const given = args.filter((arg) => typeof arg !== "function");
  return recordOf(level, "", bound, given, reporter).message;
}

/**
 * Makes a small logger from options that have been checked. `options.handler` is not read.
 *
 * @param onSkipped Is told of each call below the level, with what gives its masked message.
 */
export function makeLogger(
  options: MiniLoggerOptions,
  handler: Handler,
  onSkipped?: (level: Level, message: () => string) => void,
): MiniLogger {
  const { name = "", level = "info", fields, onError } = options;
  const ownReporter = makeReporter(onError, SMALL_REDACTION);
  let closed: Promise<void> | undefined;
  registry().findSecrets ??= (text) => currentRules().redaction.inKey(text);

  function write(
    level: Level,
    name: string,
    bound: Fields | undefined,
    args: unknown[],
  ): void {
    const reporter = reporterForCall(ownReporter);
    const { report } = reporter;
    try {
      if (depth++ >= MAX_NESTING || closed) throw whyNotWritten(level, closed);
      const record = recordOf(level, name, bound, args, reporter);
      watchHandling(asLogging(() => handler.handle(record), reporter), reporter, report);
    } catch (error) {
      report(error);
    } finally {
      depth--;
    }
  }

  function bind(parent: Fields | undefined, input: unknown): Fields {
    const rules = currentRules();
    const own = merge(undefined, toFields(input, rules));
    for (const key in own) {
      if (isObject(own[key])) put(own, key, copyForLater(own[key], rules, snapshot));
    }
    return merge(parent, own);
  }

  async function call(method: "flush" | "close"): Promise<void> {
    try {
      await handler[method]?.();
    } catch (error) {
      ownReporter.report(error);
    }
  }
  const flush = () => closed ?? call("flush");

  function make(name: string, bound: Fields | undefined, parent?: MiniLogger): MiniLogger {
    let own: Threshold | undefined;
    const logger = {
      name,
      get level() {
        return own ?? parent?.level ?? level;
      },
      enabled: (level: Threshold) =>
        level !== "silent" && THRESHOLDS.indexOf(level) >= THRESHOLDS.indexOf(logger.level) &&
        takesLevel(handler, level, ownReporter.report),
      setLevel(level: Threshold) {
        check("set level", "level", THRESHOLD, level);
        own = level;
      },
      with: (fields: object) => make(name, bind(bound, fields), logger),
      named(part: string) {
        check("name a logger", "name", STRING, part);
        return make(joinNames(name, part), bound, logger);
      },
      flush,
      // A child only flushes, because the handler is not its own.
      close: () => parent ? flush() : closed ??= flush().then(() => call("close")),
    } as MiniLogger;
    for (const level of THRESHOLDS.slice(0, -1) as Level[]) {
      put(logger, level, (...args: unknown[]) => {
        if (logger.enabled(level)) write(level, name, bound, args);
        else onSkipped?.(level, () => maskedMessage(level, bound, args, ownReporter));
        if (level === "fatal") flush();
      });
    }
    return logger;
  }

  return make(name, fields && bind(undefined, fields));
}
