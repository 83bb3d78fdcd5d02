// The errors of Cloudflare's services, in the words of its documents. None came from the real ones.
import { assertEquals } from "@std/assert";
import { it } from "@std/testing/bdd";
import { DummyDriver, SqliteAdapter, SqliteIntrospector, SqliteQueryCompiler } from "kysely";
import { isRetryable, summarize } from "../../errors/mod.ts";
import { loadConfig } from "../../web/config/mod.ts";
import { openDatabase } from "../../web/db/mod.ts";
import { testLogger, thrownBy } from "../support.ts";

const D1_PASSING = [
  "D1 DB reset because its code was updated.",
  "Internal error while starting up D1 DB storage caused object to be reset.",
  "Internal error in D1 DB storage caused object to be reset.",
  "Network connection lost.",
  "Replica disconnected from primary.",
  "Cannot resolve D1 DB due to transient issue on remote node.",
].map((message) => `D1_ERROR: ${message}`);
const D1_LASTING = [
  "D1 DB is overloaded. Too many requests queued.",
  "D1 DB storage operation exceeded timeout which caused object to be reset.",
  "no such table: items: SQLITE_ERROR",
].map((message) => `D1_ERROR: ${message}`);

it("a Durable Object's error is retryable, unless the object is overloaded", () => {
  const verdict = (fields) => isRetryable(Object.assign(new Error("no"), fields));
  assertEquals([{ retryable: true }, { retryable: true, overloaded: true }].map(verdict), [
    true,
    false,
  ]);
});

it("the passing failures of D1, KV and R2 are retryable, and no others", () => {
  const passing = [
    ...D1_PASSING,
    "KV PUT failed: 429 Too Many Requests",
    "KV GET failed: 503 Service Unavailable",
    "put: We encountered an internal error. Please try again. (10001)",
  ];
  const lasting = [
    ...D1_LASTING,
    "KV PUT failed: 413 Value length of 30000000 exceeds limit",
    "get: The specified object name is not valid. (10020)",
  ];
  assertEquals([...passing, ...lasting].filter((text) => isRetryable(new Error(text))), passing);
  // A key can be written once a second.
  assertEquals(summarize(new Error("KV PUT failed: 429 Too Many Requests")).retryAfter, 1000);
});

it("through openDatabase, D1's passing failure is retryable for a read, and not for a write", async () => {
  for (const message of [...D1_PASSING, ...D1_LASTING]) {
    const driver = Object.assign(new DummyDriver(), {
      acquireConnection: () => ({ executeQuery: () => Promise.reject(new Error(message)) }),
    });
    const d1 = () => ({
      createDriver: () => driver,
      createAdapter: () => new SqliteAdapter(),
      createIntrospector: (db) => new SqliteIntrospector(db),
      createQueryCompiler: () => new SqliteQueryCompiler(),
    });
    const config = loadConfig({ database: { connection: "d1", name: "shop" } });
    const db = openDatabase(config, { dialects: { d1 }, logger: testLogger().log });
    const read = await thrownBy(() => db.selectFrom("items").selectAll().execute());
    const write = await thrownBy(() => db.insertInto("items").values({ id: 1 }).execute());
    await db.destroy();
    assertEquals([read, write].map(isRetryable), [D1_PASSING.includes(message), false], message);
  }
});
