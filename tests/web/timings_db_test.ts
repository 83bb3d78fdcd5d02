import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { sql } from "kysely";
import { AsyncLocalStorage } from "node:async_hooks";
import { runJob, wrapFetch } from "../../handlers/mod.ts";
import { testLogger, thrownBy } from "../support.ts";
import { databases, opened } from "./databases.ts";

for (const database of databases) {
  describe(`timings on ${database.name}`, () => {
    it("count a request's and a job's queries, also one that fails, with none of them logged", () => {
      const { log: logger, records } = testLogger({ context: new AsyncLocalStorage() });
      return opened(database, {}, async (db) => {
        await sql`select 1`.execute(db);
        await wrapFetch(async () => {
          for (let i = 0; i < 200; i++) await sql`select 1`.execute(db);
          return new Response("ok");
        }, { logger })(new Request("http://localhost/"));
        await thrownBy(() =>
          runJob("sync", () => sql`select * from no_such_table`.execute(db), { logger })
        );
        assertEquals(records.map(({ message, fields }) => [message, fields.timings.db.count]), [
          ["request", 200],
          ["job", 1],
        ]);
        const { timings, durationMs } = records[0].fields;
        assert(timings.db.ms > 0 && timings.db.ms <= durationMs, JSON.stringify(timings));
      }, { logger });
    });
  });
}
