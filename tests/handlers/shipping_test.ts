// The batching engine, through each HTTP shipper and a real loopback server.
import { assert, assertEquals, assertMatch, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import * as handlers from "../../handlers/mod.ts";
import { collector, until, withCollector } from "../collector.ts";
import { numbersIn, range, SHIPPERS, shipping } from "../shipping.ts";
import { asInPage, holds, nextTurn, replacing, testLogger, watchingTimers } from "../support.ts";

describe("each protocol's retry rules", () => {
  const retried = {
    victoriaLogs: [429, 500, 502, 503, 504],
    otlp: [429, 502, 503, 504],
    loki: [429, 500, 502, 503, 504],
    sentry: [],
    http: [408, 429, 500, 502, 503, 504],
  };
  for (const [name, make] of Object.entries(SHIPPERS)) {
    it(`${name} retries a reset, a stall and ${retried[name].join(", ") || "no status"}`, async () => {
      for (const answer of ["reset", "stall", 302, 400, 401, 408, 413, 429, 500, 502, 503, 504]) {
        await withCollector(
          [[answer, { location: "/elsewhere" }, "why"]],
          async ({ url, requests }) => {
            const { log, send, counts, failures } = shipping(url, {
              timeout: answer === "stall" ? 200 : 5000,
            }, make);
            send(1);
            await log.close();
            const again = typeof answer === "string" || retried[name].includes(answer);
            assertEquals(
              [requests.length, counts(), failures.length],
              again ? [2, [1, 0, 0], 0] : [1, [0, 1, 0], 1],
              `${answer}`,
            );
            if (!again) {
              assertMatch(
                failures[0].message,
                new RegExp(`^Cannot deliver 1 log record to ${url}: .*status ${answer}: why`),
              );
            }
          },
        );
      }
    });
  }

  for (const name of ["victoriaLogs", "otlp", "loki", "http"]) {
    it(`${name} halves a batch that is too large, and drops only a record that still is`, async () => {
      const script = ({ body }) =>
        numbersIn(body).length > 3 || body.includes("record 7") ? 413 : 204;
      await withCollector(script, async ({ url, text }) => {
        const { log, send, counts } = shipping(url, {}, SHIPPERS[name]);
        send(20);
        await log.close();
        assertEquals([numbersIn(text()), counts()], [range(20).filter((n) => n !== 7), [19, 1, 0]]);
      });
    });
  }

  it("makes the attempts that the user sets, and waits as long as Retry-After says", async () => {
    await withCollector(
      ["reset", 503, 503, [429, { "retry-after": "0.2" }], 503],
      async ({ url, requests }) => {
        const { log, send, counts, failures } = shipping(url, { retry: { attempts: 5, delay: 1 } });
        send(2);
        await log.close();
        assertEquals([requests.length, counts()], [5, [0, 2, 0]]);
        assert(requests[4].time - requests[3].time >= 199);
        assertMatch(failures[0].message, /2 log records .* failed after 5 attempts: status 503$/);
      },
    );
  });
});

describe("batches", () => {
  it("go by count, by bytes and by time, without a flush", async () => {
    const cases = [
      [{ batchSize: 4, interval: 60_000 }, 9, [4, 4]],
      [{ batchBytes: 250, interval: 60_000 }, 5, [2, 2]],
      [{ interval: 10 }, 3, [3]],
    ];
    for (const [options, count, sizes] of cases) {
      await withCollector([], async ({ url, requests }) => {
        const { log, send, handler } = shipping(url, options);
        send(count, { padding: "é".repeat(5) });
        await until(() => handler.delivered === sizes.reduce((a, b) => a + b));
        assertEquals(requests.map(({ body }) => numbersIn(body).length), sizes);
        await log.close();
        assertEquals(handler.delivered, count);
      });
    }
  });

  it("have the headers, the URL's credentials, and gzip", async () => {
    await withCollector([503], async ({ url, requests }) => {
      const options = { gzip: true, headers: { "X-Tenant": "7", "Content-Type": "text/x-own" } };
      const { log, send } = shipping(url.replace("//", "//ada:p%40ss@") + "/in?v=1", options);
      send(100);
      await log.close();
      const { url: path, headers, body, size } = requests[1];
      assertEquals([path, headers["x-tenant"], headers["content-type"], headers.authorization], [
        "/in?v=1",
        "7",
        "text/x-own",
        `Basic ${btoa("ada:p@ss")}`,
      ]);
      assert(numbersIn(body).length === 100 && size < body.length / 4);
    });
  });

  it("are not sent again when only the answer's body stalls", async () => {
    await withCollector(["stall body"], async ({ url, requests }) => {
      const { log, send, counts } = shipping(url, { timeout: 600 });
      send(1);
      await log.close();
      assertEquals([requests.length, counts()], [1, [1, 0, 0]]);
    });
  });

  it("that cannot be encoded are counted and reported", async () => {
    const { log, send, counts, failures } = shipping("http://127.0.0.1:1", {
      encode: (records) => records,
      fetch: () => assert(false),
    });
    send(2);
    await log.close();
    assertEquals(counts(), [0, 2, 0]);
    assertMatch(failures[0].message, /must be text or bytes, not an array/);
  });
});

describe("accounts", () => {
  it("delivered + dropped = logged, and no record comes twice, whatever the collector does", async () => {
    const answers = fc.array(fc.constantFrom(200, 204, 400, 413, 429, 503, "reset"), {
      maxLength: 30,
      size: "max",
    });
    await holds(
      fc.asyncProperty(
        answers,
        fc.array(fc.nat(30), { maxLength: 6 }),
        (script, bursts) =>
          withCollector([...script], async ({ url, text }) => {
            const { log, send, handler } = shipping(url, {
              batchSize: 7,
              maxBufferBytes: 3000,
              retry: { attempts: 2, delay: 0 },
            });
            const flushes = [];
            for (const count of bursts) {
              send(count);
              if (count % 3 === 0) flushes.push(log.flush());
              await nextTurn();
            }
            await Promise.all([log.close(), ...flushes]);
            const got = numbersIn(text());
            assertEquals(
              [handler.delivered, handler.delivered + handler.dropped, handler.pending],
              [got.length, log.written, 0],
            );
            assertEquals(got, [...new Set(got)].sort((a, b) => a - b));
          }),
      ),
      25,
    );
  });

  it("a full queue drops new records, and says so once", async () => {
    await withCollector([], async ({ url, text }) => {
      const { log, send, handler, failures } = shipping(url, { maxBufferBytes: 1000 });
      send(100);
      await log.close();
      assertEquals([numbersIn(text()), handler.dropped, failures.length], [
        range(handler.delivered),
        100 - handler.delivered,
        1,
      ]);
      assert(handler.delivered > 5 && text().length < 1100);
    });
  });

  it("close() waits once for a dead collector, then counts the rest, and leaves no timer", async () => {
    const fetch = (_, { signal }) =>
      new Promise((_, reject) => signal.onabort = () => reject(signal.reason));
    const { log, send, counts, handler } = shipping("http://127.0.0.1:1", {
      fetch,
      flushTimeout: 50,
      batchSize: 2,
    });
    const { delays, pending } = await watchingTimers(async () => {
      send(5);
      await log.close();
      for (let i = 0; i < 50; i++) await undefined;
    });
    assertEquals([counts(), pending, delays.filter((ms) => ms > 5 && ms <= 50).length], [
      [0, 5, 0],
      0,
      1,
    ]);
    assertEquals([testLogger({ handler }).log.error("late"), handler.dropped], [undefined, 6]);
  });

  it("a flush takes over from a request that has died, as on Workers", async () => {
    await withCollector([], async ({ url, text }) => {
      const fetches = [() => new Promise(() => {}), fetch];
      const { log, send, counts } = shipping(url, { fetch: (...args) => fetches.shift()(...args) });
      send(1);
      // The first request's timers never fire, and its fetch never settles.
      replacing(globalThis, "setTimeout", () => 0, () => void log.flush());
      const now = performance.now.bind(performance);
      performance.now = () => now() + 11_000;
      try {
        send(1);
        await log.close();
      } finally {
        performance.now = now;
      }
      assertEquals([numbersIn(text()), counts()], [[0, 1], [2, 0, 0]]);
    });
  });
});

describe("credentials", () => {
  const leaks = (value) =>
    /hunter|aHVudGV|dXNlcjpod/.test(
      JSON.stringify(value, ["message", "stack", "cause", "context"]),
    );

  it("are in no error, even if the collector or the runtime repeats them", async () => {
    const echo = (
      { url, headers, body },
    ) => [
      401,
      {},
      JSON.stringify({
        url,
        key: headers["x-key"],
        auth: headers.authorization,
        dsn: body.slice(0, 120),
      }),
    ];
    const server = await collector(echo);
    const url = server.url.replace("//", "//user:hunter1@") + "/hunter2hunter2hunter2?key=hunter3";
    const dsn = server.url.replace("//", "//hunter5@") + "/1";
    for (const state of ["refusing", "gone"]) {
      const options = { headers: { "x-key": "Token hunter4" }, retry: { attempts: 1 } };
      for (
        const handler of [
          SHIPPERS.http({ url, ...options }),
          handlers.sentryHandler({ dsn, ...options }),
        ]
      ) {
        const { log, failures } = testLogger({ handler });
        log.error("x");
        await log.close();
        assert(failures.length === 1 && !leaks(failures), failures[0].message);
      }
      if (state === "refusing") await server.close();
    }
  });

  it("are in no error when they are short, escaped, or not the shipper's own", async () => {
    const key = 'hunter"1/é';
    const answer = ({ url }) => [
      401,
      {},
      `no logs at ${url} for ${url.slice(-6)}: ${
        JSON.stringify({ got: key }).replace("/", "\\/")
      }` +
      " from redis://u:hunter3@cache",
    ];
    await withCollector(answer, async ({ url }) => {
      const { log, send, failures } = shipping(`${url}/logs/hunter`, { headers: { "x-own": key } });
      send(1);
      await log.close();
      assertEquals(
        failures[0].message.split("401: ")[1].replaceAll("[REDACTED]", "*"),
        'no logs at /logs/* for *: {"got":"*"} from redis://u:*@cache',
      );
    });
    const connect = () => Promise.reject(new Error("cannot reach tcp://u:hunter2@host"));
    const handler = handlers.syslogHandler(connect, { retry: { attempts: 1 } });
    const { log, failures } = testLogger({ handler });
    log.info("x");
    await log.close();
    assert(failures.length === 1 && !leaks(failures), failures[0].message);
  });

  it("are not quoted when options are refused", () => {
    const bad = [
      () =>
        handlers.lokiHandler({
          url: "user:hunter2@host",
          headers: { a: "hunter2\nb" },
          batchSize: 0,
        }),
      () => handlers.otlpHandler("https://user:hunter2@host"),
      () => handlers.sentryHandler({ dsn: "https://hunter2@host" }),
      () => handlers.syslogHandler("tcp://u:hunter2@host"),
      () => handlers.syslogHandler("u:hunter2@host:514"),
      () => handlers.jsonHandler(`https://u:${"hunter2".repeat(20)}@host/?key=hunter3`),
      () => handlers.otlpHandler({ url: "http://host", resource: "api-key=hunter2" }),
    ];
    const errors = bad.map((make) => assertThrows(make, TypeError));
    assert(!leaks(errors));
    assertMatch(errors[0].message, /url must be .*; headers must .*; batchSize must/);
  });
});

// Node has no global events.
(globalThis.dispatchEvent ? it : it.skip)(
  "a closing page sends at once, within the keepalive budget",
  async () => {
    const calls = [];
    const fetch = (_, init) => (calls.push(init), Promise.resolve(new Response()));
    const [first, second] = asInPage(() =>
      [1, 2].map(() => shipping("http://127.0.0.1:1", { fetch, gzip: true }))
    );
    first.send(3);
    second.send(100, { padding: "x".repeat(1000) });
    dispatchEvent(new Event("pagehide"));
    first.send(1); // from a later listener
    assert(calls.every(({ keepalive, headers }) => keepalive && !headers.has("content-encoding")));
    const size = calls.reduce((sum, { body }) => sum + body.length, 0);
    assert(size > 60_000 && size <= 65_536, `${size} bytes`);
    assertEquals(numbersIn(new TextDecoder().decode(calls.at(-1).body)), [3]);
    // The page comes back from the cache, and the rest goes as usual.
    await nextTurn();
    await Promise.all([first.log.close(), second.log.close()]);
    assertEquals([first.counts(), second.counts()], [[4, 0, 0], [100, 0, 0]]);
  },
);
