// No refusal is answered as a success, however its middleware is wrapped or combined.
import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Hono } from "hono";
import { bearerAuth } from "hono/bearer-auth";
import { every, some } from "hono/combine";
import { cors } from "hono/cors";
import { HTTPException } from "hono/http-exception";
import { sign } from "hono/jwt";
import { stream, streamSSE } from "hono/streaming";
import { NoResultError } from "kysely";
import { NotFoundError } from "../../errors/mod.ts";
import { bodyLimit, jwtAuth, refuseUnknownFields, rules, validate } from "../../web/mod.ts";
import { loadConfig } from "../../web/config/mod.ts";
import { ask, chunks, post, testApp } from "./support.ts";

const secret = "s".repeat(32);
const exp = Date.UTC(2100) / 1000;
const bearer = (token) => ({ headers: { authorization: `Bearer ${token}` } });
const ok = (c) => c.text("ok");
const named = () => validate("body", rules({ name: ["required", "string"] }));
const small = { config: loadConfig({ server: { maxUploadSize: 20 } }) };
const WRAPPERS = {
  bare: (f) => f,
  rest: (f) => (...args) => f(...args),
  async: (f) => async (...args) => await f(...args),
  default: (f) => (c, next = undefined) => f(c, next),
  every: (f) => every(f),
};

describe("a response that is made and not returned", () => {
  for (
    const [name, make] of Object.entries({
      json: (c) => c.json({ error: "no" }, 403),
      text: (c) => c.text("no", 401),
      html: (c) => c.html("<p>hi</p>"),
      body: (c) => c.body(null, 403),
      redirect: (c) => c.redirect("/login"),
      notFound: (c) => c.json({}, 404),
    })
  ) {
    it(`is a 500 that the log explains: ${name}`, async () => {
      const { app, records } = testApp();
      app.get("/sync", (c) => void make(c)).get("/async", async (c) => void make(await c));
      for (const path of ["/sync", "/async"]) {
        assertEquals((await ask(app, path)).status, 500);
        assertStringIncludes(records.at(-1).fields.error.message, "did not return it");
      }
    });
  }
});

describe("a router with its own onError", () => {
  it("keeps the status of a middleware that stops, and answers a refusal", async () => {
    const router = new Hono().onError((_, c) => c.text("mine", 500))
      .get("/stop", (c, _next) => void c.status(401), ok)
      .get("/mute", (_c, _next) => {}, ok)
      .get("/auth", jwtAuth({ secret, findUser: () => ({ id: 1 }) }), ok)
      .get("/quiet", () => {});
    const { app } = testApp();
    app.route("/", router);
    const statuses = [];
    for (const path of ["/stop", "/mute", "/auth", "/quiet"]) {
      statuses.push((await ask(app, path)).status);
    }
    assertEquals(statuses, [401, 500, 401, 204]);
  });
});

for (const [name, wrapped] of Object.entries(WRAPPERS)) {
  describe(`middleware that is wrapped: ${name}`, () => {
    it("is no success when it stops without a word", async () => {
      const { app } = testApp();
      app.use("/a/*", wrapped(async (_c, _next) => {})).get("/a/1", ok);
      app.get("/b", wrapped(async (_c, _next) => {}), ok);
      assertEquals([(await ask(app, "/a/1")).status, (await ask(app, "/b")).status], [500, 500]);
    });

    it("validates, raises the limit, and leaves a 405", async () => {
      const { app } = testApp(small);
      app.use(wrapped(refuseUnknownFields()));
      app.post("/", wrapped(bodyLimit(100)), wrapped(named()), ok);
      const status = async (init) => (await ask(app, "/", init)).status;
      const sized = (name) => {
        const body = JSON.stringify({ name });
        return post(body, undefined, { "content-length": `${body.length}` });
      };
      assertEquals([
        await status(sized("x".repeat(50))),
        await status(sized("x".repeat(150))),
        await status(post({ name: "a", other: 1 })),
        await status(post({})),
        await status({ method: "PUT" }),
      ], [200, 413, 422, 422, 405]);
      assertEquals((await ask(app, "/none")).status, 404);
    });
  });
}

describe("a handler that names next", () => {
  it("is a handler still", async () => {
    const { app } = testApp();
    app.post("/", refuseUnknownFields(), named(), (_c, _next) => {});
    assertEquals((await ask(app, "/", post({ name: "a" }))).status, 204);
    assertEquals((await ask(app, "/")).status, 405);
  });
});

