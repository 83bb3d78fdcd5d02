// What users stored with version 1 of each format still opens whole. The files in v1/ were written
// by commit 1b59231, or are its examples, and must never be changed. stringified_error.json is what
// `JSON.stringify` made of an error at 47a2ef8.
// page_storage.json is what a page left in Chromium, and tests/deno/page_test.ts opens it.
import { assert, assertEquals } from "@std/assert";
import { it } from "@std/testing/bdd";
import { readFileSync } from "node:fs";
import { deserialize, KitError, serialize } from "../../errors/mod.ts";
import { jsonHandler, prettyLines } from "../../handlers/mod.ts";
import { parseLanguage } from "../../txt/mod.ts";
import { loadConfig } from "../../web/config/mod.ts";
import { verifyPassword } from "../../web/mod.ts";
import { syncSink, testLogger } from "../support.ts";

const read = (name) => readFileSync(new URL(`v1/${name}`, import.meta.url), "utf8");
const context = { id: 10n ** 20n, at: new Date(0), sizes: new Map([["s", 1]]) };

it("a serialized error of version 1 opens", () => {
  const error = deserialize(read("error.json"));
  assertEquals([error.code, error.status, error.context], ["NO_STOCK", 409, context]);
  assertEquals(error.cause.message, "no row");
});

it("an error that was stored through JSON.stringify opens whole", () => {
  const stored = read("stringified_error.json");
  const error = deserialize(stored);
  assertEquals([error.context, error.cause.context], [{ at: new Date(0) }, { sku: 7n }]);
  assertEquals(serialize(error), JSON.parse(stored));
});

it("JSON lines of version 1 are read, and are still what is written", async () => {
  const lines = new Response(read("lines.jsonl")).body.pipeThrough(
    prettyLines({ time: "iso", timeZone: "UTC" }),
  );
  assertEquals((await new Response(lines).text()).split("\n").slice(0, 2), [
    "2025-12-21T09:30:27.123Z INFO     shop signed in             user.id=7 user.tags[0]=a fields.level=3 password=[REDACTED]",
    "2025-12-21T09:30:27.123Z ERROR    shop/db failed é",
  ]);

  const { sink, text } = syncSink();
  const { log } = testLogger({
    name: "shop",
    now: () => 1766309427123,
    handler: jsonHandler(sink),
  });
  const cause = new KitError("no row", { stack: false });
  const error = new KitError("no stock", {
    code: "NO_STOCK",
    status: 409,
    stack: false,
    context,
    cause,
  });
  log.info("signed in", { user: { id: 7, tags: ["a"] }, level: 3, password: "x" });
  log.named("db").error("failed é\n", error);
  assertEquals(text(), read("lines.jsonl"));
});

it("config and language files of version 1 open", () => {
  const text = { type: "string", secret: true };
  const config = loadConfig(read("config.jsonc"), {
    env: { PORT: "81", JWT_SECRET: "a", ADMIN_PASSWORD: "b" },
    entries: {
      "auth.secret": text,
      "auth.adminPassword": text,
      "shop.origins": { type: "string[]" },
    },
  });
  assertEquals([config.get("server.port"), config.get("auth.adminPassword")], [81, "b"]);
  assertEquals(
    parseLanguage({ "locale.json": read("locale.json") })["errors.NOT_FOUND"],
    "no existe",
  );
});

it("a password hash of version 1 verifies", async () => {
  assert(await verifyPassword("correct horse", read("password_hash.txt").trim()));
  assert(!await verifyPassword("wrong horse", read("password_hash.txt").trim()));
});
