import { assert, assertEquals, assertRejects, assertStrictEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { createServer } from "node:http";
import * as errors from "../../errors/mod.ts";
import { countingSignal, watchingTimers } from "../support.ts";

const { is, KitError, retry, TimeoutError, UnavailableError } = errors;
const failing = (options) => () => Promise.reject(new UnavailableError("down", options));
const never = () => new Promise(() => {});

/** The waits that `retry` sets timers for, which fire at once. */
async function waits(options, work = failing()) {
  const { delays } = await watchingTimers(
    () => retry(work, { jitter: false, ...options }).catch(() => {}),
    {
      hurry: true,
    },
  );
  return delays;
}

describe("retry()", () => {
  it("counts attempts from 1, and tells onRetry of each failure", async () => {
    const events = [];
    const result = await retry(({ attempt }) => attempt < 3 ? failing()() : attempt, {
      delay: 1,
      jitter: false,
      onRetry: ({ error, ...event }) => events.push({ ...event, name: error.name }),
    });
    assertEquals([result, events], [
      3,
      [1, 2].map((n) => ({ attempt: n, delay: n, name: "UnavailableError" })),
    ]);
  });

  it("gives up after three, with the last error's class, code and status", async () => {
    const error = await assertRejects(
      () => retry(failing(), { delay: 0 }),
      KitError,
      "failed after 3 attempts",
    );
    const { code, status, context } = errors.summarize(error);
    assertEquals([is(error, UnavailableError), code, status, context], [true, "UNAVAILABLE", 503, {
      attempts: 3,
    }]);
  });

  it("stops at an error that is not retryable", async () => {
    const bug = new TypeError("x is not a function");
    assertStrictEquals(await retry(() => Promise.reject(bug)).catch((error) => error), bug);
    const later = ({ attempt }) => attempt === 1 ? failing()() : Promise.reject(bug);
    assert(
      is(await assertRejects(() => retry(later, { delay: 0 }), KitError, "after 2 attempts"), bug),
    );
  });

  const schedules = [
    ["doubles by default", {}, [100, 200, 400, 800]],
    ["keeps a constant wait", { backoff: "constant", delay: 60_000 }, [
      60_000,
      60_000,
      60_000,
      60_000,
    ]],
    ["grows in a line, up to maxDelay", { backoff: "linear", delay: 10, maxDelay: 25 }, [
      10,
      20,
      25,
      25,
    ]],
    ["asks a function", { backoff: (attempt, error) => attempt * error.message.length }, [
      4,
      8,
      12,
      16,
    ]],
    ["asks an async retryIf", { retryIf: (_, attempt) => Promise.resolve(attempt < 2) }, [100]],
  ];
  for (const [name, options, want] of schedules) {
    it(name, async () => assertEquals(await waits({ attempts: 5, ...options }), want));
  }

  it("spreads waits by default", async () => {
    const delays = await waits({ attempts: 30, backoff: "constant", jitter: undefined });
    assert(delays.every((delay) => delay >= 50 && delay <= 100) && new Set(delays).size > 20);
  });

  it("spreads callers after retryAfter, and never before it, whatever maxDelay is", async () => {
    const wrapped = () =>
      failing({ retryAfter: 5000 })().catch((cause) => Promise.reject(errors.wrap(cause, "x")));
    assertEquals(await waits({ maxDelay: 10 }, wrapped), [5001, 5001]);
    const delays = await waits({ attempts: 30, jitter: undefined, maxDelay: 10 }, wrapped);
    assert(delays.every((delay) => delay > 5000 && delay <= 6251) && new Set(delays).size > 20);
  });

  it("gives up on a retryAfter past its patience, and at maxRetries", async () => {
    assertEquals(await waits({}, failing({ retryAfter: 60_001 })), []);
    await assertRejects(
      () => retry(failing({ retryAfter: 3e6 })),
      KitError,
      "asked to wait 3000 s",
    );
    assertEquals(await waits({ attempts: 2, maxRetryAfter: 1e6 }, failing({ retryAfter: 1e6 })), [
      1e6 + 1,
    ]);
    assertEquals(await waits({ attempts: Infinity }, failing({ maxRetries: 1 })), [100]);
    assertEquals(await waits({}, failing({ maxRetries: -1 })), []);
  });

  it("ends each attempt at its timeout, heeded or not", async () => {
    const signals = [];
    const work = ({ signal }) => (signals.push(signal), never());
    const error = await assertRejects(
      () => retry(work, { timeout: 1, delay: 0 }),
      KitError,
      "3 attempts",
    );
    assertEquals([errors.isTimeout(error), error.cause.message], [
      true,
      "attempt 3 took more than 1 ms",
    ]);
    assertEquals(signals.map(({ reason }) => reason instanceof TimeoutError), [true, true, true]);
  });

  const moments = {
    "before it starts": (abort) => (abort(), [() => assert(false), {}]),
    "in an attempt": (abort) => [() => (abort(), never()), { timeout: 1e6 }],
    "in onRetry": (abort) => [failing(), { onRetry: () => (abort(), never()) }],
    "in a wait": (abort) => [failing(), { delay: 1e6, onRetry: () => void setTimeout(abort, 1) }],
  };
  for (const [moment, arrange] of Object.entries(moments)) {
    it(`rejects with the signal's reason ${moment}, and leaves nothing behind`, async () => {
      const { signal, abort, listeners } = countingSignal();
      const reason = new UnavailableError("retryable, but still the end");
      const [work, options] = arrange(() => abort(reason));
      const { result, pending } = await watchingTimers(() =>
        retry(work, { ...options, signal }).catch((error) => error)
      );
      assertEquals([result === reason, pending, listeners.size], [true, 0, 0]);
    });
  }

  it("leaves nothing behind after success, and does not abort what it returned", async () => {
    const { signal, listeners } = countingSignal();
    const work = (given) => given.attempt === 1 ? failing()() : given.signal;
    const { result, pending } = await watchingTimers(() =>
      retry(work, { signal, timeout: 1e6, delay: 1 })
    );
    assertEquals([result.aborted, pending, listeners.size], [false, 0, 0]);
  });

  it("keeps the error when a callback fails", async () => {
    const onRetry = () => Promise.reject(new RangeError("hook"));
    await assertRejects(() => retry(failing(), { onRetry }), KitError, "errors(2): hook; down");
    await assertRejects(() => retry(failing(), { backoff: () => NaN }), KitError, "not NaN; down");
  });

  it("lists every bad option", async () => {
    await assertRejects(
      () => retry(Promise.resolve(), { attempts: 0, delay: 2 ** 31 }),
      TypeError,
      "work must be a function, not an object; attempts",
    );
  });

  it("gets past a reset connection and a 429 from a real server", async () => {
    let calls = 0;
    const server = createServer((request, response) => {
      if (++calls === 1) return request.socket.destroy();
      response.writeHead(calls === 2 ? 429 : 200, { "retry-after": "2", "connection": "close" })
        .end("ok");
    });
    await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
    const delays = [];
    const work = async ({ signal }) => {
      const response = await fetch(`http://127.0.0.1:${server.address().port}`, { signal });
      if (!response.ok) throw await errors.fromResponse(response);
      return await response.text();
    };
    try {
      const { result } = await watchingTimers(
        () => retry(work, { jitter: false, onRetry: ({ delay }) => delays.push(delay) }),
        { hurry: (ms) => ms === 2001 },
      );
      assertEquals([result, delays], ["ok", [100, 2000]]);
    } finally {
      await new Promise((resolve) => server.close(resolve));
    }
  });
});
