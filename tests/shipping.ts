// What the tests of the shippers share.
import * as handlers from "../handlers/mod.ts";
import { testLogger } from "./support.ts";

export const SHIPPERS = {
  victoriaLogs: handlers.victoriaLogsHandler,
  otlp: handlers.otlpHandler,
  loki: handlers.lokiHandler,
  sentry: ({ url, ...options }) =>
    handlers.sentryHandler({ dsn: url.replace("//", "//key@") + "/1", ...options }),
  http: (options) => handlers.httpHandler({ encode: JSON.stringify, ...options }),
};
export const numbersIn = (text) => Array.from(text.matchAll(/record (\d+)/g), ([, n]) => Number(n));
export const range = (count) => Array.from({ length: count }, (_, i) => i);

export function shipping(url, options, make = SHIPPERS.http) {
  const handler = make({ url, retry: { delay: 1 }, ...options });
  const { log, failures } = testLogger({ handler });
  let next = 0;
  const send = (count, fields) =>
    range(count).forEach(() => log.error(`record ${next++}.`, fields));
  return {
    log,
    handler,
    failures,
    send,
    counts: () => [handler.delivered, handler.dropped, handler.pending],
  };
}

/** For a `fetch` that never goes there. */
export const NOWHERE = "http://127.0.0.1:1";

/**
 * A collector inside a `fetch`. `answer(numbers, body)` gives a status, `[status, headers]`,
 * `"reset"` or `"stall"`, or a promise of one.
 */
export function fakeCollector(answer) {
  const stored = [];
  const requests = [];
  async function fetch(_, { body, signal }) {
    const numbers = numbersIn(new TextDecoder().decode(body));
    requests.push({ numbers, size: body.length, time: Date.now() });
    const [status, headers] = [await answer(numbers, body)].flat();
    if (status === "reset") throw new TypeError("connection reset");
    if (status === "stall") await new Promise((resolve) => signal.onabort = resolve);
    signal.throwIfAborted();
    if (status === 200) stored.push(...numbers);
    return new Response(null, { status, headers });
  }
  return { fetch, stored, requests };
}

/**
 * Runs `work(tick, timers, step)` with clocks and timers that move only by `await tick(ms)`.
 * `step(ms)` sets the machine's clock forward or back.
 */
export async function onFakeClock(work) {
  const real = { setTimeout, clearTimeout, now: Date.now, steady: performance.now };
  const timers = new Set();
  const steadyAtStart = Math.ceil(performance.now());
  let [now, wallAtStart] = [0, real.now()];
  Date.now = () => wallAtStart + now;
  performance.now = () => steadyAtStart + now;
  globalThis.setTimeout = (callback, ms = 0) => {
    const timer = { callback, due: now + Math.max(1, Math.ceil(ms)), holds: true };
    timer.unref = () => timer.holds = false;
    return timers.add(timer) && timer;
  };
  globalThis.clearTimeout = (timer) => timers.delete(timer) || real.clearTimeout(timer);
  const settle = async () => {
    for (let i = 0; i < 60; i++) await undefined;
  };
  /** With `ms` left out, it goes on as a finished program would, and says for how long. */
  async function tick(ms) {
    const start = now;
    for (await settle();; await settle()) {
      const next = [...timers].sort((a, b) => a.due - b.due)[0];
      if (ms === undefined && ![...timers].some(({ holds }) => holds)) return now - start;
      if (!next || next.due > start + (ms ?? 3_600_000)) break;
      now = next.due;
      timers.delete(next);
      next.callback();
    }
    now = start + (ms ?? 3_600_000);
    return now - start;
  }
  try {
    return await work(tick, timers, (ms) => wallAtStart += ms);
  } finally {
    performance.now = real.steady;
    Date.now = real.now;
    Object.assign(globalThis, { setTimeout: real.setTimeout, clearTimeout: real.clearTimeout });
  }
}

/** On Bun all files share one process, where a shipper that is left open would meet other tests. */
const opened = [];

/** The same, and then closes the shippers that {@linkcode rig} has made. */
export const onShippersClock = (test) =>
  onFakeClock(async (tick, ...more) => {
    await test(tick, ...more);
    await Promise.all([...opened.splice(0).map((log) => log.close()), tick(14_000)]);
  });

/** A shipper with its default options, and a collector that gives `state.answer`. */
export function rig(answer, options, make) {
  const state = { answer };
  const collector = fakeCollector((...args) => state.answer?.call?.(null, ...args) ?? state.answer);
  const shipper = shipping(NOWHERE, { fetch: collector.fetch, retry: undefined, ...options }, make);
  opened.push(shipper.log);
  const messages = () => shipper.failures.map(({ message }) => message);
  return { state, messages, ...collector, ...shipper };
}

export const after = (ms, answer) =>
  new Promise((resolve) => setTimeout(() => resolve(answer), ms));
