// What `retry` does with a write, through real clients. All traffic is on loopback.
import { assert, assertEquals, assertMatch } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import axios from "axios";
import got from "got";
import ky from "ky";
import http from "node:http";
import net from "node:net";
import { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { fullMessage, isRetryable, isTimeout, retry, UnavailableError } from "../../errors/mod.ts";
import { clientFetch } from "../../handlers/mod.ts";
import { cut, failingOnce, listening, reset, status } from "../loopback.ts";
import { thrownBy, watchingTimers } from "../support.ts";

const api = clientFetch();
const body = "a charge";
const CLIENTS = {
  clientFetch: async (url, init) =>
    await (await api(url, { method: "POST", body, ...init })).text(),
  "clientFetch with a Request": async (url, init) =>
    await (await api(new Request(url, { method: "POST", body, ...init }))).text(),
  axios: async (url, init) =>
    (await axios({ url, method: "post", data: body, proxy: false, ...init })).data,
  got: (url, init) => got(url, { method: "POST", body, retry: { limit: 0 }, ...init }).text(),
  ky: (url, init) => ky(url, { method: "POST", body, retry: 0, ...init }).text(),
  "ky on clientFetch": (url, init) => CLIENTS.ky(url, { ...init, fetch: api }),
};

const saying = (code, retryable) =>
  status(code, { "content-type": "application/problem+json" }, JSON.stringify({ retryable }));

/** How many requests the server gets. */
const callsAfter = (fail, work, options) =>
  failingOnce(fail, async (url, bodies) => {
    await retry((attempt) => work(url, attempt), { delay: 1, ...options }).catch(() => {});
    assertEquals(new Set(bodies), new Set([body]));
    return bodies.length;
  });

for (const [name, post] of Object.entries(CLIENTS)) {
  describe(`retry() around a write of ${name}`, () => {
    const UNKNOWN = {
      "a 502": status(502),
      "a 504": status(504),
      // The runtime's own error passes through ky 1, with nothing to tell the method by.
      ...name !== "ky" && { "a reset": reset, "a body cut short": cut({ "content-length": 100 }) },
    };
    for (const [what, fail] of Object.entries(UNKNOWN)) {
      it(`repeats it after ${what} only if that is safe, or if retryIf says so`, async () => {
        assertEquals([
          await callsAfter(fail, (url) => post(url)),
          await callsAfter(fail, (url) => post(url, { method: "PATCH" })),
          await callsAfter(fail, (url) => post(url, { method: "PUT" })),
          await callsAfter(fail, (url) => post(url, { headers: { "Idempotency-Key": "k1" } })),
          await callsAfter(fail, (url) => post(url), { retryIf: () => true }),
        ], [1, 1, 2, 2, 2]);
      });
    }

    it("repeats what was turned away, and heeds what the answer says", async () => {
      const calls = [];
      for (
        const fail of [
          ...[408, 429, 503, 529].map((code) => status(code)),
          saying(500, true),
          saying(503, false),
        ]
      ) calls.push(await callsAfter(fail, (url) => post(url)));
      assertEquals(calls, [2, 2, 2, 2, 2, 1]);
    });

    it("does not repeat it under a layer that is retryable only by its category", async () => {
      const under = (options) => (url) =>
        post(url).catch((cause) =>
          Promise.reject(new UnavailableError("no bank", { cause, ...options }))
        );
      assertEquals([
        await callsAfter(status(504), under()),
        await callsAfter(status(504), under({ retryable: true })),
        await callsAfter(status(503), under()),
      ], [1, 2, 2]);
    });

    it("repeats it if no connection was made", async () => {
      const port = await listening(net.createServer(), (port) => port);
      assert(isRetryable(await thrownBy(() => post(`http://127.0.0.1:${port}/`))));
    });

    if (name !== "ky") {
      it("does not repeat it when the attempt's time runs out", async () => {
        const work = (url, { signal }) => post(url, { signal });
        const put = (url, { signal }) => post(url, { signal, method: "PUT" });
        const options = { timeout: 150 };
        assertEquals(await callsAfter(() => {}, work, options), 1);
        assertEquals(await callsAfter(() => {}, put, options), 2);
      });
    }

    it("waits for a quota's reset", () =>
      failingOnce(status(429, { "RateLimit-Reset": "2" }), async (url) => {
        const { result, delays } = await watchingTimers(
          () => retry(() => post(url), { jitter: false }),
          { hurry: (ms) => ms === 2001 },
        );
        assertEquals([result, delays.includes(2001)], ["fine", true]);
      }));
  });
}

describe("retry() around clientFetch", () => {
  it("does not repeat a write that timed out without the signal", () =>
    failingOnce(() => {}, async (url, bodies) => {
      const error = await thrownBy(() => retry(() => CLIENTS.clientFetch(url), { timeout: 150 }));
      assertEquals([bodies.length, isTimeout(error), isRetryable(error)], [1, true, false]);
    }));

  it("says which call was lost, and why it was not repeated", () =>
    failingOnce(reset, async (url) => {
      const error = await thrownBy(() => retry(() => CLIENTS.clientFetch(`${url}charges?id=7`)));
      const why = "its outcome is unknown, and it has no Idempotency-Key";
      assertEquals(error.message, `POST ${url}charges failed (not retried: ${why})`);
      assertEquals(error.context, { method: "POST", url: `${url}charges`, notRetried: why });
    }));

  it("does not repeat a write whose client throws only the signal's reason, as ky 2 does", async () => {
    const work = (url, { signal }) =>
      CLIENTS.clientFetch(url, { signal }).catch(() => Promise.reject(signal.reason));
    assertEquals(await callsAfter(() => {}, work, { timeout: 150 }), 1);
  });

  it("names a call that has run out of time", () =>
    listening(net.createServer(), async (port) => {
      const url = `http://127.0.0.1:${port}/a`;
      const error = await thrownBy(() =>
        retry(({ signal }) => api(url, { signal }), { timeout: 50, attempts: 1 })
      );
      assertEquals(error.cause.message, `GET ${url} timed out`);
    }));

  it("sends a write once on a connection that it has used before", async () => {
    const seen = [];
    const server = http.createServer(async (req, res) => {
      const { "content-length": length, "content-type": type = "" } = req.headers;
      const got = `${length} ${type.split(";")[0]} ${await text(req)}`;
      if (req.url === "/charge") seen.push(got), reset(res);
      else res.write("wa"), setTimeout(() => res.end("rm"), 5);
    });
    await listening(server, async (port) => {
      const url = `http://127.0.0.1:${port}/`;
      for (
        const body of [
          undefined,
          new Blob(["ab"], { type: "text/plain" }),
          new URLSearchParams("a=b"),
          "A",
        ]
      ) {
        const init = {
          method: "POST",
          body,
          headers: body === "A" ? { "content-type": "a/b" } : {},
        };
        assertEquals(await (await api(url, init)).text(), "warm");
        await (await api(url)).text();
        await thrownBy(() => api(`${url}charge`, init));
        await (await api(url)).text();
        await thrownBy(() => api(new Request(`${url}charge`, init)));
      }
    });
    const want = ["0  ", "2 text/plain ab", "3 application/x-www-form-urlencoded a=b", "1 a/b A"];
    assertEquals(seen, want.flatMap((one) => [one, one]));
  });

  it("sends the body of one Request again", () =>
    failingOnce(status(503), async (url, bodies) => {
      const request = new Request(url, { method: "PUT", body });
      const response = await retry(() => api(request), { delay: 1 });
      assertEquals([await response.text(), bodies], ["fine", [body, body]]);
    }));

  const bytes = new TextEncoder().encode(body);
  const STREAMS = {
    "a web stream": () => new Response(body).body,
    "a stream of Node's": () => Readable.from([bytes]),
    "a generator": async function* () {
      yield bytes;
    },
  };
  for (const [what, make] of Object.entries(STREAMS)) {
    it(`throws the first failure of a body that is ${what}`, () =>
      failingOnce(status(503), async (url, bodies) => {
        const init = { method: "PUT", body: make(), duplex: "half" };
        const error = await thrownBy(() => retry(() => api(url, init), { delay: 1 }));
        assertEquals([error.status, bodies], [503, [body]]);
        assertMatch(error.message, /not retried: its body is a stream/);
        // Even a caller who insists does not send an empty body.
        assertMatch(fullMessage(await thrownBy(() => api(url, init))), /has been sent already/);
        assertEquals(bodies, [body]);
      }));
  }
});

it("retry() does not repeat a stream that axios or got has sent", async () => {
  const stream = () => Readable.from([new TextEncoder().encode(body)]);
  const [data, forGot] = [stream(), stream()];
  assertEquals([
    await callsAfter(status(503), (url) => CLIENTS.axios(url, { method: "put", data })),
    await callsAfter(status(503), (url) => CLIENTS.got(url, { method: "PUT", body: forGot })),
  ], [1, 1]);
});

it("retry() does not repeat a write for the failure of the page that it leads to", async () => {
  for (const name of ["clientFetch", "axios", "ky"]) {
    let charges = 0;
    const server = http.createServer((req, res) => {
      if (req.method === "POST") charges++, res.writeHead(303, { location: "/receipt" }).end();
      else res.writeHead(503).end();
    });
    await listening(
      server,
      (port) =>
        thrownBy(() => retry(() => CLIENTS[name](`http://127.0.0.1:${port}/`), { delay: 1 })),
    );
    assertEquals(charges, 1, name);
  }
});
