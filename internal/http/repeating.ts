// What HTTP says about making a call again: whether that is safe, and how soon.
import { peek } from "../values/peek.ts";
import { parseRetryAfter } from "./response.ts";

/** A request, as any client or server describes one. */
export interface Call {
  readonly method?: unknown;
  /** A `Headers`, a plain object or a list of pairs. */
  readonly headers?: unknown;
}

/** A header's value, by its name in lower case. */
export function headerOf(headers: unknown, name: string): string | undefined {
  try {
    const value = typeof peek(headers, "get") === "function"
      ? (headers as Headers).get(name)
      : (Array.isArray(headers) ? headers : Object.entries(headers ?? {}))
        .find(([key]) => key.toLowerCase() === name)?.[1];
    // undici gives a repeated header as an array.
    return [value].flat()[0]?.toString();
  } catch {
    return undefined;
  }
}

/** Whether making a call twice could do its work twice. */
export function isUnsafeCall(call: Call | undefined): boolean {
  return /^(POST|PATCH)$/i.test(`${call?.method}`) &&
    !["idempotency-key", "x-idempotency-key"].some((name) =>
      // `fetch` sends the word for a key that is missing.
      !/^(undefined|null|)$/.test(headerOf(call!.headers, name) ?? "")
    );
}

/** Whether sending a body uses it up: a stream of the web or of Node, or a generator. */
export function isStreamedBody(body: unknown): boolean {
  return ["getReader", "pipe", "next", Symbol.asyncIterator].some((key) =>
    typeof peek(body, key) === "function"
  );
}

/** Whether a status says that the request was turned away before any work was done. */
export function isTurnedAway(status: number): boolean {
  return [408, 429, 503, 529].includes(status);
}

/** A failed response's status, and the milliseconds that it asks to wait. A 403 that asks is a 429. */
export function adviceOf(status: number, headers: unknown): { status: number; wait?: number } {
  const get = (name: string) => headerOf(headers, name);
  // A time is by the server's clock, which counts if ours differs by more than the header rounds off.
  const lead = Date.parse(get("date") ?? "") - Date.now();
  const now = Date.now() + (Math.abs(lead) > 2000 ? lead : 0);
  const wait = parseRetryAfter(get("retry-after") ?? null, now) ??
    durationOf(`${get("retry-after-ms")}ms`) ??
    (status === 429 || status === 403 ? untilReset(get, status === 429, now) : undefined);
  if (wait === undefined) return { status };
  return { status: status === 403 ? 429 : status, wait: Math.max(0, wait) };
}

/** The time until a used-up quota is renewed. Many services tell that in every response. */
function untilReset(
  get: (name: string) => string | undefined,
  isLimited: boolean,
  now: number,
): number | undefined {
  // OpenAI has several quotas, each with headers of its own.
  const quota =
    ["-requests", "-tokens"].find((end) => get(`x-ratelimit-remaining${end}`) === "0") ?? "";
  const part = (name: string) =>
    ["ratelimit-", "x-ratelimit-", "x-rate-limit-"].map((start) => get(start + name + quota)).find(
      Boolean,
    );
  // The IETF's later drafts have one header: `"hour";r=0;t=2`, or `remaining=0, reset=2`.
  const [, drafted] = /\br(?:emaining)?=0\b[;, ]+(?:t|reset)=(\d+)/.exec(get("ratelimit") ?? "") ??
    [];
  const isUsedUp = Number(part("remaining") ?? (isLimited ? 0 : 1)) <= 0;
  const reset = drafted ?? (isUsedUp ? part("reset") : undefined) ?? "";
  // Seconds from now, seconds or milliseconds since 1970, or a date. No quota lasts 30 years.
  const count = /^\d+(\.\d+)?$/.test(reset) ? Number(reset) : NaN;
  const wait = count < 1e9
    ? count * 1000
    : count < 1e12
    ? count * 1000 - now
    : (count || (/^\d{4}-\d\d-\d\dT/.test(reset) ? Date.parse(reset) : NaN)) - now;
  return Number.isFinite(wait) ? wait : durationOf(reset) ?? parseRetryAfter(reset, now);
}

/** The milliseconds of a text such as `20ms` or `6m0.5s`. */
function durationOf(text: string): number | undefined {
  const match = /^(?=\d)(?:(\d+)h)?(?:(\d+)m)?(?:(\d+\.?\d*)s)?(?:(\d+\.?\d*)ms)?$/.exec(text);
  const [, hours = 0, minutes = 0, seconds = 0, ms = 0] = match ?? [];
  return match ? ((+hours * 60 + +minutes) * 60 + +seconds) * 1000 + +ms : undefined;
}

/** A failure's message, with why its call is not made again. */
export function withObstacle(message: string, obstacle: string | undefined): string {
  return obstacle ? `${message} (not retried: ${obstacle})` : message;
}
