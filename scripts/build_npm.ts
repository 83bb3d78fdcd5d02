// Builds the npm package with dnt, into npm/. It needs JSR, so CI runs scripts/build.mjs instead.
import { build, emptyDir } from "@deno/dnt";
import config from "../deno.json" with { type: "json" };
import manifest from "../package.json" with { type: "json" };

const { name, version, license, description, engines, sideEffects } = manifest;
const { peerDependencies, peerDependenciesMeta } = manifest;

await emptyDir("npm");
await build({
  entryPoints: Object.entries(config.exports).map(([name, path]) =>
    name === "./cli" ? { kind: "bin", name: "kit-logs", path } : { name, path }
  ),
  outDir: "npm",
  shims: {},
  importMap: "deno.json",
  scriptModule: false,
  test: false,
  typeCheck: false, // `deno task check` does that
  // For an older target, dnt would add polyfills, which change globals.
  compilerOptions: { target: "Latest", lib: ["ESNext", "DOM", "DOM.Iterable"] },
  package: { name, version, license, description, engines, sideEffects },
  postBuild() {
    for (const file of ["README.md", "LICENSE"]) Deno.copyFileSync(file, `npm/${file}`);
    Deno.copyFileSync("scripts/valid_targets.d.ts", "npm/esm/web/valid_targets.d.ts");
    Deno.writeTextFileSync("npm/esm/web/mod.d.ts", 'import "./valid_targets.js";\n', {
      append: true,
    });
    // dnt makes Hono and Kysely dependencies, and whoever only logs must get neither.
    const { dependencies: _, ...built } = JSON.parse(Deno.readTextFileSync("npm/package.json"));
    const whole = { ...built, peerDependencies, peerDependenciesMeta };
    Deno.writeTextFileSync("npm/package.json", JSON.stringify(whole, null, 2) + "\n");
  },
});
