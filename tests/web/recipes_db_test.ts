// Runs the code of docs/web-recipes.md.
import { assert, assertEquals, assertMatch, assertRejects } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { hashSync } from "bcryptjs";
import { decode, sign } from "hono/jwt";
import { streamSSE } from "hono/streaming";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { inspect } from "node:util";
import { gunzipSync } from "node:zlib";
import { ConflictError, wrap } from "../../errors/mod.ts";
import { createLogger, log } from "../../log/mod.ts";
import { loadConfig } from "../../web/config/mod.ts";
import { createApp, jwtAuth, rules, validate } from "../../web/mod.ts";
import { withCollector } from "../collector.ts";
import { databases, opened } from "./databases.ts";
import { ask, post, testApp } from "./support.ts";

const root = fileURLToPath(new URL("../../", import.meta.url));
const page = readFileSync(join(root, "docs/web-recipes.md"), "utf8");
const hasMoved = await import("kysely/migration".toString()).then(() => true, () => false);

/** The exports of the code under a heading. Only its imports are changed, unless a test `edit`s it. */
async function recipe(heading, edit = (code) => code) {
  let [, code] = /```ts\n([^]*?)```/.exec(page.split(`\n## ${heading}\n`)[1]);
  code = edit(code).replace(/"@scope\/kit\/([\w/]+)"/g, '"../../$1/mod.ts"');
  if (hasMoved) code = code.replace(/"kysely";(?= \/\/ 0\.29)/, '"kysely/migration";');
  mkdirSync(join(root, ".cache"), { recursive: true });
  const folder = mkdtempSync(join(root, ".cache/recipe-"));
  try {
    writeFileSync(join(folder, "recipe.ts"), code);
    return await import(pathToFileURL(join(folder, "recipe.ts")).href);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function assertProblem({ status, headers, body }, want, code) {
  assertMatch(headers.get("content-type"), /^application\/problem\+json/);
  assertEquals([status, body.status, body.code], [want, want, code]);
}

/** The recipes' apps write to the default log. */
const quietly = (test) => async () => {
  const { level } = log;
  log.setLevel("silent");
  await test().finally(() => log.setLevel(level));
};

const bearer = (token) => ({ headers: { authorization: `Bearer ${token}` } });

describe("the recipe", () => {
  it(
    "for a login gives a token, also to an imported user",
    quietly(async () => {
      const { app, users } = await recipe("A token at login");
      users.set("ada", { id: "ada", passwordHash: hashSync("lovelace", 4) });
      const login = (name, password) => ask(app, "/login", post({ name, password }));
      const refusals = [await login("ada", "wrong"), await login("nobody", "lovelace")];
      for (const refusal of refusals) assertProblem(refusal, 401, "UNAUTHENTICATED");
      assertEquals(refusals[0].body.detail, refusals[1].body.detail);
      assertEquals((await login("ada", "lovelace")).status, 200);
      assertMatch(users.get("ada").passwordHash, /^\$pbkdf2-sha256\$/);

      const { token } = (await login("ada", "lovelace")).body;
      assert(Math.abs(decode(token).payload.exp - Date.now() / 1000 - 3600) < 600);
      assertEquals((await ask(app, "/me", bearer(token))).body, { id: "ada" });
      assertProblem(await ask(app, "/me"), 401, "UNAUTHENTICATED");
    }),
  );

  it("for roles lets only those in who have the role", async () => {
    const { hasRole } = await recipe("Roles");
    const secret = "s".repeat(32);
    const { app } = testApp();
    const signedIn = jwtAuth({ secret, findUser: ({ roles }) => ({ id: 1, roles }) });
    app.get("/", signedIn, hasRole("admin"), () => {});
    const as = async (...roles) =>
      ask(app, "/", bearer(await sign({ roles, exp: Date.now() / 1000 + 60 }, secret)));
    assertEquals((await as("editor", "admin")).status, 204);
    assertProblem(await as("editor", "administrator"), 403, "FORBIDDEN");
    assertProblem(await ask(app, "/"), 401, "UNAUTHENTICATED");
  });

  it(
    "for a rate limit counts each address by itself",
    quietly(async () => {
      const { app } = await recipe("A rate limit by address");
      app.get("/", () => {});
      const from = (hostname, init) =>
        ask({ request: (path) => app.request(path, init, { remoteAddr: { hostname } }) }, "/");
      for (let i = 0; i < 100; i++) assertEquals((await from("192.0.2.1")).status, 204);
      const refusal = await from("192.0.2.1", { headers: { "x-forwarded-for": "192.0.2.9" } });
      assertProblem(refusal, 429, "RATE_LIMITED");
      assertMatch(refusal.headers.get("retry-after"), /^[1-6]?\d$/);
      assertEquals((await from("192.0.2.2")).status, 204);
    }),
  );

  for (const database of databases) {
    it(`for readiness follows ${database.name}`, async () => {
      const { ready } = await recipe("A readiness check");
      const check = (db) => ask(testApp().app.get("/ready", ready(db)), "/ready");
      assertEquals((await opened(database, {}, check)).status, 204);
      const broken = database.server ? { password: "wrong" } : { name: join(root, "no/such/file") };
      assertProblem(await opened(database, broken, check), 503, "UNAVAILABLE");
    });

    it(`for migrations runs each once on ${database.name}, and fails aloud`, async () => {
      const { migrate } = await recipe("Migrations at start");
      const folder = mkdtempSync(join(root, ".cache/recipe-"));
      const file = database.server ? {} : { name: join(folder, "notes.db") };
      // No instance could finish within the app's own timeouts.
      const limits = { readTimeout: "1ms", writeTimeout: "1ms" };
      const settings = { connection: "tested", ...database.settings, ...file, ...limits };
      const start = () =>
        migrate(loadConfig({ database: settings }), { dialects: { tested: database.dialect } });
      await opened(database, file, async (db) => {
        const drop = async (...tables) => {
          for (const table of tables) await db.schema.dropTable(table).ifExists().execute();
        };
        const ledger = ["kysely_migration", "kysely_migration_lock"];
        await drop("notes", ...ledger);
        try {
          await Promise.all(Array.from({ length: database.server ? 3 : 1 }, start));
          await db.insertInto("notes").values({ text: "kept" }).execute();
          await start();
          assertEquals((await db.selectFrom("notes").selectAll().execute()).length, 1);
          await drop(...ledger);
          await assertRejects(start, Error, "Cannot migrate");
        } finally {
          await drop("notes", ...ledger);
        }
      }).finally(() => rmSync(folder, { recursive: true }));
    });
  }
});

describe("the recipe for CORS and compression", () => {
  const origin = "https://shop.example";
  const large = { text: "tea ".repeat(1000) };
  const withRoutes = (test, edit = undefined) =>
    quietly(async () => {
      const { app } = await recipe("CORS and compression", edit);
      app.get("/large", (c) => c.json(large));
      app.get("/empty", () => {});
      app.get("/taken", () => Promise.reject(new ConflictError("taken")));
      app.get("/bug", () => Promise.reject(new TypeError("a bug")));
      app.get("/slow", () => new Promise(() => {}));
      app.get("/me", jwtAuth({ secret: "s".repeat(32), findUser: () => ({ id: 1 }) }), () => {});
      app.post("/named", validate("body", rules({ name: ["required"] })), () => {});
      app.get("/events", (c) => streamSSE(c, (stream) => stream.writeSSE({ data: large.text })));
      await test(app);
    });

  /** Asks as a browser does, and unpacks the answer. */
  async function fromPage(app, path, init = {}) {
    const headers = { origin, "accept-encoding": "gzip", ...init.headers };
    const response = await app.request(path, { ...init, headers });
    const bytes = new Uint8Array(await response.arrayBuffer());
    const isPacked = response.headers.get("content-encoding") === "gzip";
    const text = new TextDecoder().decode(isPacked ? gunzipSync(bytes) : bytes);
    const body = /json/.test(response.headers.get("content-type")) ? JSON.parse(text) : text;
    return { status: response.status, headers: response.headers, body, size: bytes.length };
  }

  function assertReadable({ status, headers }) {
    assertEquals([status, headers.get("access-control-allow-origin")], [status, origin]);
    assertEquals(headers.get("access-control-expose-headers"), "x-request-id,retry-after");
    assert(headers.get("x-request-id"));
  }

  it(
    "lets the page read every answer, and its id",
    withRoutes(async (app) => {
      for (const path of ["/large", "/empty"]) assertReadable(await fromPage(app, path));
      const tooLarge = post("{}", "application/json", { "content-length": String(2 ** 40) });
      for (
        const [status, path, init] of [
          [400, "/named", post("{")],
          [401, "/me"],
          [404, "/nowhere"],
          [405, "/named"],
          [409, "/taken"],
          [413, "/named", tooLarge],
          [422, "/named", post({})],
          [500, "/bug"],
        ]
      ) {
        const answer = await fromPage(app, path, init);
        assertEquals([answer.status, answer.body.status], [status, status]);
        assertReadable(answer);
      }
    }),
  );

  it(
    "lets the page read a timeout",
    withRoutes(async (app) => {
      const answer = await fromPage(app, "/slow");
      assertEquals([answer.status, answer.body.status], [504, 504]);
      assertReadable(answer);
    }, (code) =>
      'import { loadConfig } from "@scope/kit/web/config";\n' + code.replace(
        "createApp()",
        'createApp({ config: loadConfig({ server: { requestTimeout: "20ms" } }) })',
      )),
  );

  it(
    "answers a preflight without a token, and allows no other site",
    withRoutes(async (app) => {
      const headers = {
        "access-control-request-method": "GET",
        "access-control-request-headers": "authorization",
      };
      const preflight = await fromPage(app, "/me", { method: "OPTIONS", headers });
      assertReadable(preflight);
      assertEquals(preflight.status, 204);
      assertEquals(preflight.headers.get("access-control-allow-headers"), "authorization");
      for (const path of ["/large", "/bug"]) {
        const other = await fromPage(app, path, { headers: { origin: "https://other.example" } });
        assertEquals(other.headers.get("access-control-allow-origin"), null);
        assertMatch(other.headers.get("vary"), /Origin/);
      }
    }),
  );

  it(
    "compresses for a client that accepts it, but not an event stream",
    withRoutes(async (app) => {
      const packed = await fromPage(app, "/large");
      assertEquals(packed.body, large);
      assert(packed.size < 200);
      const plain = await ask(app, "/large");
      assertEquals([plain.headers.get("content-encoding"), plain.body], [null, large]);
      const events = await fromPage(app, "/events");
      assertEquals(events.headers.get("content-encoding"), null);
      assertEquals(events.body, `data: ${large.text}\n\n`);
    }),
  );
});

describe("the recipe for testing an app", () => {
  /** Gathers the recipe's tests, because a runner takes no new ones while it runs. */
  async function testsOf(edit = (code) => code) {
    const runner = "export const tests = [];\nconst test = (_, run) => tests.push(run);";
    const gathering = (code) => edit(code).replace('import { test } from "node:test";', runner);
    return (await recipe("Testing an app", gathering)).tests;
  }

  it("passes", async () => {
    const tests = await testsOf();
    assertEquals(tests.length, 2);
    for (const test of tests) await test();
  });

  it("fails when the app logs an error that no response shows", async () => {
    const tests = await testsOf((code) =>
      code.replace("await c.var.services", 'c.var.log.error("a bug");\n$&')
    );
    for (const test of tests) await assertRejects(test, Error, "Unexpected record");
  });
});

describe("the recipe for an alert in a chat", () => {
  const path = "/services/T0000/B0000/madeUpWebhookToken";

  /** Runs `use` with an app that alerts a chat, and gives what the chat and `onError` got. */
  const alerts = (use, script = []) =>
    withCollector(script, async ({ url, requests }) => {
      const { chatAlerts } = await recipe("An alert in a chat");
      const failures = [];
      const onError = (error) => failures.push(error);
      const logger = createLogger({ handler: chatAlerts(url + path), onError });
      const app = createApp({ logger }).get("/fail", (c) => {
        throw wrap(new Error(c.req.query("why")), "Cannot order");
      });
      const fail = (why) =>
        ask(app, `/fail?${new URLSearchParams({ why })}`, { headers: { "x-request-id": "r1" } });
      await use({ app, logger, fail }).finally(() => logger.close());
      const posts = requests.filter(({ accepted }) => accepted).map(({ body }) => JSON.parse(body));
      return { requests, posts, lines: posts.flatMap(({ text }) => text.split("\n")), failures };
    });

  it("posts only errors, with their causes", async () => {
    const { requests, posts } = await alerts(async ({ app, logger, fail }) => {
      logger.info("ready");
      await ask(app, "/nowhere");
      await fail("no stock");
      logger.error("disk full");
    });
    assertEquals([requests[0].url, requests[0].headers["content-type"]], [
      path,
      "application/json",
    ]);
    assertEquals(posts, [{
      text: "error r1 request GET /fail Cannot order: no stock\nerror disk full",
      mrkdwn: false,
      unfurl_links: false,
      unfurl_media: false,
    }]);
  });

  it("posts ten errors of a flood, and the crash that follows", async () => {
    const { posts, lines } = await alerts(async ({ logger, fail }) => {
      for (let i = 0; i < 200; i++) await fail("x".repeat(5000));
      logger.fatal("crashed");
    });
    assertEquals([lines.length, lines.at(-1)], [11, "fatal crashed"]);
    assert(posts.length < lines.length);
    assert(lines.every(({ length }) => length <= 300));
  });

  it("hides secrets, and keeps a user's text as text", async () => {
    const { lines } = await alerts(async ({ fail }) => {
      await fail("postgres://shop:madeUpPassword@db/shop is down");
      await fail("<!channel> &lt;@U1>\nfatal <https://other.example|sign in>");
    });
    assertEquals(lines.map((line) => line.split("Cannot order: ")[1]), [
      "postgres://shop:[REDACTED]@db/shop is down",
      "&lt;!channel&gt; &amp;lt;@U1&gt; fatal &lt;https://other.example|sign in&gt;",
    ]);
  });

  it("posts again when the chat was busy or down", async () => {
    const { lines } = await alerts(({ fail }) => fail("no stock"), [429, 503]);
    assertEquals(lines.length, 1);
  });

  it("reports a refusal without the webhook's address", async () => {
    const { failures } = await alerts(({ fail }) => fail("no stock"), [[404, {}, "no_service"]]);
    const reported = inspect(failures, { depth: 9 });
    assertMatch(reported, /404/);
    assert(!reported.includes("madeUpWebhookToken"), reported);
  });
});
