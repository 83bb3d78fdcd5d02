// What scripts/build_npm.ts tells dnt. It is a file of its own so that a test can run it without JSR.
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { addValidTargets } from "./add_valid_targets.mjs";

const root = fileURLToPath(new URL("..", import.meta.url));
const read = (path) => JSON.parse(readFileSync(path, "utf8"));
const edit = (path, change) =>
  writeFileSync(path, JSON.stringify(change(read(path)), null, 2) + "\n");

/**
 * The options for a build into `outDir`. They need dnt 0.43 or later: earlier ones take `new.target`
 * for `import.meta` and replace it, after which no kit error can be made.
 */
export function dntOptions(outDir) {
  const { exports } = read(join(root, "deno.json"));
  const manifest = read(join(root, "package.json"));
  const { name, version, license, description, engines, sideEffects } = manifest;
  const { peerDependencies, peerDependenciesMeta } = manifest;
  return {
    entryPoints: Object.entries(exports).map(([name, path]) => ({
      ...name === "./cli" ? { kind: "bin", name: "kit-logs" } : { name },
      path: join(root, path),
    })),
    outDir,
    shims: {},
    // Not `importMap`, whose entry for `hono` does not cover `hono/jwt`. That would get its version
    // from package.json, and dnt refuses two versions of one package.
    configFile: join(root, "deno.json"),
    scriptModule: "cjs",
    test: false,
    typeCheck: false, // `deno task check` does that
    // For an older target, dnt would add polyfills, which change globals, and TypeScript would add
    // statements that keep classes in every bundle.
    compilerOptions: { target: "Latest", lib: ["ESNext", "DOM", "DOM.Iterable"] },
    package: { name, version, license, description, engines, sideEffects },
    postBuild() {
      for (const file of ["README.md", "CHANGELOG.md", "LICENSE"]) {
        cpSync(join(root, file), join(outDir, file));
      }
      for (const format of ["esm", "script"]) {
        addValidTargets(join(outDir, format));
        // A bundler reads `sideEffects` from the nearest package.json, and dnt writes one here.
        edit(join(outDir, format, "package.json"), (built) => ({ ...built, sideEffects }));
      }
      // dnt makes Hono and Kysely dependencies, and whoever only logs must get neither.
      edit(join(outDir, "package.json"), ({ dependencies, ...built }) => ({
        ...built,
        dependencies: Object.fromEntries(
          Object.entries(dependencies).filter(([name]) => !(name in peerDependencies)),
        ),
        exports: { ...built.exports, "./cli": built.bin["kit-logs"] },
        peerDependencies,
        peerDependenciesMeta,
      }));
    },
  };
}
