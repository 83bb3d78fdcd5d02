// What `retry` and `isTimeout` make of the errors of real clients. All traffic is on loopback.
import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import axios from "axios";
import got from "got";
import ky from "ky";
import mysql from "mysql2/promise";
import http from "node:http";
import net from "node:net";
import process from "node:process";
import { gzipSync } from "node:zlib";
import pg from "pg";
// By its file, because Bun has a stand-in of its own under the package's name.
import undici from "undici/index.js";
import {
  fromResponse,
  fullMessage,
  isRetryable,
  isTimeout,
  retry,
  statusOf,
  summarize,
  toResponse,
  wrap,
} from "../../errors/mod.ts";
import { cut, failingOnce, listening, reset, status } from "../loopback.ts";
import { testLogger, thrownBy, watchingTimers } from "../support.ts";

const isNode = !process.versions.bun && !process.versions.deno;

const CLIENTS = {
  axios: async (url, timeout, signal) =>
    (await axios.get(url, { proxy: false, timeout, signal })).data,
  "axios on fetch": async (url, timeout, signal) =>
    (await axios.get(url, { adapter: "fetch", timeout, signal })).data,
  got: (url, request, signal) =>
    got(url, { retry: { limit: 0 }, timeout: { request }, signal }).text(),
  ky: (url, timeout = false, signal) => ky(url, { retry: 0, timeout, signal }).text(),
  async fetch(url, timeout, signal) {
    const response = await fetch(url, { signal: timeout ? AbortSignal.timeout(timeout) : signal });
    if (!response.ok) throw await fromResponse(response);
    return await response.text();
  },
  ...isNode && {
    undici: async (url, headersTimeout, signal) =>
      await (await undici.request(url, { throwOnError: true, headersTimeout, signal })).body.text(),
  },
};

for (const [name, get] of Object.entries(CLIENTS)) {
  describe(`retry() around ${name}`, () => {
    const PASSING = {
      "a 503": status(503),
      "a 408": status(408),
      "a reset": reset,
      "a body cut short": cut({ "content-length": 100 }),
      "a chunked body cut short": cut({}),
      "a gzipped body cut short": cut(
        { "content-encoding": "gzip", "content-length": 100 },
        gzipSync("some text").subarray(0, 15),
      ),
    };
    for (const [what, fail] of Object.entries(PASSING)) {
      it(`tries again after ${what}`, () =>
        failingOnce(fail, async (url, calls) => {
          assertEquals([await retry(() => get(url), { delay: 1 }), calls.length], ["fine", 2]);
        }));
    }

    it("waits as long as Retry-After asks, and gives up if that is too long", async () => {
      await failingOnce(status(429, { "retry-after": "7" }), async (url) => {
        const { result, delays } = await watchingTimers(
          () => retry(() => get(url), { jitter: false }),
          {
            hurry: (ms) => ms === 7001,
          },
        );
        assertEquals([result, delays.includes(7001)], ["fine", true]);
      });
      const inAnHour = new Date(Date.now() + 3_600_000).toUTCString();
      await failingOnce(status(503, { "retry-after": inAnHour }), async (url, calls) => {
        const error = await thrownBy(() => retry(() => get(url)));
        assertEquals([calls.length, summarize(error).retryAfter > 3_500_000], [1, true]);
        assertEquals(toResponse(error).headers.get("retry-after"), null);
      });
    });

    it("does not try again after a 400, a 401 or a 500, and never takes over the status", async () => {
      for (const code of [400, 401, 500]) {
        await failingOnce(status(code), async (url, calls) => {
          const error = await thrownBy(() => retry(() => get(url), { delay: 1 }));
          assertEquals([calls.length, statusOf(wrap(error, "calling")) >= 500], [1, true]);
        });
      }
    });

    it("tells a timeout from an abort", async () => {
      const verdict = (...args) =>
        failingOnce(() => {}, async (url) => {
          const error = await thrownBy(() => get(url, ...args));
          return [isTimeout(error), isRetryable(error)];
        });
      assertEquals(await verdict(30), [true, true]);
      assertEquals(await verdict(undefined, AbortSignal.timeout(30)), [true, true]);
      const controller = new AbortController();
      setTimeout(() => controller.abort(), 30);
      assertEquals(await verdict(undefined, controller.signal), [false, false]);
    });
  });
}