describe("authentication", () => {
  it("lets some() try the next way in", async () => {
    const { app } = testApp();
    const jwt = jwtAuth({ secret, findUser: () => ({ id: 1 }) });
    app.get("/a", some(jwt, bearerAuth({ token: "key" })), ok);
    app.get("/b", some(bearerAuth({ token: "key" }), jwt), ok);
    for (const path of ["/a", "/b"]) {
      const statuses = [];
      for (const token of ["key", await sign({ exp }, secret), "wrong"]) {
        statuses.push((await ask(app, path, bearer(token))).status);
      }
      assertEquals(statuses, [200, 200, 401]);
    }
  });

  it("sends no spelling of a hash", async () => {
    const user = {
      id: 1,
      password_hash: "H1",
      PasswordHash: "H2",
      hashed_password: "H3",
      password: "H4",
      passwordDigest: "H5",
      other: "$2b$10$H6",
      account: { "password-hash": "H7", plan: "free" },
      passwordChangedAt: "May",
    };
    const { app } = testApp();
    app.get("/", jwtAuth({ secret, findUser: () => user }), (c) => c.json(c.var.user));
    assertEquals((await ask(app, "/", bearer(await sign({ exp }, secret)))).body, {
      id: 1,
      account: { plan: "free" },
      passwordChangedAt: "May",
    });
  });

  it("takes a missing row for no user, and a failure for a failure", async () => {
    const statuses = [];
    for (
      const error of [
        new NoResultError({ kind: "SelectQueryNode" }),
        new NotFoundError(),
        new Error("down"),
      ]
    ) {
      const { app } = testApp();
      app.get("/", jwtAuth({ secret, findUser: () => Promise.reject(error) }), ok);
      statuses.push((await ask(app, "/", bearer(await sign({ exp }, secret)))).status);
    }
    assertEquals(statuses, [401, 401, 500]);
  });
});

describe("a refusal's response", () => {
  it("has the CORS header when the body is too large", async () => {
    const { app } = testApp(small);
    app.use(cors()).post("/", named(), ok);
    const long = "x".repeat(30);
    for (const init of [post(long, undefined, { "content-length": "30" }), post(chunks(long))]) {
      const { status, headers } = await ask(app, "/", init);
      assertEquals([status, headers.get("access-control-allow-origin")], [413, "*"]);
    }
  });

  it("is an HTTPException's own, if it has one", async () => {
    const { app, records } = testApp();
    app.get("/", () => {
      throw new HTTPException(402, { res: Response.json({ pay: 5 }, { status: 402 }) });
    });
    const { status, body } = await ask(app, "/");
    assertEquals([status, body, records[0].level], [402, { pay: 5 }, "warn"]);
  });
});

describe("the record of a response that breaks", () => {
  const fail = async (out) => {
    await out.write("a,b\n");
    throw new Error("broke");
  };
  for (
    const [name, handler] of Object.entries({
      streamSSE: (c) => streamSSE(c, fail),
      stream: (c) => stream(c, fail),
      body: (c) => c.body(chunks("a,b\n", new Error("broke")), 200, { "content-type": "text/csv" }),
    })
  ) {
    it(`is an error: ${name}`, async () => {
      const { app, records } = testApp();
      const { error } = console;
      console.error = () => {};
      try {
        await ask(app.get("/", handler), "/").catch(() => {});
        await new Promise((resolve) => setTimeout(resolve, 5));
      } finally {
        console.error = error;
      }
      assertEquals(records.map(({ level, fields }) => [level, fields.error?.message]), [
        ["error", "broke"],
      ]);
    });
  }

  it("says aborted when the client has left", async () => {
    const { app, records } = testApp();
    const client = new AbortController();
    app.get("/", (c) => {
      client.abort();
      c.req.raw.signal.throwIfAborted();
    });
    await app.fetch(new Request("http://a/", { signal: client.signal }));
    const [{ level, fields }] = records;
    assertEquals([records.length, fields.aborted, fields.status], [1, true, 499]);
    assert(level !== "error");
  });
});

describe("services", () => {
  it("may be a class with private fields", async () => {
    class Services {
      #count = 0;
      get count() {
        return this.#count;
      }
      add() {
        this.#count++;
      }
    }
    const { app } = testApp({ services: new Services() });
    app.get("/", (c) => (c.var.services.add(), c.json(c.var.services.count)));
    assertEquals([(await ask(app, "/")).body, (await ask(app, "/")).body], [1, 2]);
  });

  it("are closed with the app, even where a class keeps them private", async () => {
    const closed = [];
    const close = Symbol.asyncDispose ?? Symbol.for("Symbol.asyncDispose");
    const service = (name) => ({ [close]: () => void closed.push(name) });
    class Base {
      #db = service("db");
      get db() {
        return this.#db;
      }
      get unready() {
        throw new Error("not set up");
      }
    }
    class Services extends Base {
      cache = service("cache");
      [close]() {
        closed.push("itself");
      }
    }
    await testApp({ services: new Services() }).app.close();
    assertEquals(closed, ["cache", "db", "itself"]);
  });
});
