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
    ["handlers/formats/a.ts", 'import "../requests/job.ts"', "floors"],
    ["handlers/a.ts", 'import type { A } from "./hosts/options.ts"', "floors"],
    ["handlers/requests/fetch/a.ts", 'import "../../hosts/setup.ts"', "floors"],
    ["handlers/hosts/a.ts", 'import "../mod.ts"', "floors"],
    ["handlers/hosts/a.ts", 'import "../requests/job.ts"; import "../formats/options.ts"'],
    ["internal/values/peek.ts", 'import "./brand.ts"', "no-circles"],
    ["log/types.ts", 'type A = import("./create_logger.ts").A', "no-circles"],
    ["errors/options.ts", 'export type { KitError } from "./kit_error.ts"', "no-circles"],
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
