// What a bundler keeps of the kit.
import { assert, assertEquals } from "@std/assert";
import { it } from "@std/testing/bdd";
import { build, stop } from "esbuild";
import { fileURLToPath } from "node:url";
import * as txt from "../../txt/mod.ts";
import { startDeno } from "./processes.ts";

const resolveDir = fileURLToPath(new URL("../../", import.meta.url));

async function bundle(contents) {
  const { outputFiles } = await build({
    stdin: { contents, resolveDir },
    bundle: true,
    packages: "external", // `deno task test` has no folder of packages
    minify: true,
    format: "esm",
    write: false,
  });
  return outputFiles[0].text;
}

it("a txt function brings only what it uses into a bundle", async () => {
  // Text that stands in one part of txt alone, and the exports that may have it.
  const parts = {
    "introuvable": ["terms"],
    "PluralRules": ["createCatalog", "readCatalog"],
    "never closed": ["parseLanguage", "readCatalog"],
    "getRandomValues": ["random"],
    "Cannot scan": ["sscanf"],
    "succeeded": ["messageType", "text"],
    "WeakMap": ["Pointer", "fprintf"],
    "NumberFormat": ["round", "text", "thousands", "toBigInt", "toFloat", "toInt", "toUint"],
  };
  try {
    const names = Object.keys(txt);
    const codes = await Promise.all(
      names.map((name) => bundle(`export { ${name} } from "./txt/mod.ts"`)),
    );
    for (const [part, want] of Object.entries(parts)) {
      assertEquals(names.filter((_, i) => codes[i].includes(part)), want, part);
    }
    const { length } = codes[names.indexOf("pathBase")];
    assert(length < 300, `pathBase() takes ${length} bytes`);
  } finally {
    await stop();
  }
});

it("an error's JSON has its message only in a bundle that has the rules to hide a secret in it", async () => {
  const jsonBeside = async (other) => {
    const code = await bundle(`import { NotFoundError } from "./errors/mod.ts"; ${other}
      console.log(JSON.stringify(new NotFoundError("no token=a1", { details: [1] })));`);
    const file = Deno.makeTempFileSync({ suffix: ".js" });
    try {
      Deno.writeTextFileSync(file, code);
      return JSON.parse(await startDeno(["run", file]).finished);
    } finally {
      Deno.removeSync(file);
    }
  };
  const bare = { name: "NotFoundError", status: 404, code: "NOT_FOUND" };
  try {
    assertEquals(await jsonBeside(""), bare);
    for (const [name, folder] of [["toResponse", "errors"], ["log", "log"]]) {
      assertEquals(await jsonBeside(`export { ${name} } from "./${folder}/mod.ts";`), {
        ...bare,
        message: "no token=[REDACTED]",
        details: [1],
      });
    }
  } finally {
    await stop();
  }
});

it("an app bundles the guard and the document only if it uses them", async () => {
  // Text that stands in one part alone.
  const parts = ["INVALID_RESPONSE", "securitySchemes", "lastPage"];
  const kept = async (names) => {
    const code = await bundle(`export { ${names} } from "./web/mod.ts"`);
    return parts.filter((part) => code.includes(part));
  };
  try {
    assertEquals(await kept("createApp, serve, resource, rules, validate, jwtAuth, basicAuth"), []);
    assertEquals(await kept("responds"), ["INVALID_RESPONSE"]);
    assertEquals(await kept("responds, openApi, pageOf"), parts);
  } finally {
    await stop();
  }
});
