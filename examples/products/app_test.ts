// How to test an app with no socket: `app.request` takes what `fetch` takes, and Hono's client can
// use it. The database is in memory, and the log can be read.
import { memoryHandler } from "@scope/kit/handlers";
import { createLogger } from "@scope/kit/log";
import { factory, rolledBack } from "@scope/kit/web/db";
import { assertEquals } from "@std/assert";
import { it } from "@std/testing/bdd";
import { hc } from "hono/client";
import { type Api, buildApp } from "./app.ts";
import { readSettings } from "./settings.ts";

it("an admin adds a product, and anyone finds it", async () => {
  const config = await readSettings({ JWT_SECRET: "s".repeat(32), ADMIN_PASSWORD: "p" });
  const handler = memoryHandler();
  const { app } = await buildApp(config, createLogger({ handler }));
  await using _ = app;
  const api = hc<Api>("http://products", { fetch: app.request });

  const { token } = await (await api.login.$post({ json: { name: "admin", password: "p" } }))
    .json();
  const headers = { authorization: `Bearer ${token}` };
  const made = await api.products.$post({ json: { name: "Tea", price: 3.5 } }, { headers });
  assertEquals(await made.json(), { id: 1, name: "Tea", price: 3.5 });
  assertEquals(handler.records.at(-1)?.fields.userId, 1);

  // The app's own queries join the transaction, so they see these rows until it is rolled back.
  const names = async () =>
    (await (await api.products.$get({ query: { q: "te" } })).json()).records.map((p) => p.name);
  await rolledBack(app.services.db, async (db) => {
    await factory("products", (n) => ({ name: `Mate ${n}`, price: n })).save(db, 2);
    assertEquals(await names(), ["Tea", "Mate 1", "Mate 2"]);
  });
  assertEquals(await names(), ["Tea"]);
  const shown = await api.products[":id"].$get({ param: { id: "1" } });
  assertEquals((await shown.json()).price, 3.5);
});
