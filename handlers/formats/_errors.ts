// Errors in a record, where they are plain data.
import { chain } from "../../errors/chain/chain.ts";
import { summaryOf } from "../../errors/chain/summarize.ts";
import { membersOf } from "../../errors/internal.ts";
import type { KitError } from "../../errors/kit_error.ts";
import { isObject } from "../../internal/options.ts";
import { isForeign, isLoggedError, type LoggedError } from "../../internal/record/errors.ts";
import type { Fields } from "../../log/types.ts";

/** A copy of some fields in which each error is its summary. */
export function flattenErrors(fields: Fields): Fields {
  return Object.fromEntries(
    Object.entries(fields).map(([key, value]) => [key, withFlatErrors(value, key)]),
  );
}

function withFlatErrors(value: unknown, key: string): unknown {
  if (isLoggedError(value, key)) return flatError(value);
  if (Array.isArray(value)) return value.map((item) => withFlatErrors(item, ""));
  return isObject(value) ? flattenErrors(value) : value;
}

function flatError(error: LoggedError): object {
  const layers = chain(error);
  const own = layers.filter((layer) => !isForeign(layer)) as KitError[];
  // A summary has no place for an aggregate's members, which must not be lost.
  const members = layers.flatMap(membersOf);
  const errors = members.map((member) => withFlatErrors(member, "error"));
  return { ...summaryOf(layers, own), ...errors.length > 0 && { errors } };
}

/** `Name: message`, and the frames, whether or not the engine's stack starts with the former. */
export function stackTraceOf(error: LoggedError): string | undefined {
  const { name, message, stack } = error;
  if (typeof stack !== "string") return undefined;
  return stack.includes(message) && !/^\S*@/.test(stack) ? stack : `${name}: ${message}\n${stack}`;
}
