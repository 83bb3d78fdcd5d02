// A transaction that the context carries, and the helpers for tests that build on it.
import { assertEquals, assertRejects } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { AsyncLocalStorage } from "node:async_hooks";
import { factory, rolledBack, transaction } from "../../web/db/mod.ts";
import { add, databases, idsIn, withItems } from "./databases.ts";

const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const fail = () => Promise.reject(new Error("no"));

for (const database of databases) {
  const carrying = (work) =>
    withItems(database, [], work, {}, { context: new AsyncLocalStorage() });

  describe(`${database.name}, with a context`, () => {
    it("joins queries that were not handed the transaction", () =>
      carrying(async (db) => {
        await transaction(db, () => Promise.all([add(db, 1), add(db, 2)]));
        await assertRejects(() => transaction(db, () => add(db, 3).then(fail)), Error, "no");
        assertEquals(await idsIn(db), [1, 2]);
      }));

    it("nests, side by side and through Kysely's own transaction()", () =>
      carrying(async (db) => {
        await transaction(db, () =>
          Promise.allSettled([
            transaction(db, () => add(db, 1).then(fail)),
            add(db, 2),
            transaction(db, () => add(db, 3)),
            db.transaction().execute((trx) => add(trx, 4).then(fail)),
            db.transaction().execute((trx) => add(trx, 5)),
          ]));
        assertEquals(await idsIn(db), [2, 3, 5]);
      }));

    it("keeps concurrent callers apart", () =>
      carrying(async (db) => {
        await Promise.allSettled([1, 2, 3, 4].map((id) =>
          transaction(db, async () => {
            await pause(id);
            await add(db, id);
            if (id % 2) await fail();
          })
        ));
        assertEquals(await idsIn(db), [2, 4]);
      }));

    it("lets work outlive a commit, but not a rollback", () =>
      carrying(async (db) => {
        let late;
        const start = (id) => void (late = pause(30).then(() => add(db, id)));
        await transaction(db, () => start(1));
        await late;
        await transaction(db, () => (start(2), fail())).catch(() => {});
        await assertRejects(() => late, Error, "rolled back");
        assertEquals(await idsIn(db), [1]);
      }));

    it("saves a factory's rows in a test that is rolled back", () =>
      carrying(async (db) => {
        const items = factory("items", (n) => ({ id: n, name: `item ${n}`, parent: null }));
        assertEquals(items.make(), [{ id: 1, name: "item 1", parent: null }]);
        const seen = await rolledBack(db, async (trx) => {
          assertEquals(
            (await items.save(trx, 2, (n) => ({ name: `#${n}` }))).map((row) => row.name),
            [
              "#2",
              "#3",
            ],
          );
          await transaction(db, () => add(db, 9));
          return await idsIn(db);
        });
        assertEquals([seen, await idsIn(db)], [[2, 3, 9], []]);
        await assertRejects(() => rolledBack(db, fail), Error, "no");
        await assertRejects(() => items.save(db, 2, { name: "same" }), Error);
        assertEquals(await idsIn(db), []);
      }));
  });
}
