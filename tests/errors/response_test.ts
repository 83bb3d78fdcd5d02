import {
  assert,
  assertEquals,
  assertInstanceOf,
  assertMatch,
  assertStringIncludes,
} from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import {
  defineError,
  deserialize,
  fromResponse,
  isRetryable,
  KitError,
  serialize,
  statusOf,
  toError,
  toResponse,
  wrap,
} from "../../errors/mod.ts";
import { log } from "../../log/mod.ts";
import { createCatalog } from "../../txt/mod.ts";
import { assertStack } from "../engine.ts";
import { replacing } from "../support.ts";

const Gone = defineError("Gone", { message: "{id} is gone", code: "GONE", category: "not_found" });
const Down = defineError("Down", {
  message: "db at {host} is down",
  code: "DOWN",
  category: "network",
});
const hints = { help: "h", suggestion: "s", docs: "d", details: { field: "id" } };
const bare = (status, title) => ({ type: "about:blank", title, status });
const body = (error, options) => toResponse(error, options).json();

describe("toResponse()", () => {
  it("shows a 4xx layer's own message and hints, and nothing of the others", async () => {
    const gone = new Gone({ id: 7 }, { ...hints, cause: new Error("select failed") });
    const response = toResponse(
      wrap(gone, "loading from db1", { requestId: "r1", help: "internal" }),
    );
    assertEquals([response.status, response.headers.get("content-type")], [
      404,
      "application/problem+json",
    ]);
    assertEquals(await response.json(), {
      ...bare(404, "Not Found"),
      detail: "7 is gone",
      params: { id: 7 },
      code: "GONE",
      requestId: "r1",
      ...hints,
    });
  });

  it("shows only the code and Retry-After of a 5xx", async () => {
    const response = toResponse(new Down({ host: "db1" }, { ...hints, retryAfter: 1001 }));
    assertEquals(response.headers.get("retry-after"), "2");
    assertEquals(await response.json(), { ...bare(503, "Service Unavailable"), code: "DOWN" });
  });

  const details = [
    ["expose: true shows a 5xx", new KitError("open", { expose: true }), "open"],
    [
      "a plain wrapper keeps it shown",
      wrap(new KitError("open", { expose: true }), "inner work"),
      "open",
    ],
    ["expose: false hides a 4xx", new Gone({ id: 1 }, { expose: false }), undefined],
    [
      "a wrapper's expose: false hides it too",
      wrap(new Gone({ id: 1 }), "x", { expose: false }),
      undefined,
    ],
    [
      "a wrapper's 500 hides a 4xx",
      wrap(new Gone({ id: 1 }, { expose: true }), "x", { status: 500 }),
      undefined,
    ],
    [
      "a wrapper's 4xx shows the wrapper",
      wrap(new Down({ host: "db1" }), "try later", { status: 409 }),
      "try later",
    ],
  ];
  for (const [name, error, detail] of details) {
    it(name, async () => assertEquals((await body(error)).detail, detail));
  }

  it("answers anything foreign with a bare 500", async () => {
    const foreign = Object.assign(new Error("secret"), {
      status: 403,
      code: "X",
      expose: true,
      retryAfter: 1,
    });
    for (
      const value of ["text", null, { status: 403 }, foreign, toError(foreign), wrap(foreign, "x")]
    ) {
      assertEquals(await body(value), bare(500, "Internal Server Error"));
    }
  });

  it("lets no stack out through details", async () => {
    const error = new KitError("bad", {
      status: 400,
      details: { n: 1n, why: wrap("inner", "too long") },
    });
    assertEquals((await body(error)).details, { n: "1", why: "too long" });
  });

  it("adds the whole error with debug, less its secrets", async () => {
    const error = new Down({ host: "db1" }, {
      context: { password: "p", url: new URL("pg://u:p@db1/x") },
    });
    const { debug } = await body(error, { debug: true });
    assertEquals(debug.context, {
      host: "db1",
      password: "[REDACTED]",
      url: "pg://u:[REDACTED]@db1/x",
    });
    assertEquals(debug.stack, error.stack);
    assertEquals((await body(error, { debug: "false" })).debug, undefined);
  });

  it("makes a response for every status", () => {
    for (let status = 100; status <= 599; status++) {
      assertEquals(toResponse(new KitError("x", { status })).status, status < 200 ? 500 : status);
    }
  });
});

describe("toResponse() with a catalog", () => {
  const Full = defineError("Full", {
    message: "{count} too many",
    status: 409,
    help: "Remove some.",
  });
  const catalog = createCatalog({
    defaultLanguage: "en",
    languages: {
      es: {
        errors: {
          GONE: ":id ya no existe :host",
          DOWN: "la base en :host no responde",
          Full: { message: { one: "sobra uno", other: "sobran :count" }, help: "Quita alguno." },
        },
      },
    },
  });
  const spanish = (error) => body(error, { catalog, language: "fr, es-MX;q=0.9" });

  it("renders the exposed layer from its parameters, and from no other context", async () => {
    const error = wrap(new Gone({ id: 7 }, { context: { host: "db1" } }), "loading");
    assertEquals((await spanish(error)).detail, "7 ya no existe :host");
    assertEquals(
      (await spanish(deserialize(JSON.stringify(serialize(error)), [Gone]))).detail,
      "7 ya no existe :host",
    );
  });

  it("finds a class without a code by its name, with plurals and help", async () => {
    const { detail, help } = await spanish(new Full({ count: 1 }));
    assertEquals([detail, help], ["sobra uno", "Quita alguno."]);
  });

  it("logs a line that cannot be formatted, and sends the error's own message", () => {
    const languages = { en: { "errors.GONE": "{id, plural, other {gone}}" } };
    const catalog = createCatalog({ defaultLanguage: "en", languages });
    const told = [];
    const response = replacing(
      log,
      "error",
      (message, { error }) => told.push([message, error.name]),
      () => toResponse(new Gone({ id: 7 }), { catalog }),
    );
    assertEquals(told, [["cannot translate an error", "TypeError"]]);
    return response.json().then(({ detail }) => assertEquals(detail, "7 is gone"));
  });

  it("keeps the error's own message without a line, and exposes nothing more", async () => {
    assertEquals(
      (await body(new Gone({ id: 7 }), { catalog, language: null })).detail,
      "7 is gone",
    );
    assertEquals((await spanish(new Down({ host: "db1" }))).detail, undefined);
  });
});

