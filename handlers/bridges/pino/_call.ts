// One logging call with pino's arguments.
import { isObject } from "../../../internal/options.ts";
import { snapshot } from "../../../internal/record/record_of.ts";
import { isError } from "../../../internal/values/brand.ts";
import { display, headlineOf } from "../../../internal/values/display.ts";
import { put, thrown } from "../../../internal/values/markers.ts";
import { peek } from "../../../internal/values/peek.ts";
import { isPlain, resolve } from "../../../internal/values/resolve.ts";
import { merge } from "../../../log/internal.ts";
import type { Fields, Level } from "../../../log/types.ts";
import { CUSTOM_LEVEL, levelForCustom } from "../../formats/_pino.ts";
import { isEnabled } from "./_levels.ts";
import {
  type Formatter,
  pinoRulesOf,
  type Serializers,
  type Settings,
  type State,
} from "./_state.ts";

export type Method = (...args: unknown[]) => void;

// It has the name by which `source` knows a helper, written out because Safari leaves a computed one
// out of a stack. What `logHelper` makes is slow to bind.
export const emit = /* @__PURE__ */ (() =>
  ({
    $logHelper(this: State, name: string, ...args: unknown[]) {
      if (!isEnabled(this, name)) return;
      const { logger, settings } = this;
      // `log.info(null, "text")` is how pino is told that there are no fields.
      const hasFields = isObject(args[0]) || args.length > 1 && (args[0] ?? null) === null;
      const first = hasFields ? args.shift() : undefined;
      let fields = isObject(first) ? fieldsOf(first, settings) : undefined;
      let message;
      if (args[0] !== undefined) message = interpolate(args, this);
      else {
        args.shift();
        ({ message, fields } = withoutMessage(first, fields));
      }
      message = settings.prefix + message;
      const { msg } = settings.serializers;
      if (msg !== undefined) message = textOf(applySerializer(message, msg) ?? "", this);
      for (let i = 0; i < args.length; i++) {
        if (isObject(args[i])) args[i] = fieldsOf(args[i] as object, settings);
      }
      const custom = settings.customLevels?.[name];
      if (custom !== undefined) args.push({ [CUSTOM_LEVEL]: custom });
      const level = custom === undefined ? name as Level : levelForCustom(custom);
      (logger[level] as Method)(message, fields, ...args);
    },
  }).$logHelper)();

/** A call with no message of its own has that of its `msg`, or else of its error. */
function withoutMessage(first: unknown, fields: unknown): { message: string; fields: unknown } {
  if (isError(first)) return { message: headlineOf(first), fields };
  const msg = peek(fields, "msg");
  if (/^(string|number|boolean)$/.test(typeof msg)) {
    const { msg: _, ...rest } = merge(undefined, fields as Fields);
    return { message: `${msg}`, fields: peek(fields, "constructor") === Object ? rest : fields };
  }
  const error = peek(first, "err") ?? peek(first, "error");
  return { message: isObject(error) ? headlineOf(error) : "", fields };
}

/** Takes the message and the values for its placeholders out of `args`. Any others stay. */
function interpolate(args: unknown[], state: State): string {
  if (args.length === 1 && typeof args[0] === "string") return args.pop() as string;
  const template = textOf(args.shift(), state);
  if (args.length === 0) return template;
  return template.replace(/%[sdifjoO%]/g, (verb) => {
    if (verb === "%%" || args.length === 0) return verb === "%%" ? "%" : verb;
    const value = args.shift();
    return verb === "%i" && typeof value === "number"
      ? `${Math.floor(value)}`
      : textOf(value, state);
  });
}

/** An object is redacted by its keys and paths while it still has them. */
function textOf(value: unknown, { logger, settings }: State): string {
  if (!isObject(value) || isError(value)) return display(value);
  const copy = snapshot(value, pinoRulesOf(logger));
  if (isObject(copy)) { for (const redact of settings.redacts) redact(copy); }
  return display(copy);
}

// pino's serializers and formatters, which see the caller's own values.

/** A parent's serializers and a child's. Those of a Fastify plugin come as inherited members. */
export function withSerializers(parent: Serializers, given: Serializers): Serializers {
  const all = { ...parent };
  for (const key in given) {
    if (given[key]) put(all, key, given[key]);
    else delete all[key];
  }
  return all;
}

/** What to give the kit's logger for an object in a logging call. */
function fieldsOf(given: object, { serializers, format }: Settings): unknown {
  try {
    if (isPlain(given)) return serialized(format ? formatted(given, format) : given, serializers);
    const key = isError(given) ? "err" : keyOfLive(given, serializers);
    const fields = key ? { [key]: given } : given;
    const result = serialized(format ? formatted(fields, format) : fields, serializers);
    if (key !== "err" || !isObject(result)) return result;
    // An error by itself is the kit's `error`.
    const { err: error, ...rest } = result;
    return { error, ...rest };
  } catch (error) {
    return { fields: thrown(error) };
  }
}

/** pino takes a request or a response by itself for `{ req }` or `{ res }`. */
function keyOfLive(value: object, serializers: Serializers): string | undefined {
  const key = ["method", "headers", "socket"].every((name) => peek(value, name))
    ? "req"
    : typeof peek(value, "setHeader") === "function" && "res";
  return key && key in serializers ? key : undefined;
}

/** The formatter gets a copy, because many change what they are given. */
export function formatted(fields: object, format: Formatter): unknown {
  return format(merge(undefined, fields as Fields));
}

/** The fields with their serializers applied. Most have none, and are not copied. */
export function serialized(fields: unknown, serializers: Serializers): unknown {
  if (!isObject(fields)) return fields;
  let result: Fields | undefined;
  for (const key in serializers) {
    if (!Object.hasOwn(fields, key)) continue;
    if (result === undefined) {
      // What a class leaves out with `toJSON` stays out.
      const own = isPlain(fields) ? fields : resolve(fields, Infinity);
      if (!isObject(own)) return fields;
      result = merge(undefined, own);
    }
    if (result[key] !== undefined) result[key] = applySerializer(result[key], serializers[key]);
  }
  return result ?? fields;
}

function applySerializer(value: unknown, serializer: Serializers[string]): unknown {
  try {
    return isError(value) && isStandard(serializer) ? value : serializer(value);
  } catch (error) {
    return thrown(error);
  }
}

const standard = /* @__PURE__ */ new WeakMap<object, boolean>();

/**
 * Whether it is pino's own serializer for errors, which Fastify and pino-http pass unasked, and which
 * would lose the causes. It is known by its text, because a user's may have the same name and wrap
 * it. If a minifier has changed that, it is simply used.
 */
function isStandard(serializer: Serializers[string]): boolean {
  if (!standard.has(serializer)) standard.set(serializer, /\bpinoErrProto/.test(`${serializer}`));
  return standard.get(serializer)!;
}
