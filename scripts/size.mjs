// Checks what users' bundles cost, minified and gzipped: from the source, from the npm build, and
// from what JSR makes of the source for its npm users.
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { gzipSync } from "node:zlib";
import { root } from "./install.mjs";
import { bundle, deno, toolPath } from "./tools.mjs";

/** What is imported from each entry point, and the most bytes that it may take before someone looks. */
const BUDGETS = [
  [{ txt: "format" }, 1536],
  [{ errors: "defineError" }, 4500],
  [{ errors: "retry" }, 9800],
  [{ log: "libraryLogger" }, 4500],
  [{ log: "libraryLogger", errors: "defineError, retry" }, 11_200],
  [{ errors: "defineError, match", client: "clientFetch" }, 14_800],
  [{ log: "libraryLogger", errors: "defineError, match, retry", client: "clientFetch" }, 17_200],
  [{ errors: "serialize" }, 6800],
  [{ errors: "defineError, toResponse" }, 29_700],
  [{ "log/mini": "createLogger" }, 23_300],
  [{ page: "setupPage" }, 26_200],
  [{ page: "setupPage", errors: "defineError, match", client: "clientFetch" }, 38_800],
  [{ log: "createLogger" }, 36_400],
  [{ log: "createLogger", handlers: "jsonHandler" }, 45_400],
  [{ handlers: "wrapWorker" }, 54_600],
];

/**
 * The most bytes that an entry point may leave in a bundle that uses nothing of it. A few constants
 * stay, such as `String.prototype.charCodeAt`, because esbuild cannot tell that reading is harmless.
 * No class or function may stay.
 */
const UNUSED_BUDGET = 2048;

const gzipped = (code) => gzipSync(code, { level: 9 }).length;

async function sizeOf(contents, { resolveDir = root, ...options } = {}) {
  return gzipped(await bundle({ stdin: { contents, resolveDir }, minify: true, ...options }));
}

/** webpack drops less from a file than esbuild does, so it shows whether the files are small enough. */
async function webpackSizeOf(contents) {
  const { default: webpack } = await import(pathToFileURL(toolPath("webpack/lib/index.js")));
  const path = join(root, ".cache/size");
  mkdirSync(path, { recursive: true });
  writeFileSync(join(path, "entry.js"), contents);
  const output = { path, library: "kit" };
  const stats = await promisify(webpack)({
    mode: "production",
    entry: join(path, "entry.js"),
    output,
  });
  if (stats.hasErrors()) throw new Error(`${stats}`);
  return gzipped(readFileSync(join(path, "main.js")));
}

/**
 * Unpacks the output of `deno pack`, which compiles as JSR does, and gives its folder. Its
 * package.json has no `sideEffects`, so any statement that seems to have one stays in every bundle.
 */
function packForJsr() {
  const cwd = join(root, ".cache/jsr");
  rmSync(cwd, { recursive: true, force: true });
  mkdirSync(cwd, { recursive: true });
  const flags = ["--allow-dirty", "--allow-slow-types", "--no-source-maps"]; // only the code is needed
  execFileSync(deno(), ["pack", ...flags, `--output=${cwd}/kit.tgz`], { cwd: root, stdio: "pipe" });
  execFileSync("tar", ["-xzf", "kit.tgz"], { cwd });
  return join(cwd, "package");
}

const packed = packForJsr();
const { exports } = JSON.parse(readFileSync(join(packed, "package.json"), "utf8"));
// Inside a package's folder, its own name leads to it.
const FROM_JSR = { plugins: [], resolveDir: packed, external: ["hono", "kysely"] };

console.log("| bundle | from source | from npm | from JSR | as Wrangler | with webpack | budget |");
console.log(`| --- |${" --: |".repeat(6)}`);
for (const [imports, budget] of BUDGETS) {
  const contents = Object.entries(imports).map(([entry, names]) =>
    `export { ${names} } from "@scope/kit/${entry}";`
  ).join("");
  const sizes = [
    await sizeOf(contents),
    await sizeOf(contents, { plugins: [] }),
    await sizeOf(contents, FROM_JSR),
    // With conditions of its own, esbuild does not ask for `module`, and gets the joined files.
    await sizeOf(contents, { plugins: [], conditions: ["workerd", "worker", "browser"] }),
    await webpackSizeOf(contents),
  ];
  const label = Object.entries(imports).map(([entry, names]) => `${names} (${entry})`).join(", ");
  console.log(`| ${label} | ${sizes.join(" | ")} | ${budget} |`);
  if (Math.max(...sizes) > budget) {
    console.error("That is over its budget.");
    process.exitCode = 1;
  }
}

// The other loggers, as a page would bundle them.
const PEERS = {
  pino: "default",
  "@logtape/logtape": "configure, getConsoleSink, getLogger",
  evlog: "initLogger, log",
  "@sentry/browser": "init, captureException, logger",
};
for (const [name, names] of Object.entries(PEERS)) {
  console.log(
    `| ${name} | | ${await sizeOf(`export { ${names} } from "${name}"`, {
      plugins: [],
    })} | | | | |`,
  );
}

// The rows above see only the modules that they import. This sees every module of every library.
for (const entry of Object.keys(exports).filter((entry) => entry !== "./cli")) {
  const stdin = { contents: `import "@scope/kit${entry.slice(1)}";`, resolveDir: packed };
  const code = await bundle({ stdin, minify: true, plugins: [], external: ["hono", "kysely"] });
  const kept = code.replace(/import[^;]*?"(hono|kysely)[^"]*";/g, "");
  if (kept.length > UNUSED_BUDGET || /\b(class|function)\b|=>/.test(kept)) {
    console.error(
      `From JSR, ${stdin.contents} alone leaves ${kept.length} bytes in a bundle. Look in ${packed} ` +
        "for a call at the top of a module without /* @__PURE__ */, or for _computedKey, which " +
        "comes from a class's member with a computed key (see internal/values/iterable_list.ts).",
    );
    process.exitCode = 1;
  }
}
