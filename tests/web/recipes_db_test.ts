// Runs the code of docs/web-recipes.md.
import { assert, assertEquals, assertMatch, assertRejects } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { hashSync } from "bcryptjs";
import { decode, sign } from "hono/jwt";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { log } from "../../log/mod.ts";
import { loadConfig } from "../../web/config/mod.ts";
import { jwtAuth } from "../../web/mod.ts";
import { databases, opened } from "./databases.ts";
import { ask, post, testApp } from "./support.ts";

const root = fileURLToPath(new URL("../../", import.meta.url));
const page = readFileSync(join(root, "docs/web-recipes.md"), "utf8");
const hasMoved = await import("kysely/migration".toString()).then(() => true, () => false);

/** The exports of the code under a heading. Only its imports are changed. */
async function recipe(heading) {
  let [, code] = /```ts\n([^]*?)```/.exec(page.split(`\n## ${heading}\n`)[1]);
  code = code.replace(/"@scope\/kit\/([\w/]+)"/g, '"../../$1/mod.ts"');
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