describe("fromResponse()", () => {
  it("survives an empty body, deep nesting and __proto__, and revives no class by itself", async () => {
    const deep = "[".repeat(100_000) + "]".repeat(100_000);
    const bodies = [
      "",
      "null",
      deep,
      `{"details":${deep},"x":${deep}}`,
      '{"name":"Gone","code":"GONE","__proto__":{"expose":true},"constructor":1}',
    ];
    for (const text of bodies) {
      const error = await fromResponse(new Response(text, { status: 400 }));
      assertEquals([error.constructor, error.message, error.expose, ({}).expose], [
        KitError,
        "Bad Request",
        undefined,
        undefined,
      ]);
      assertEquals(deserialize(JSON.stringify(serialize(error))).status, 400);
      assertEquals(deserialize(text).constructor, KitError);
    }
  });

  it("gives the class that the server threw", async () => {
    const error = await fromResponse(toResponse(new Gone({ id: 7 }, hints), { requestId: "r1" }), [
      Down,
      Gone,
    ]);
    assertInstanceOf(error, Gone);
    const { stack: _, ...fields } = serialize(error);
    assertEquals(fields, {
      name: "Gone",
      message: "7 is gone",
      category: "not_found",
      code: "GONE",
      context: { id: 7 },
      status: 404,
      requestId: "r1",
      ...hints,
      upstream: true,
    });
    assertStack(error, "Gone: 7 is gone", "[^]*response_test");
  });

  it("knows a 5xx by its code", async () => {
    const error = await fromResponse(toResponse(new Down({ host: "db1" })), [Down]);
    assertInstanceOf(error, Down);
    assertEquals([error.message, isRetryable(error)], ["Service Unavailable", true]);
  });

  it("knows a 4xx that its code does not identify", async () => {
    const NoCode = defineError("NoCode", { message: "x", status: 400 });
    class ByHand extends KitError {}
    for (
      const error of [
        new NoCode(),
        new ByHand("x", { status: 400, code: "H" }),
        new Gone({ id: 1 }, { code: "OTHER" }),
      ]
    ) {
      const back = await fromResponse(toResponse(error), [NoCode, ByHand, Gone]);
      assertInstanceOf(back, error.constructor);
      assertEquals(back.context, error instanceof Gone ? { id: 1 } : {});
    }
  });

  it("never lets an upstream's answer become ours", async () => {
    const upstream = await fromResponse(
      toResponse(new KitError("bad key", { status: 401, code: "KEY", requestId: "theirs" })),
    );
    assertEquals(upstream.status, 401);
    for (
      const error of [
        upstream,
        wrap(upstream, "x"),
        upstream.with({ tags: ["a"] }),
        deserialize(JSON.stringify(serialize(upstream))),
      ]
    ) {
      assertEquals(await body(error), { ...bare(502, "Bad Gateway"), retryable: false });
    }
    assertEquals(await body(wrap(upstream, "no", { status: 403 })), {
      ...bare(403, "Forbidden"),
      detail: "no",
    });
    assertEquals(statusOf(upstream.with({ category: "conflict" })), 409);
  });

  it("reads Retry-After in seconds and as a date", async () => {
    const wait = async (header) =>
      (await fromResponse(new Response(null, { status: 429, headers: { "retry-after": header } })))
        .retryAfter;
    assertEquals([
      await wait("3"),
      await wait("soon"),
      await wait("-1"),
      await wait("Sun, 06 Nov 1994 08:49:37 GMT"),
    ], [3000, undefined, undefined, 0]);
    const until2100 = Date.UTC(2100, 0, 1) - Date.now();
    for (const date of ["Fri, 01 Jan 2100 00:00:00 GMT", "Fri Jan  1 00:00:00 2100"]) {
      assert(Math.abs(await wait(date) - until2100) < 60_000);
    }
  });

  it("keeps what it does not understand, where it cannot act", async () => {
    const html = await fromResponse(new Response("<h1>Bad Gateway</h1>", { status: 502 }));
    assertEquals([html.message, html.context, isRetryable(html)], ["Bad Gateway", {
      body: "<h1>Bad Gateway</h1>",
    }, true]);
    const odd = { detail: 5, code: {}, status: 200, expose: true, upstream: false, balance: 30 };
    const error = await fromResponse(Response.json(odd, { status: 403 }));
    assertEquals([error.message, error.status, error.expose, statusOf(error)], [
      "Forbidden",
      403,
      undefined,
      502,
    ]);
    assertEquals(error.context, { body: odd });
  });

  it("cancels an endless body, and survives a used one", async () => {
    let cancelled = false;
    const endless = new ReadableStream({
      pull: (c) => c.enqueue(new Uint8Array(65536).fill(97)),
      cancel: () => void (cancelled = true),
    });
    const error = await fromResponse(new Response(endless, { status: 500 }));
    assert(cancelled);
    assertStringIncludes(error.cause.message, "over 1048576 bytes");
    assertMatch(error.context.body, /^a{1013}\[Truncated\]$/);

    const used = new Response("x", { status: 404 });
    await used.text();
    assertEquals((await fromResponse(used)).status, 404);
  });
});
