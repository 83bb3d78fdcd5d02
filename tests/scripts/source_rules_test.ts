import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import plugin from "../../scripts/source_rules.ts";

describe("the source rules", () => {
  const cases = [
    ["txt/a.ts", "Deno.exit()", "web-standard-only"],
    ["log/a.ts", "const { env } = process", "web-standard-only"],
    ["log/a.ts", "const all = { Buffer }", "web-standard-only"],
    ["log/a.ts", 'globalThis["Bun"]', "web-standard-only"],
    ["log/a.ts", "let file: Deno.FsFile", "web-standard-only"],
    ["mod.ts", 'new Function("")', "web-standard-only"],
    ["log/a.ts", 'import "node:fs"', "layers"],
    ["log/a.ts", 'import { Hono } from "hono"', "layers"],
    ["log/a.ts", "await import(name)", "layers"],
    ["log/a.ts", 'import "../mod.ts"', "layers"],
    ["txt/a.ts", 'import type { KitError } from "../errors/mod.ts"', "layers"],
    ["errors/wire/a.ts", 'export * from "../../log/mod.ts"', "layers"],
    ["log/a.ts", 'export { a } from "../handlers/mod.ts"', "layers"],
    ["log/a.ts", 'type A = import("../handlers/mod.ts").Sink', "layers"],
    ["mod.ts", 'export * from "./web/mod.ts"', "layers"],
    ["web/config/a.ts", 'import "hono"', "layers"],
    ["web/db/a.ts", 'import "hono/jwt"', "layers"],
    ["web/app/a.ts", 'import "kysely"', "layers"],
    ["internal/text/a.ts", 'import "../../txt/mod.ts"', "layers"],
    ["log/a.ts", 'import "../errors/_base.ts"', "layers"],
    ["web/app/a.ts", 'import type { A } from "../../handlers/http/_exchange.ts"', "layers"],
    ["mod.ts", 'export * from "./log/_write.ts"', "layers"],
    ["log/debug/a.ts", 'import "../_write.ts"; import "../../errors/internal.ts"'],
    ["web/app/a.ts", 'import "hono/jwt"; import "../../log/mod.ts"'],
    ["handlers/http/a.ts", 'import "../../txt/mod.ts"; job.process({ process: 1 })'],
    ["log/a.ts", 'type A = import("../errors/mod.ts").KitError'],
    ["cli/a.ts", 'import "../web/mod.ts"', "layers"],
    ["web/app/a.ts", 'import "../../cli/mod.ts"', "layers"],
    ["cli/a.ts", "Deno.exit()", "web-standard-only"],
    ["cli/a.ts", 'import process from "node:process"; process.exit()'],
    ["examples/a.ts", 'import "node:fs"; Deno.exit()'],
  ];
  for (const [file, code, rule] of cases) {
    it(`${rule ? "refuse" : "allow"} \`${code}\` in ${file}`, () => {
      assertEquals(
        Deno.lint.runPlugin(plugin, file, code).map(({ id }) => id),
        rule ? [`kit/${rule}`] : [],
      );
    });
  }
});
