// Waiting that can be ended, and that leaves no timer and no listener behind.
import { isObject, type Rule } from "../../internal/options.ts";
import { TimeoutError } from "../standard.ts";

/** A timer for any longer would fire at once. */
export const MAX_TIMER_MS = 2_147_483_647;

export const DURATION: Rule = {
  expected: "milliseconds from 0 to 2147483647",
  test: (value) => typeof value === "number" && value >= 0 && value <= MAX_TIMER_MS,
};

export const SIGNAL: Rule = {
  expected: "an AbortSignal",
  test: (value) =>
    isObject(value) && typeof value.aborted === "boolean" && "addEventListener" in value,
};

export interface Limits {
  /** In milliseconds. 0 is no limit. */
  timeout?: number;
  signals?: (AbortSignal | undefined)[];
  /** What is being limited, for the timeout's message. */
  what?: string;
}

/** Runs `work` with a signal that aborts when time is up, or when one of the others does. */
export async function withSignal<T>(
  { timeout, signals = [], what }: Limits,
  work: (signal: AbortSignal) => T | PromiseLike<T>,
): Promise<T> {
  const sources = signals.filter((signal) => !!signal);
  // The caller's own signal keeps its hold on what outlives the work, such as a response's body.
  if (!timeout && sources.length === 1) return await work(sources[0]);
  const controller = new AbortController();
  const follow = () => {
    const source = sources.find(({ aborted }) => aborted);
    if (source) controller.abort(source.reason);
  };
  follow();
  for (const source of sources) source.addEventListener("abort", follow);
  const expire = () =>
    controller.abort(new TimeoutError(`${what} took more than ${timeout} ms`, { stack: false }));
  const timer = timeout ? setTimeout(expire, timeout) : undefined;
  try {
    return await work(controller.signal);
  } finally {
    clearTimeout(timer);
    for (const source of sources) source.removeEventListener("abort", follow);
  }
}

/** The signals of older runtimes, and those of jsdom, may have no `reason` and no `throwIfAborted`. */
function reasonOf(signal: AbortSignal): unknown {
  return signal.reason === undefined
    ? new DOMException("The operation was aborted", "AbortError")
    : signal.reason;
}

/** Runs `work`, but rejects with the signal's reason as soon as it aborts, heeded or not. */
export async function untilAborted<T>(
  signal: AbortSignal | undefined,
  work: () => T | PromiseLike<T>,
): Promise<T> {
  if (signal === undefined) return await work();
  if (signal.aborted) throw reasonOf(signal);
  let stop!: () => void;
  const aborted = new Promise<never>((_, reject) => stop = () => reject(reasonOf(signal)));
  signal.addEventListener("abort", stop);
  try {
    return await Promise.race([aborted, (async () => await work())()]);
  } finally {
    signal.removeEventListener("abort", stop);
  }
}

/** Runs `work` within limits, whether or not it heeds its signal. */
export function within<T>(
  limits: Limits,
  work: (signal: AbortSignal) => T | PromiseLike<T>,
): Promise<T> {
  return withSignal(limits, (signal) => untilAborted(signal, () => work(signal)));
}

export async function sleep(ms: number, signal?: AbortSignal): Promise<void> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  try {
    await untilAborted(signal, () => new Promise((resolve) => timer = setTimeout(resolve, ms)));
  } finally {
    clearTimeout(timer);
  }
}
