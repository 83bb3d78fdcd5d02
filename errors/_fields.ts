// How options become an error's properties.
import {
  arrayOf,
  BOOLEAN,
  integer,
  isObject,
  OBJECT,
  problem,
  refuse,
  type Rule,
  STRING,
  UNCHECKED,
} from "../internal/options.ts";
import { speaksForKit, UNLISTED } from "../internal/values/brand.ts";
import { setHidden } from "../internal/values/markers.ts";
import { causeOption } from "./_base.ts";
import type { KitErrorOptions } from "./options.ts";

const NUMBER: Rule = { expected: "a finite number", test: (value) => Number.isFinite(value) };
const ID: Rule = {
  expected: "a string or a number",
  test: (value) => STRING.test(value) || NUMBER.test(value),
};

/** The options that are stored as they are named, and what each must be. */
export const FIELD_RULES: ReadonlyMap<string, Rule> = /* @__PURE__ */ (() =>
  new Map(Object.entries(
    {
      code: ID,
      category: STRING,
      status: integer(100, 599),
      context: OBJECT,
      tags: arrayOf(STRING),
      labels: OBJECT,
      retryable: BOOLEAN,
      retryAfter: NUMBER,
      maxRetries: NUMBER,
      retriesExhausted: BOOLEAN,
      help: STRING,
      suggestion: STRING,
      docs: STRING,
      details: UNCHECKED,
      expose: BOOLEAN,
      requestId: STRING,
      correlationId: STRING,
      userId: ID,
      sessionId: STRING,
      timestamp: NUMBER,
      duration: NUMBER,
      rpcCode: { expected: "an integer", test: Number.isInteger },
    } satisfies Record<Exclude<keyof KitErrorOptions, "cause" | "stack" | "hideFrame">, Rule>,
  )))();

/**
 * The fields that are not enumerable. Node and Bun print all the others of an uncaught error, and
 * other loggers copy them, with no secret hidden. `code` is left for them, as on Node's own errors.
 */
export const UNLISTED_FIELDS: ReadonlySet<string> = /* @__PURE__ */ (() =>
  new Set(
    [...FIELD_RULES.keys(), "upstream", "clientMessage", "ignored"].filter((key) => key !== "code"),
  ))();

/** Sets a field of a KitError, or of a plain object that gathers a class's defaults. */
export function setField(target: object, key: string, value: unknown): void {
  if (UNLISTED in target && UNLISTED_FIELDS.has(key)) setHidden(target, key, value);
  else (target as Record<string, unknown>)[key] = value;
}

/** Whether a value is a valid one for the named option. */
export function isValidField(key: string, value: unknown): boolean {
  return value !== undefined && FIELD_RULES.get(key)?.test(value) === true;
}

/**
 * Copies options onto an error: `context`, `labels` and `tags` add to what it has, the others
 * replace it. Unknown keys are passed over, so that a subclass can hand its own options to `super`.
 */
export function assignFields(
  error: object,
  options: KitErrorOptions,
  action = "create error",
  cause: unknown = options?.cause,
): void {
  if (!isObject(options)) refuse(action, [problem("options", OBJECT, options)]);
  const target = error as Record<string, unknown>;
  let problems: string[] | undefined;
  for (const key in options) {
    const value = (options as Record<string, unknown>)[key];
    const rule = FIELD_RULES.get(key);
    // `null` is what `headers.get()` gives for a missing id: no reason to lose the real error.
    if (rule === undefined || value === undefined || value === null) continue;
    if (!rule.test(value)) {
      (problems ??= []).push(problem(key, rule, value));
    } else if (key === "context" || key === "labels") {
      const earlier = Object.hasOwn(target, key) ? target[key] as object : undefined;
      setField(error, key, earlier ? { ...earlier, ...value } : { ...value });
    } else if (key === "tags") {
      const earlier = Array.isArray(target.tags) ? target.tags : [];
      setField(error, key, [...new Set([...earlier, ...value as string[]])]);
    } else {
      const isCount = key === "retryAfter" || key === "maxRetries";
      setField(error, key, isCount ? Math.max(0, value as number) : value);
    }
  }
  if (problems) refuse(action, problems, causeOption(cause));
}

/** An error whose fields mean what the kit's options mean. It may have crossed Workers RPC. */
export interface Layer
  extends Error, Readonly<Omit<KitErrorOptions, "cause" | "stack" | "hideFrame">> {
  readonly upstream?: boolean;
}

/** `speaksForKit`, for code that goes on to read the error's fields. */
export const hasKitFields = speaksForKit as (value: unknown) => value is Layer;
