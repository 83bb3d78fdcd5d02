// What a record says of a failure: its cause, its place, and the action that it belongs to.
import { isKitFile } from "../../errors/stack/frames.ts";
import type { ReadRecord } from "../../handlers/internal.ts";
import { isObject } from "../../internal/options.ts";
import { findError } from "../../internal/record/errors.ts";
import { parseFrames } from "../../internal/stack.ts";
import { display } from "../../internal/values/display.ts";
import { looksLikeError } from "../../internal/values/peek.ts";
import { isAtLeast } from "../../log/internal.ts";
import type { Fields } from "../../log/types.ts";
import { clipped } from "../_views.ts";

const MAX_LAYERS = 32;
const MAX_TEXT = 300;

export interface Failure {
  /** The class of the innermost cause. Empty for a record that has no error. */
  name: string;
  code: string | undefined;
  /** That cause's message. */
  message: string;
  /** The same, without its values. */
  pattern: string;
  /** The first frame of the user's own, as `src/cart.ts:12:9`. */
  place: string | undefined;
  /** Whether it only repeats a failure that another record of its request should tell in full. */
  isEcho: boolean;
  /** Whether it was thrown in another Worker or a Durable Object, whose frames it lacks. */
  isRemote: boolean;
}

/** An id as text. Other loggers may count their requests. */
export function idOf(value: unknown): string | undefined {
  const isId = typeof value === "number" || typeof value === "string" && value !== "";
  return isId && `${value}`.length <= MAX_TEXT ? `${value}` : undefined;
}

/** Whether a record is the one that ends a request or a job. */
export function isClosing({ message, fields }: ReadRecord): boolean {
  return (message === "request" || message === "job") && fields.durationMs !== undefined;
}

/** What a page has sent, if the record is a page's. `receiveLogs` puts it under its logger's name. */
export function pageOf({ name, fields }: ReadRecord): { key: string; sent: Fields } | undefined {
  const key = name.slice(name.lastIndexOf("/") + 1);
  const sent = fields[key];
  if (!isObject(sent)) return undefined;
  const isPage = isObject(sent.fields) || Array.isArray(sent.trail) ||
    key === "client" && typeof sent.page === "string";
  return isPage ? { key, sent } : undefined;
}

/** What `--trace` finds a page's record by, if it belongs to no request. */
export function pageIdOf(record: ReadRecord, time: number | undefined): string | undefined {
  return time !== undefined && pageOf(record) ? `page-${Math.floor(time).toString(36)}` : undefined;
}

/** The failure of a record that has an error, or that is at the level `error` or above. */
export function failureOf(record: ReadRecord): Failure | undefined {
  const { level, message, fields } = record;
  const found = findError(fields);
  if (found) {
    const layers = layersOf(found.error);
    const cause = layers.at(-1)!;
    // An error that was made from another service's answer has that request's id, and not its cause.
    const isAnswer = pageOf(record)
      ? "requestId" in fields
      : "requestId" in cause && isKits5xx(cause);
    return failureIn(layers, isAnswer || cause.logged === true);
  }
  if (!level || !isAtLeast(level, "error")) return undefined;
  if (isClosing(record)) {
    const { method, route, path, job, status, outcome } = fields;
    const parts = [message, job ?? method, route ?? path].filter((part) => part !== undefined);
    const failure = failureIn([{ message: parts.map(textOf).join(" ") }], true);
    return { ...failure, code: idOf(status ?? outcome) };
  }
  // winston puts an error's stack beside the message, and Go's loggers write an error as text.
  const stack = [fields.stack, fields.stack_trace, fields.full_message, message]
    .find((text) => typeof text === "string");
  const reason = [fields.error, fields.err].find((text) => typeof text === "string");
  return failureInText(reason ? `${message}: ${reason}` : message, stack as string);
}

function isKits5xx({ status }: Fields): boolean {
  return typeof status === "number" && status >= 500;
}

/** The first line of a stack, as in `TypeError [ERR_X]: no cart`. */
export const HEADLINE =
  /^(?:Uncaught |error: (?:Uncaught (?:\(in promise\) )?)?)?([\w.$]{0,80}(?:Error|Exception))(?: \[(\w+)\])?(?:: (.*)|$)/;

/** The failure that a text tells, with the frames in `stack`. */
export function failureInText(text: string, stack: string): Failure {
  const [first] = text.split(/[\r\n]/, 1);
  const [, name, code, message = name ? "" : first] = HEADLINE.exec(first) ?? [];
  return failureIn([{ name, code, message, stack }], false);
}

