// The manual's code compiles, its programs and `js` blocks run, and its links lead somewhere.
import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { blocks, importsFor, pages, saved } from "./manual/pages.ts";
import { startDeno } from "./processes.ts";

// tests/frameworks/page.mjs holds each block of that page equal to a program that is run, and
// tests/cloudflare/example.mjs each block of a Worker that names its file.
// tests/runtimes/icu_recipe.mjs runs the block that needs intl-messageformat.
const own = blocks.filter(({ page, code }) =>
  !code.includes('from "intl-messageformat"') &&
  page !== "frameworks" && !(page === "workers" && /^\/\/ [\w.]+\.ts\n/.test(code))
);
const written = (language) => own.filter((block) => block.language === language);

it("the manual has no block of code in a language that no test checks", () => {
  const known = ["ts", "js", "json", "jsonc", "toml", "yaml", "sh", "text", "mermaid"];
  assertEquals(own.filter(({ language }) => !known.includes(language)).map(({ name }) => name), []);
  for (const { code } of written("json")) JSON.parse(code);
});

it("the manual's TypeScript compiles, and what imports the kit also runs", async () => {
  const names = `/// <reference path="../../tests/types/manual.d.ts" />\n`;
  const [all, programs] = [[], []];
  for (const block of written("ts")) {
    const { code } = block;
    const isWhole = code.includes('from "@scope/kit');
    const file = saved(
      block,
      isWhole ? code : `${names}${await importsFor(code)}${code}export {};`,
    );
    all.push(file);
    // tests/web/recipes_db_test.ts runs the recipes, with the import that the installed Kysely needs.
    if (isWhole && block.page !== "web-recipes") programs.push(fileURLToPath(file));
  }
  assert(all.length > 25 && programs.length > 5);
  // Through a file elsewhere, because Deno skips one that deno.json excludes.
  const index = Deno.makeTempFileSync({ suffix: ".ts" });
  try {
    Deno.writeTextFileSync(index, all.map((file) => `import "${file}";`).join("\n"));
    await startDeno(["check", "--config=deno.json", index]).finished;
  } finally {
    Deno.removeSync(index);
  }
  for (const program of programs) await startDeno(["run", program]).finished;
});

describe("the manual's JavaScript", () => {
  const allowed = ["read", "write=.cache", "env", "sys", "net=127.0.0.1"].map((x) =>
    `--allow-${x}`
  );
  for (const { name } of written("js")) {
    it(`runs at ${name}`, async () => {
      const program = [
        "--import-map=tests/portable/import_map.json",
        "tests/deno/manual/run_block.ts",
      ];
      await startDeno(["run", ...allowed, ...program, name]).finished;
    });
  }

  it("has a block for each scene", async () => {
    const folder = new URL("manual/scenes/", import.meta.url);
    for (const { name } of Deno.readDirSync(folder)) {
      const onPage = written("js").filter(({ page }) => `${page}.ts` === name);
      for (const key of Object.keys((await import(new URL(name, folder).href)).default)) {
        const count = onPage.filter(({ code }) => code.includes(key)).length;
        assertEquals(count, 1, `${count} blocks have "${key}" of scenes/${name}`);
      }
    }
  });
});

it("the manual's links lead to files and headings that exist", () => {
  const anchorsOf = (text = "") =>
    Array.from(
      text.matchAll(/^#+ (.*)/gm),
      ([, title]) => `#${title.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-")}`,
    );
  const broken = [...pages].flatMap(([page, text]) =>
    Array.from(
      text.replace(/^```[^]*?^```|`.*?`/gm, "").matchAll(/\]\((?!https:)(.+?)\)/g),
      ([, link]) => new URL(link, page),
    )
      .filter(({ href, hash }) => {
        const file = href.slice(0, href.length - hash.length);
        return !existsSync(new URL(file)) ||
          hash && !anchorsOf(readFileSync(new URL(file), "utf8")).includes(hash);
      }).map(({ href }) => `${page}: ${href}`)
  );
  assertEquals(broken, []);
});
