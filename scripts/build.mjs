// Compiles the source to dist/, which is what the npm package holds: joined ES modules for a runtime,
// the same as CommonJS, single modules for a bundler, and the declarations.
import { chmodSync, cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import process from "node:process";
import { addValidTargets } from "./add_valid_targets.mjs";
import { install, root, run } from "./install.mjs";

install();
const [dist, compiled] = ["dist", ".cache/compiled"].map((folder) => join(root, folder));
const cjs = join(dist, "cjs");
for (const folder of [dist, compiled]) rmSync(folder, { recursive: true, force: true });
// The log reader is compiled by itself, so that nothing else can come to depend on Node's types.
for (const project of ["cli", "build"]) {
  run(process.execPath, [
    "node_modules/typescript/bin/tsc",
    "-p",
    `scripts/tsconfig.${project}.json`,
  ]);
}
addValidTargets(compiled);

const { exports } = JSON.parse(readFileSync(join(root, "deno.json"), "utf8"));
const names = Object.values(exports).map((path) => path.slice("./".length, -".ts".length));
const libraries = names.filter((name) => name !== "cli/mod");

const EXAMPLE = /^( *\*\n)? *\* @example.*\n *\* ```ts.*\n(?:.*\n)*? *\* ```\n/gm;

// Only the declarations that an entry point leads to. CommonJS needs its own, because TypeScript
// takes a file's kind of module from its folder.
const declarations = new Set(libraries.map((name) => join(compiled, `${name}.d.ts`)));
for (const file of declarations) {
  const text = readFileSync(file, "utf8");
  const code = text.replace(/^\s*(\/\*)?\*.*/gm, "");
  for (const [, path] of code.matchAll(/(?:from |import[ (])"(\.[^"]*)\.[jt]s"/g)) {
    declarations.add(join(dirname(file), `${path}.d.ts`));
  }
  for (const folder of [dist, cjs]) cpSync(file, join(folder, relative(compiled, file)));
  // The examples are written as ES modules, so CommonJS goes without them.
  writeFileSync(join(cjs, relative(compiled, file)), text.replace(EXAMPLE, ""));
}
writeFileSync(join(cjs, "package.json"), '{ "type": "commonjs", "sideEffects": false }\n');

/**
 * The files that the modules are joined into, because Node takes about a millisecond to load each.
 * A shared module goes with the first of these entry points that loads it, so a file needs only earlier
 * ones. Rollup places the rest, which are few.
 */
const JOINED = {
  base: "./client",
  txt: "./txt",
  log: "./log",
  output: "./script",
  errors: "./errors",
  handlers: "./handlers",
};

/** The ids of the modules that an entry point loads. */
function loadedBy(entry, { getModuleInfo }) {
  const ids = new Set([join(compiled, exports[entry].replace(/ts$/, "js"))]);
  for (const id of ids) for (const next of getModuleInfo(id).importedIds) ids.add(next);
  return ids;
}

/**
 * The library for `kit-logs --maps`, and the two that it imports. They are bundled into a file that
 * only that flag loads, so that the package has no dependency.
 */
const BUNDLED = ["trace-mapping", "sourcemap-codec", "resolve-uri"].map((name) =>
  `@jridgewell/${name}`
);
const BUNDLE = "source-maps";
const folderOf = (name) => join(root, "node_modules", name);
const manifestOf = (name) => JSON.parse(readFileSync(join(folderOf(name), "package.json"), "utf8"));

function notices() {
  const texts = BUNDLED.map((name) =>
    `${name} ${manifestOf(name).version}\n\n${
      readFileSync(join(folderOf(name), "LICENSE"), "utf8").trim()
    }`
  );
  return `/*!\n${texts.join("\n\n")}\n*/\n`;
}

function joiner() {
  let inRoot, files;
  return (id, graph) => {
    if (BUNDLED.some((name) => id.startsWith(folderOf(name)))) return BUNDLE;
    inRoot ??= loadedBy(".", graph);
    files ??= Object.entries(JOINED).map(([name, entry]) => [name, loadedBy(entry, graph)]);
    return inRoot.has(id) ? files.find(([, ids]) => ids.has(id))?.[0] : undefined;
  };
}

// Rollup, unlike esbuild, leaves `const` as it is, and the encoder's speed depends on that.
const { rollup } = await import("rollup");
const { transform } = await import("esbuild");

/** Indents with tabs, which is shorter, unless that would change the text of a template. */
async function withTabs(code) {
  const tabbed = code.replace(/^( {2})+/gm, (spaces) => "\t".repeat(spaces.length / 2));
  const meaningOf = async (text) => (await transform(text, { minifyWhitespace: true })).code;
  return await meaningOf(tabbed) === await meaningOf(code) ? tabbed : code;
}

async function link(names, dir, format, isJoined = true) {
  const build = await rollup({
    input: Object.fromEntries(names.map((name) => [name, join(compiled, `${name}.js`)])),
    external: /^(hono|kysely|node)\b/,
    treeshake: false,
    plugins: [{
      name: "bundled packages",
      resolveId: (name) =>
        BUNDLED.includes(name) ? join(folderOf(name), manifestOf(name).module) : null,
    }, {
      // tsc puts this helper around a computed `import()`. The kit's only one is of a built-in module.
      name: "no helper",
      transform: (code) => code.replace("__rewriteRelativeImportExtension", ""),
    }, {
      // The declarations keep the comments. Without them, the text is shorter and ASCII. CommonJS and
      // the log reader are minified too. The others are not, because that drops the hints that a bundler needs.
      name: "shorter",
      async renderChunk(code, { name }) {
        const isMinified = format === "cjs" || name === "cli/mod" || name === BUNDLE;
        const layout = isMinified && { minify: true, lineLimit: 120 };
        const shorter = await transform(code, {
          target: "es2022",
          legalComments: "none",
          ...layout,
        });
        return (name === BUNDLE ? notices() : "") + await withTabs(shorter.code);
      },
    }],
    onwarn({ message }) {
      throw new Error(message);
    },
  });
  await build.write({
    dir,
    format,
    banner: ({ name }) => name === "cli/mod" ? "#!/usr/bin/env node" : "",
    ...isJoined
      ? { manualChunks: joiner() }
      : { preserveModules: true, preserveModulesRoot: compiled },
    chunkFileNames: "_kit/[name].js", // errors/stack/frames.ts knows this folder
    minifyInternalExports: false,
    hoistTransitiveImports: false,
    generatedCode: "es2015",
  });
}

await link(names, dist, "es");
// CommonJS is for what cannot require an ES module, such as Jest.
await link(libraries, cjs, "cjs");
// Bundlers ask for the `module` condition. webpack cannot drop unused code from a joined file.
await link(libraries, join(dist, "modules"), "es", false);
chmodSync(join(dist, "cli/mod.js"), 0o755);
