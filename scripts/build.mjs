// Compiles the source to dist/, which is what the npm package holds.
import {
  chmodSync,
  cpSync,
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import process from "node:process";
import { addValidTargets } from "./add_valid_targets.mjs";
import { install, root, run } from "./install.mjs";

install();
const [dist, compiled] = ["dist", ".cache/compiled"].map((folder) => join(root, folder));
for (const folder of [dist, compiled]) rmSync(folder, { recursive: true, force: true });
// The log reader is compiled by itself, so that nothing else can come to depend on Node's types.
for (const project of ["cli", "build"]) {
  run(process.execPath, [
    "node_modules/typescript/bin/tsc",
    "-p",
    `scripts/tsconfig.${project}.json`,
  ]);
}
addValidTargets(dist);

// The package has the source in dist/src, where a stack and "go to definition" lead through the maps.
const source = join(dist, "src");
/** Copies a source file there, and gives its path from a map. */
function shipped(file, map) {
  const copy = join(source, relative(root, file));
  if (!existsSync(copy)) cpSync(file, copy);
  return relative(dirname(map), copy).replaceAll("\\", "/");
}

// The modules are joined into a few files, because Node takes about a millisecond to load each.
// Rollup, unlike esbuild, leaves `const` as it is, and the encoder's speed depends on that.
const { rollup } = await import("rollup");
const { transform } = await import("esbuild");
const LAYERS = { internal: "base", txt: "base", errors: "core", log: "core", handlers: "handlers" };
const { exports } = JSON.parse(readFileSync(join(root, "deno.json"), "utf8"));
const nameOf = (entry) => exports[entry].slice("./".length, -".ts".length);
const names = Object.keys(exports).map(nameOf);
/** The entry points whose own modules no other program should have to load. */
const SMALL = ["./log/mini", "./script", "./page"].map(nameOf);

/** The ids of the modules that these entry points load. */
function loadedBy(names, { getModuleInfo }) {
  const ids = new Set(names.map((name) => join(compiled, `${name}.js`)));
  for (const id of ids) for (const next of getModuleInfo(id)?.importedIds ?? []) ids.add(next);
  return ids;
}

/** Rollup's options for joining modules, for one build. */
function joined() {
  let shared, inScript;
  return {
    manualChunks(id, graph) {
      shared ??= loadedBy(names.filter((name) => !SMALL.includes(name)), graph);
      inScript ??= loadedBy([nameOf("./script")], graph);
      if (!shared.has(id)) return undefined; // Rollup puts it with the entry point that uses it
      const layer = LAYERS[relative(compiled, id).split(sep)[0]];
      // A script uses few of the handlers, and starts sooner if it need not load the rest.
      return layer === "handlers" && inScript.has(id) ? "output" : layer;
    },
    chunkFileNames: "_kit/[name].js", // errors/stack/frames.ts knows this folder
  };
}

async function link(names, dir, format, layout = joined()) {
  const build = await rollup({
    input: Object.fromEntries(names.map((name) => [name, join(compiled, `${name}.js`)])),
    external: /^(hono|kysely|node)\b/,
    treeshake: false,
    plugins: [{
      name: "maps",
      load: (id) => ({ code: readFileSync(id, "utf8"), map: readFileSync(`${id}.map`, "utf8") }),
    }, {
      // The declarations and the source keep the comments. Without them, the text is shorter and ASCII.
      name: "without comments",
      renderChunk: (code) =>
        transform(code, { target: "es2022", sourcemap: true, legalComments: "none" }),
    }],
    onwarn({ code, message }) {
      if (code !== "CIRCULAR_DEPENDENCY") throw new Error(message);
    },
  });
  await build.write({
    dir,
    format,
    banner: ({ name }) => name === "cli/mod" ? "#!/usr/bin/env node" : "",
    ...layout,
    minifyInternalExports: false,
    hoistTransitiveImports: false,
    generatedCode: "es2015",
    sourcemap: true,
    sourcemapExcludeSources: true,
    sourcemapPathTransform: (path, map) => shipped(resolve(dirname(map), path), map),
  });
}

// CommonJS is for what cannot require an ES module, such as Jest. It has the same declarations.
const cjs = join(dist, "cjs");
const declarations = readdirSync(dist);
for (const name of declarations) cpSync(join(dist, name), join(cjs, name), { recursive: true });
for (const name of readdirSync(dist, { recursive: true })) {
  if (!name.endsWith(".d.ts.map") || name.startsWith("cjs")) continue;
  const map = JSON.parse(readFileSync(join(dist, name), "utf8"));
  const files = map.sources.map((path) => resolve(dist, dirname(name), path));
  for (const to of [join(dist, name), join(cjs, name)]) {
    writeFileSync(to, JSON.stringify({ ...map, sources: files.map((file) => shipped(file, to)) }));
  }
}
writeFileSync(join(cjs, "package.json"), '{ "type": "commonjs", "sideEffects": false }\n');
const libraries = names.filter((name) => name !== "cli/mod");
await link(libraries, cjs, "cjs");
await link(names, dist, "es");
// Bundlers ask for the `module` condition. Not all can drop code from a joined file, but all drop files.
await link(libraries, join(dist, "modules"), "es", {
  preserveModules: true,
  preserveModulesRoot: compiled,
});
chmodSync(join(dist, "cli/mod.js"), 0o755);