/** An error and its causes, the innermost last. Of several that failed together, the first counts. */
function layersOf(error: Fields): Fields[] {
  const layers = [error];
  while (layers.length < MAX_LAYERS) {
    const { name, cause, errors } = layers.at(-1)!;
    const next = cause ?? (Array.isArray(errors) ? errors.find(looksLikeError) : undefined);
    if (typeof next === "string") layers.push({ name, message: next });
    else if (isObject(next) && typeof next.message === "string") layers.push({ name, ...next });
    else break;
  }
  return layers;
}

function failureIn(layers: Fields[], isEcho: boolean): Failure {
  const inward = layers.toReversed();
  const { name, message, context } = inward[0];
  const text = textOf(message).slice(0, 4 * MAX_TEXT);
  let place: string | undefined;
  for (const { stack } of inward) place ??= typeof stack === "string" ? placeIn(stack) : undefined;
  // One helper makes all of an app's calls, so their place does not tell them apart.
  const call = inward.map(callOf).find(Boolean);
  const pattern = withoutValues(text, context);
  return {
    name: clipped(textOf(name), MAX_TEXT),
    code: inward.map(({ code }) => idOf(code)).find(Boolean),
    message: clipped(text, MAX_TEXT),
    pattern: clipped(call ? `${call}: ${pattern.replace(/^(…: )+/, "")}` : pattern, MAX_TEXT),
    place,
    isEcho,
    isRemote: inward[0].remote === true,
  };
}

/** A failed call, as `GET https://shop/api/orders/…: 503`. A path's later steps may be values. */
function callOf({ context, status }: Fields): string | undefined {
  const { method, url } = isObject(context) ? context : {} as Fields;
  if (typeof method !== "string" || typeof url !== "string") return undefined;
  const [, start, step, rest] = /^((?:\w+:\/\/[^/]*)?(?:\/(?:api|v\d+)(?=\/))*\/?)([^/]*)(.*)/s
    .exec(url.slice(0, MAX_TEXT))!;
  const route = start + withoutValues(step, undefined) + (rest.length > 1 ? "/…" : "");
  return [`${method} ${route}`, idOf(status)].filter(Boolean).join(": ");
}

function textOf(value: unknown): string {
  return value === undefined ? "" : display(value);
}

/** The files of a runtime, a package or a browser's extension. */
const NOT_OWN =
  /^(?:node|ext|bun|deno|cloudflare[\w-]*|[\w-]+-extension|npm|jsr):|^(?:native|<anonymous>|internal\/process\/.*)$|(?:^|[/\\])node_modules[/\\]|^https:\/\/(?:jsr\.io|deno\.land|esm\.sh)\//;

function placeIn(stack: string): string | undefined {
  const lines = stack.split(/[\r\n]/, 200).map((line) => line.trim().replace(/ \{$/, ""));
  const frame = parseFrames(lines).find(({ file }) => !NOT_OWN.test(file) && !isKitFile(file));
  // A query, such as a development server's `?t=`, changes while the code stays the same.
  return frame &&
    `${frame.file.replace(/\?.*/, "").slice(-MAX_TEXT)}:${frame.line}:${frame.column}`;
}

/** What a value looks like in a message. */
const VALUE = new RegExp(
  [
    // Text in quotes. The apostrophe of "can't" starts none.
    String.raw`(?<![\p{L}\p{N}])(?:"[^"]*"|'[^']*'|\x60[^\x60]*\x60|“[^”]*”)`,
    // JSON
    String.raw`\{.*\}`,
    // A word with a digit, an address or a path
    String.raw`(?<![^\s,;=([<])[^\s,;=()[\]<>]*[\p{N}@/\\][^\s,;()[\]<>]*(?<![:.])`,
    // An id that happens to have no digit: hexadecimal, or with capitals all through it
    String.raw`\b[a-f]{8,}\b|(?<![\w-])(?=[\w-]{12})(?=[\w-]*[a-z])(?:[a-z_-]*[A-Z]){5}[\w-]*`,
  ].join("|"),
  "gu",
);

/** @param context A kit error's values, which are known even if they look like any other word. */
function withoutValues(message: string, context: unknown): string {
  const known = Object.values(isObject(context) ? context : {}).slice(0, 20)
    .filter((value): value is string => typeof value === "string" && /^.{1,200}$/.test(value));
  for (const value of known) {
    const literal = value.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
    if (message.includes(value)) {
      message = message.replace(new RegExp(`(?<!\\w)${literal}(?!\\w)`, "g"), "0");
    }
  }
  // A list of values is one value, however long it is.
  return message.replace(VALUE, "…").replace(/…(?:[\s,;]*…)+/g, "…");
}
