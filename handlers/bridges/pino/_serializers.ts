// pino's serializers and formatters, which see the caller's own values.
import { isObject } from "../../../internal/options.ts";
import { isError } from "../../../internal/values/kinds.ts";
import { put, thrown } from "../../../internal/values/markers.ts";
import { peek } from "../../../internal/values/peek.ts";
import { isPlain, resolve } from "../../../internal/values/resolve.ts";
import { merge } from "../../../log/internal.ts";
import type { Fields } from "../../../log/types.ts";
import type { Formatter, Serializers, Settings } from "./_state.ts";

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
export function fieldsOf(given: object, { serializers, format }: Settings): unknown {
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

export function applySerializer(value: unknown, serializer: Serializers[string]): unknown {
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
