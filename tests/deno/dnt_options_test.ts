// Our side of the dnt build. dnt itself needs JSR, so these tests lay out its files by hand.
import { assert, assertEquals } from "@std/assert";
import { it } from "@std/testing/bdd";
import fs from "node:fs";
import { dirname, join } from "node:path";
import config from "../../deno.json" with { type: "json" };
import manifest from "../../package.json" with { type: "json" };
import { dntOptions } from "../../scripts/dnt_options.mjs";

it("dnt is given every entry point of the npm package, and is asked for CommonJS too", () => {
  const { entryPoints, configFile, importMap, scriptModule } = dntOptions("npm");
  assertEquals(
    entryPoints.map(({ kind, name }) => kind === "bin" ? `bin ${name}` : name),
    Object.keys(manifest.exports).map((name) => name === "./cli" ? "bin kit-logs" : name),
  );
  assert(entryPoints.every(({ path }) => fs.existsSync(path)));
  assertEquals(JSON.parse(fs.readFileSync(configFile, "utf8")), config);
  assertEquals([importMap, scriptModule], [undefined, "cjs"]);
});

it("what dnt wrote gets Hono's extra types, peers for dependencies, and sideEffects", () => {
  const folder = Deno.makeTempDirSync();
  const read = (name) => fs.readFileSync(join(folder, name), "utf8");
  const written = {
    "package.json": JSON.stringify({
      bin: { "kit-logs": "./esm/cli/mod.js" },
      exports: { ".": { import: "./esm/mod.js", require: "./script/mod.js" } },
      dependencies: { hono: "^4.13.0", kysely: "0", "@jridgewell/trace-mapping": "0.3" },
    }),
    "esm/package.json": '{ "type": "module" }',
    "script/package.json": '{ "type": "commonjs" }',
    // With a declaration map, and without.
    "esm/web/mod.d.ts": "export {};\n//# sourceMappingURL=mod.d.ts.map",
    "script/web/mod.d.ts": "export {};\n",
  };
  try {
    for (const [name, text] of Object.entries(written)) {
      fs.mkdirSync(dirname(join(folder, name)), { recursive: true });
      fs.writeFileSync(join(folder, name), text);
    }
    dntOptions(folder).postBuild();

    const types = 'export {};\nimport "./valid_targets.js";\n';
    assertEquals(read("esm/web/mod.d.ts"), `${types}//# sourceMappingURL=mod.d.ts.map`);
    assertEquals(read("script/web/mod.d.ts"), types);
    for (const [format, type] of [["esm", "module"], ["script", "commonjs"]]) {
      assert(read(`${format}/web/valid_targets.d.ts`).includes('declare module "hono"'));
      assertEquals(JSON.parse(read(`${format}/package.json`)), { type, sideEffects: false });
    }
    const built = JSON.parse(read("package.json"));
    assertEquals(built.dependencies, { "@jridgewell/trace-mapping": "0.3" });
    assertEquals(built.peerDependencies, manifest.peerDependencies);
    assertEquals(built.peerDependenciesMeta, manifest.peerDependenciesMeta);
    assertEquals(Object.keys(built.exports), [".", "./cli"]);
    assert(read("LICENSE").includes("MIT") && read("README.md").includes(manifest.name));
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
});
