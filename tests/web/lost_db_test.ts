// A database that carries a statement out, and whose answer is lost on the way.
import { assertEquals, assertMatch } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import net from "node:net";
import { isRetryable, retry } from "../../errors/mod.ts";
import { transaction } from "../../web/db/mod.ts";
import { listening } from "../loopback.ts";
import { thrownBy } from "../support.ts";
import { add, databases, idsIn, withItems } from "./databases.ts";

/** Runs `work` through a proxy that hangs up in place of the first answer to such a statement. */
function losing(database, statement, work) {
  let losses = 0;
  const proxy = net.createServer((client) => {
    const server = net.connect(database.settings.port, "127.0.0.1").on("error", () => {});
    let isDoomed = false;
    client.on("close", () => server.destroy()).on("data", (data) => {
      isDoomed ||= statement.test(data.toString("latin1")) && losses++ === 0;
      server.write(data);
    });
    server.on("data", (data) => isDoomed ? client.destroy() : client.write(data));
  });
  return listening(proxy, (port) => withItems(database, [], work, { host: "127.0.0.1", port }));
}

for (const database of databases.filter(({ server }) => server)) {
  describe(`a lost answer of ${database.name}`, () => {
    const options = { delay: 1 };
    const storing = (db) => ({ attempt }) => transaction(db, (trx) => add(trx, attempt));

    it("to a commit is not retried, and its outcome is unknown", () =>
      losing(database, /commit/i, async (db) => {
        const error = await thrownBy(() => retry(storing(db), options));
        assertMatch(error.message, /outcome is unknown/);
        assertEquals([isRetryable(error), await idsIn(db)], [false, [1]]);
      }));

    it("to a write outside a transaction is not retried", () =>
      losing(database, /insert into/, async (db) => {
        const error = await thrownBy(() => retry(({ attempt }) => add(db, attempt), options));
        assertMatch(error.message, /outcome is unknown/);
        assertEquals(await idsIn(db), [1]);
      }));

    it("earlier in a transaction is retried", () =>
      losing(database, /insert into/, async (db) => {
        await retry(storing(db), options);
        assertEquals(await idsIn(db), [2]);
      }));

    it("to a read is retried", () =>
      losing(database, /order by/, async (db) => {
        assertEquals(await retry(async ({ attempt }) => [attempt, await idsIn(db)], options), [
          2,
          [],
        ]);
      }));
  });
}
