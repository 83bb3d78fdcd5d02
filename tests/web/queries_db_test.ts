// What guards and shapes single queries, on every database.
import { assert, assertEquals, assertRejects } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { CamelCasePlugin, sql } from "kysely";
import { serialize, statusOf } from "../../errors/mod.ts";
import { createCatalog, parseLanguage } from "../../txt/mod.ts";
import { contains, paginate } from "../../web/db/mod.ts";
import { add, databases, idsIn, opened, withItems } from "./databases.ts";
import { ask, testApp } from "./support.ts";

const canCancel = await import("kysely/migration".toString()).then(() => true, () => false);

for (const database of databases) {
  describe(`a query on ${database.name}`, () => {
    it("is refused without a where, or with one that has no condition", () =>
      withItems(database, ["a", "b"], async (db) => {
        for (
          const query of [
            db.deleteFrom("items"),
            db.updateTable("items").set({ name: sql`(select 'x' where 1 = 1)` }),
            sql`/* where */ DELETE from items`,
            sql`update items set name = ' where '`,
            db.deleteFrom("items").where((eb) => eb.and({ id: undefined })),
            db.deleteFrom("items").where((eb) => eb.and([])).where((eb) => eb.not(eb.or([]))),
            db.deleteFrom("items").where(contains("name", "")),
            db.deleteFrom("items").where("name", "like", "%"),
            db.updateTable("items").set({ name: "x" })
              .where((eb) => eb.or([eb("id", "=", 1), eb.and({ name: undefined })])),
            db.with("gone", (db) => db.deleteFrom("items").where((eb) => eb.and({})).returningAll())
              .selectFrom("gone").selectAll(),
          ]
        ) {
          const error = await assertRejects(() => query.execute(db), Error, "where");
          assertEquals(error.code, "WHERE_REQUIRED");
        }
        await db.deleteFrom("items").where((eb) => eb.or([])).execute();
        await db.deleteFrom("items").where(contains("name", "%")).execute();
        await db.deleteFrom("items").where("id", "=", 1).where((eb) => eb.and([])).execute();
        assertEquals(await idsIn(db), [2]);
        await db.deleteFrom("items").where(sql`1 = 1`).execute();
        assertEquals(await idsIn(db), []);
      }));

    it("needs no where if the config says so", () =>
      withItems(database, ["a"], async (db) => {
        await db.deleteFrom("items").execute();
        assertEquals(await idsIn(db), []);
      }, { requireWhere: false }));

    it("is paged with its plugins, a count of its own, and in one transaction", () =>
      withItems(database, ["a", "b", "c"], async (db, { records }) => {
        const query = db.withPlugin(new CamelCasePlugin()).selectFrom("items")
          .select("id as itemId").orderBy("id");
        assertEquals((await paginate(db, query, { pageSize: 1 })).records, [{ itemId: 1 }]);
        const count = db.selectFrom("items").select(sql`max(id) * 10`.as("n"));
        records.length = 0;
        const page = await paginate(db, query, { count, transaction: true, page: 2, pageSize: 2 });
        assertEquals([page.total, page.lastPage, page.records], [30, 15, [{ itemId: 3 }]]);
        assert(!records.some(({ fields }) => /counted/.test(fields.sql)));
        await assertRejects(() => paginate(db, query, { count: query }), TypeError, "one row");
      }));

    it("has a bad page refused in the reader's language", () =>
      withItems(database, [], async (db) => {
        const catalog = createCatalog({ defaultLanguage: "en" });
        const lines = '{ "min": { "numeric": "El mínimo para :field es :min." } }';
        catalog.load("es", parseLanguage({ "rules.json": lines }));
        catalog.load("fr", { "validation.rules.between": "{n, plural, other {non}}" });
        const { app, records } = testApp({ catalog });
        const query = db.selectFrom("items").selectAll();
        app.get("/", async (c) => c.json(await paginate(db, query, c.req.query())));
        const { body } = await ask(app, "/?page=0", { headers: { "accept-language": "es" } });
        assertEquals([body.status, body.details[0].message], [422, "El mínimo para page es 1."]);
        const french = await ask(app, "/?page=0", { headers: { "accept-language": "fr" } });
        assert(french.body.details[0].message.startsWith("page must be"));
        assertEquals(records.at(-2).message, "cannot translate a fault");
      }));

    it("finds letters of any case", () =>
      withItems(database, ["Ñandú", "ΣΟΦΊΑ", "a*[b]?"], async (db) => {
        for (const [i, text] of ["ñANDÚ", "σοφία", "*[B]?"].entries()) {
          const found = db.selectFrom("items").select("id").where(contains("name", text));
          assertEquals((await found.execute()).map(({ id }) => id), [i + 1]);
        }
      }));

    if (!database.server) return;

    it("is a 400 when a value does not fit", () =>
      withItems(database, [], async (db) => {
        const bad = [[99999999999, "a"], [1, "a".repeat(101)]];
        if (database.name === "PostgreSQL") bad.push([1, "a\0b"]);
        for (const row of bad) assertEquals(await add(db, ...row).catch(statusOf), 400);
      }));

    it("never shows a stored value in its error", () =>
      withItems(database, ["ada@example.com"], async (db, { records }) => {
        for (const where of [sql``, sql`where id = ${1}`]) {
          const query = database.name === "PostgreSQL"
            ? sql`select name::int from items ${where}`
            : sql`update items set parent = name ${where}`;
          const error = await assertRejects(() => query.execute(db), Error);
          const shown = JSON.stringify([serialize(error), records]);
          assert(!shown.includes("ada@"), shown);
        }
      }));

    it(
      "is cancelled on the server by a signal",
      { skip: !canCancel },
      () =>
        opened(database, { pool: { maxOpen: 1 } }, async (db) => {
          for (const inflightQueryAbortStrategy of ["cancel query", "kill session"]) {
            const signal = AbortSignal.timeout(200);
            const slow = sql`select ${sql.raw(database.server.sleep)}(60)`;
            await assertRejects(
              () => slow.execute(db, { signal, inflightQueryAbortStrategy }),
              Error,
            );
            // The only connection would be busy for longer than this may wait.
            assertEquals((await sql`select 1 as n`.execute(db)).rows, [{ n: 1 }]);
          }
        }),
    );
  });
}