(isNode ? it : it.skip)("a host with two addresses that both refuse has a message", async () => {
  const port = await listening(net.createServer(), (port) => port);
  const addresses = ["127.0.0.1", "127.0.0.2"].map((address) => ({ address, family: 4 }));
  const options = { lookup: (_, __, done) => done(null, addresses), autoSelectFamily: true };
  const httpAgent = new http.Agent(options);
  const both = `connect ECONNREFUSED 127.0.0.1:${port}; connect ECONNREFUSED 127.0.0.2:${port}`;
  for (
    const error of [
      await new Promise((done) => net.connect({ host: "db", port, ...options }).on("error", done)),
      await thrownBy(() => axios.get(`http://api:${port}`, { httpAgent, proxy: false })),
    ]
  ) {
    const { log, records } = testLogger();
    log.error(error);
    assertEquals([records[0].message, fullMessage(error), isRetryable(error)], [both, both, true]);
  }
});

describe("a database driver's error", () => {
  const host = "127.0.0.1";
  const verdictOf = async (work) => {
    const error = await thrownBy(work);
    return [isRetryable(error), isTimeout(error)];
  };

  it("is retryable when the server hangs up or says nothing", async () => {
    const hangsUp = net.createServer((socket) => setTimeout(() => socket.end(), 20));
    await listening(hangsUp, async (port) => {
      assertEquals(await verdictOf(() => new pg.Client({ host, port }).connect()), [true, false]);
      assertEquals(await verdictOf(() => mysql.createConnection({ host, port })), [true, false]);
    });
    await listening(net.createServer(), async (port) => {
      const options = { host, port, connectionTimeoutMillis: 30 };
      assertEquals(await verdictOf(() => new pg.Client(options).connect()), [true, true]);
      assertEquals(await verdictOf(() => new pg.Pool(options).connect()), [true, true]);
    });
  });

  const { KIT_POSTGRES_PORT: port } = process.env;
  (port ? it : it.skip)(
    "is retryable for a clash or a shutdown, and not for a mistake",
    async () => {
      const account = { database: "kit", user: "kit", password: "kit-test-password" };
      const client = new pg.Client({ host, port: Number(port), ...account }).on("error", () => {});
      await client.connect();
      const raise = (code) => `do $$ begin raise exception 'no' using errcode = '${code}'; end $$`;
      try {
        for (
          const [sql, want] of [
            [raise("40001"), [true, false]],
            [raise("40P01"), [true, false]],
            [raise("23505"), [false, false]],
            ["selec 1", [false, false]],
            ["set local statement_timeout = 20; select pg_sleep(5)", [true, true]],
            ["select pg_terminate_backend(pg_backend_pid())", [true, false]],
          ]
        ) assertEquals(await verdictOf(() => client.query(sql)), want, sql);
      } finally {
        await client.end();
      }
    },
  );

  it("is not mistaken for another service's numbered error", () => {
    assert(!isRetryable(Object.assign(new Error("bad token"), { code: "40001" })));
    assert(!isRetryable(Object.assign(new Error("to be answered"), { status: 503 })));
  });
});

it("the errors of AWS's, OpenAI's and Google's clients are known by their shapes", () => {
  const aws = (statusCode) =>
    Object.defineProperty(new Error("failed"), "$response", { value: { statusCode, headers: {} } });
  const gaxios = (reason) =>
    Object.assign(new Error("aborted", { cause: { name: "AbortError" } }), {
      config: { signal: AbortSignal.abort(new DOMException("ended", reason)) },
    });
  const cases = [
    [aws(503), true, false],
    [aws(403), false, false],
    [new Error("Request timed out."), true, true],
    [gaxios("TimeoutError"), true, true],
    [gaxios("AbortError"), false, false],
  ];
  assertEquals(cases.map(([error]) => [error, isRetryable(error), isTimeout(error)]), cases);
});
