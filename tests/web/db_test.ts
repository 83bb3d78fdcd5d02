// One suite for every database.
import { assert, assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { sql } from "kysely";
import { readFileSync } from "node:fs";
import process from "node:process";
import {
  ConflictError,
  DatabaseError,
  InvalidInputError,
  isRetryable,
  retry,
  serialize,
  statusOf,
  TimeoutError,
  wrap,
} from "../../errors/mod.ts";
import {
  contains,
  escapeLike,
  fromNoResult,
  paginate,
  transaction,
  withLogger,
} from "../../web/db/mod.ts";
import { createApp } from "../../web/mod.ts";
import { add, databases, idsIn, opened, withItems } from "./databases.ts";
import { ask } from "./support.ts";

// Kysely 0.29 has it in a module of its own.
const { Migrator } = await import("kysely/migration".toString()).catch(() => import("kysely"));
const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const fail = () => Promise.reject(new RangeError("no"));

for (const database of databases) {
  describe(database.name, () => {
    it("logs a query with its duration and its request's id, but not its parameters", () =>
      withItems(database, [], async (db, { log, records }) => {
        const app = createApp({ logger: log, services: { db } }).post("/:id", async (c) => {
          await transaction(
            c.var.services.db,
            (trx) => add(trx, +c.req.param("id"), `hunter${c.req.param("id")}`),
          );
        });
        await Promise.all(
          [1, 2].map((id) =>
            ask(app, `/${id}`, { method: "POST", headers: { "x-request-id": `r${id}` } })
          ),
        );
        await idsIn(withLogger(db, log.with({ requestId: "job" })));
        await idsIn(db);
        const queries = records.filter(({ message }) => message === "query");
        assertEquals(
          queries.map(({ name, level, fields }) =>
            `${name} ${level} ${fields.requestId} ${fields.rows}`
          ).sort(),
          [
            "db debug job 2",
            "db debug r1 1",
            "db debug r2 1",
            "db debug undefined 2",
          ],
        );
        assert(
          queries.every(({ fields }) => fields.durationMs >= 0 && fields.sql.includes("items")),
        );
        assert(!JSON.stringify(records).includes("hunter"));
      }));

    it("gives kit errors, which hold no values", () =>
      withItems(database, [`O'Hunter "2"`.padEnd(90, "x")], async (db) => {
        const errors = [
          await assertRejects(() => add(db, 2, `O'Hunter "2"`.padEnd(90, "x")), ConflictError),
          await assertRejects(() => add(db, 1, "Hunter"), ConflictError),
          await assertRejects(() => add(db, 3, "Hunter", 987654), ConflictError),
          await assertRejects(() => add(db, "Hunter", "x"), Error),
          await assertRejects(() => sql`select from from ${"Hunter"}`.execute(db), DatabaseError),
          await assertRejects(
            () => sql`select * from nowhere where a = ${"Hunter"}`.execute(db),
            DatabaseError,
          ),
        ];
        assertEquals(
          errors.map((error) => `${statusOf(error)} ${error.code} ${isRetryable(error)}`),
          [
            "409 UNIQUE_VIOLATION false",
            "409 UNIQUE_VIOLATION false",
            "409 FOREIGN_KEY_VIOLATION false",
            database.server ? "400 INVALID_VALUE false" : "500 DATABASE false",
            ...Array(2).fill("500 DATABASE false"),
          ],
        );
        for (const text of errors.map((error) => JSON.stringify(serialize(error)))) {
          assert(!/Hunter|987654/.test(text), text);
        }
        assertStringIncludes(errors[5].cause.message, "nowhere");
      }));

    it("answers no row with 404", () =>
      withItems(database, [], async (db, { log, records }) => {
        const find = () =>
          db.selectFrom("items").selectAll().where("name", "=", "hunter2")
            .executeTakeFirstOrThrow();
        assertEquals(statusOf(await find().catch(fromNoResult)), 404);
        const wrapped = fromNoResult(wrap(await find().catch((error) => error), "loading"));
        assertEquals([
          statusOf(wrapped),
          wrapped.message,
          JSON.stringify(wrapped).includes("hunter2"),
        ], [404, "loading", false]);
        assertEquals(
          (await ask(createApp({ logger: log }).get("/", find), "/")).body.code,
          "NOT_FOUND",
        );
        assert(!JSON.stringify(records).includes("hunter2"));
      }));

    it("nests transactions", () =>
      withItems(database, [], async (db) => {
        const result = await transaction(db, async (outer) => {
          await add(outer, 1);
          await assertRejects(
            () => transaction(outer, (inner) => add(inner, 2).then(() => add(inner, 1))),
            ConflictError,
          );
          await transaction(outer, async (inner) => {
            await add(inner, 3);
            await assertRejects(
              () => transaction(inner, (deep) => add(deep, 4).then(fail)),
              RangeError,
            );
          });
          return "done";
        }, { isolationLevel: "serializable" });
        await assertRejects(
          () => transaction(db, (outer) => transaction(outer, (inner) => add(inner, 5)).then(fail)),
          RangeError,
        );
        assertEquals([result, await idsIn(db)], ["done", [1, 3]]);
      }));

    it("refuses nested transactions that would overlap", () =>
      withItems(database, [], (db) =>
        transaction(db, async (outer) => {
          const results = await Promise.allSettled(
            [1, 2].map((id) => transaction(outer, (inner) => add(inner, id))),
          );
          assertStringIncludes(results[1].reason.message, "still open");
          assertEquals(await idsIn(outer), [1]);
        })));

    it("never calls a transaction committed that was rolled back", () =>
      withItems(database, ["a"], async (db) => {
        const committed = await transaction(db, async (trx) => {
          await add(trx, 2);
          await add(trx, 1).catch(() => {});
        }).then(() => true, () => false);
        assertEquals(await idsIn(db), committed ? [1, 2] : [1]);
      }));

    it("pages built and raw queries", () =>
      withItems(database, [..."abcde"], async (db) => {
        const built = db.selectFrom("items").select("name").where("id", ">", 0).orderBy(
          "id",
          "desc",
        );
        const raw = sql`select name from items where id > ${0} order by id desc -- newest first`;
        for (const query of [built, raw]) {
          assertEquals(await paginate(db, query, { page: "2", pageSize: 2 }), {
            records: [{ name: "c" }, { name: "b" }],
            total: 5,
            page: 2,
            pageSize: 2,
            lastPage: 3,
          });
          assertEquals((await paginate(db, query, { page: 1e9, pageSize: 1000 })).records, []);
        }
        assertEquals(
          (await paginate(db, db.selectFrom("items").select("parent").groupBy("parent"))).total,
          1,
        );
        assertEquals(await paginate(db, built.where("id", ">", 9)), {
          records: [],
          total: 0,
          page: 1,
          pageSize: 20,
          lastPage: 1,
        });
        for (const pageSize of [0, -1, 1.5, NaN, 1001, 10_000, "2; drop table items", ["1"]]) {
          assertEquals(
            statusOf(
              await assertRejects(
                () => paginate(db, built, { pageSize }),
                InvalidInputError,
                "pageSize",
              ),
            ),
            422,
          );
        }
        await assertRejects(() => paginate(db, built, { page: 0 }), InvalidInputError, "page must");
        await assertRejects(() => paginate(db, built.limit(3)), TypeError, "a limit of its own");
      }));

    it("searches for text as text", () =>
      withItems(database, ["100%", "1000", "a_b", "axb", "C:\\d", "[x]!", "it's"], async (db) => {
        const found = async (condition) =>
          (await db.selectFrom("items").select("id").where(condition).execute()).map(({ id }) =>
            id
          );
        for (const [text, id] of [["0%", 1], ["_", 3], [":\\", 5], ["[x]!", 6], ["'", 7]]) {
          assertEquals(await found(contains("name", text.toUpperCase())), [id], text);
          assertEquals(
            await found(sql`name like ${`%${escapeLike(text)}%`} escape ${"\\"}`),
            [id],
            text,
          );
        }
      }));

    it("runs Kysely's migrations and its own savepoints", () =>
      withItems(database, [], async (db) => {
        const migration = {
          up: (db) => add(db, 1),
          down: (db) => db.deleteFrom("items").where("id", "=", 1).execute(),
        };
        const migrator = new Migrator({
          db,
          provider: { getMigrations: () => Promise.resolve({ first: migration }) },
        });
        assertEquals([(await migrator.migrateToLatest()).error, await idsIn(db)], [undefined, [1]]);
        assertEquals([(await migrator.migrateDown()).error, await idsIn(db)], [undefined, []]);
        const trx = await (await db.startTransaction().execute()).savepoint("a").execute();
        await add(trx, 1);
        await trx.rollbackToSavepoint("a").execute();
        await add(trx, 2);
        await trx.commit().execute();
        assertEquals(await idsIn(db), [2]);
      }));

    it("stops waiting for a connection, and is usable afterwards", () =>
      withItems(database, [], async (db) => {
        // The usual slip: `db` in place of the transaction, with no second connection to be had.
        await assertRejects(() => transaction(db, () => add(db, 1)), TimeoutError, "no connection");
        assertEquals(await idsIn(db), []);
      }, { pool: { maxOpen: 1 }, readTimeout: 2000, writeTimeout: 2000 }));

    it("is closed with its app", () =>
      withItems(database, [], async (db, { log }) => {
        await createApp({ logger: log, services: { db } }).close();
        await assertRejects(() => idsIn(db), Error, "destroyed");
      }));

    if (database.server) serverTests(database, database.server);
  });
}

function serverTests(database, { sleep, id, kill, sessions, cipher }) {
  const run = async (db, text) => (await sql.raw(text).execute(db)).rows;
  const idOf = async (db) => (await run(db, `select ${id} as id`))[0].id;
  async function untilGone(db, session) {
    for (let i = 0; (await run(db, sessions)).some((row) => row.id === session); i++) {
      assert(i < 250, "the server still has the session");
      await pause(20);
    }
  }

  it("stops a slow read on the server, and frees its connection", () =>
    opened(database, { pool: { maxOpen: 1 }, readTimeout: 1000 }, async (db, { records }) => {
      const session = await idOf(db);
      const error = await assertRejects(
        () => run(db, `/* slow */ select ${sleep}(60)`),
        TimeoutError,
        "1000 ms",
      );
      assertEquals([statusOf(error), isRetryable(error)], [504, true]);
      await untilGone(db, session);
      assertEquals(records.filter(({ level }) => level !== "debug"), []);
    }));

  it("gives a write its own limit, and 0 is none", () =>
    withItems(database, ["a"], async (db) => {
      const slowly = (seconds) =>
        `update items set name = 'b' where id in (select 1 from (select ${sleep}(${seconds}) as s) as t)`;
      await opened(database, { readTimeout: 1, writeTimeout: 0 }, (db) => run(db, slowly(0.05)));
      await opened(database, { readTimeout: 0, writeTimeout: 1000 }, async (db) => {
        assertEquals(
          isRetryable(await assertRejects(() => run(db, slowly(60)), TimeoutError)),
          false,
        );
        await assertRejects(() =>
          transaction(db, async (trx) => {
            await add(trx, 2);
            await run(trx, slowly(60)).catch(() => {});
          }), TimeoutError);
      });
      assertEquals(await idsIn(db), [1]);
    }));

  it("makes a deadlock retryable, and lets nothing more of that transaction through", () =>
    withItems(database, ["a", "b"], async (db) => {
      let arrived = 0;
      const failures = [];
      const touch = (trx, id) =>
        trx.updateTable("items").set({ parent: id }).where("id", "=", id).execute();
      const cross = (first, second) =>
        retry(({ attempt }) =>
          transaction(db, async (trx) => {
            await touch(trx, first);
            for (arrived++; arrived < 2;) await pause(5);
            await touch(trx, second).catch((error) => failures.push(error.code));
            await add(trx, first * 10 + attempt);
          }), { delay: 1 });
      await Promise.all([cross(1, 2), cross(2, 1)]);
      assertEquals(failures, ["DEADLOCK"]);
      assertEquals((await idsIn(db)).slice(2).map((id) => id % 10).sort(), [1, 2]);
    }));

  it("survives lost connections, idle or not, and calls them retryable", () =>
    opened(database, {}, (admin) =>
      opened(database, { pool: { maxOpen: 1 } }, async (db) => {
        const end = async (
          session,
        ) => (await run(admin, kill(session)), await untilGone(admin, session));
        await end(await idOf(db));
        const session = await retry(() => idOf(db), { delay: 1 });
        const busy = assertRejects(() => run(db, `select ${sleep}(60)`), DatabaseError);
        await pause(50);
        await end(session);
        const between = assertRejects(
          () => transaction(db, async (trx) => (await end(await idOf(trx)), idOf(trx))),
          DatabaseError,
        );
        for (const error of await Promise.all([busy, between])) {
          assertEquals([error.code, statusOf(error), isRetryable(error)], [
            "CONNECTION_LOST",
            503,
            true,
          ], error.cause.message);
        }
        assert(await idOf(db));
      })));

  it("does not retry a wrong password, nor show it", () =>
    opened(database, { password: "hunter2" }, async (db) => {
      const error = await assertRejects(() => idOf(db), DatabaseError);
      assertEquals([isRetryable(error), JSON.stringify(serialize(error)).includes("hunter2")], [
        false,
        false,
      ]);
    }));

  it("keeps to the pool's sizes and lifetime", async () => {
    const idsOf = (pool, between = 0) =>
      opened(database, { pool }, async (db) => {
        const first = await Promise.all([1, 2, 3, 4].map(() => idOf(db)));
        await pause(between);
        return [new Set(first).size, first.includes(await idOf(db))];
      });
    assertEquals(await idsOf({ maxOpen: 1 }), [1, true]);
    assertEquals((await idsOf({ maxIdle: 0 }))[1], false);
    assertEquals((await idsOf({ maxLifetime: 50 }, 150))[1], false);
  });

  it("encrypts when asked, and checks the server's certificate", async () => {
    const ca = readFileSync(process.env.KIT_DATABASE_CA, "utf8");
    const encrypts = (tls, host = "localhost") =>
      opened(database, { tls, host }, async (db) => !!(await run(db, cipher))[0].value);
    assertEquals(await encrypts({}), false);
    assertEquals(await encrypts({ mode: "require" }), true);
    assertEquals(await encrypts({ mode: "verify", ca }), true);
    const error = await assertRejects(() => encrypts({ mode: "verify" }), DatabaseError);
    assert(/certificate|issuer/i.test(error.cause.message), error.cause.message);
    const misnamed = await assertRejects(
      () => encrypts({ mode: "verify", ca }, "127.0.0.1"),
      Error,
    );
    assert(/does not match|must be a name/.test((misnamed.cause ?? misnamed).message));
  });
}
