// Tests the package as its users get it: from a tarball, from a git URL, and as JSR would take it.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import process from "node:process";
import { pathToFileURL } from "node:url";
import { install, root, run } from "./install.mjs";
import { testWithoutNpm } from "./test_without_npm.mjs";
import { deno, toolPath } from "./tools.mjs";

const scratch = mkdtempSync(join(tmpdir(), "kit-package-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));
const node = (args, cwd = root) => run(process.execPath, args, { cwd });

install("scripts/newest");
const NEWEST = "scripts/newest/node_modules";

/** Compiles one of tests/package's programs in a project, with TypeScript 5 and 7, and runs it. */
function runProgram(cwd, name, ...more) {
  cpSync(join(root, `tests/package/${name}.ts`), join(cwd, `${name}.ts`));
  // A plain target, and no skipLibCheck: the types must need nothing from the user's settings.
  const flags = ["--strict", "--target", "es2022", "--module", "nodenext", ...more];
  for (const modules of ["node_modules", NEWEST]) {
    node([join(root, modules, "typescript/bin/tsc"), ...flags, `${name}.ts`], cwd);
  }
  node([`${name}.js`], cwd);
}

/** What a new user does: takes today's Hono and Kysely first, and has Node's types but not the DOM's. */
function useBesideNewest(tarball) {
  console.log("\nInstalled beside the newest Hono and Kysely");
  const cwd = mkdtempSync(join(scratch, "project-"));
  writeFileSync(join(cwd, "package.json"), '{ "type": "module" }');
  const pinned = (folder, name) =>
    `${name}@${JSON.parse(readFileSync(join(root, folder, name, "package.json"), "utf8")).version}`;
  const peers = [
    pinned(NEWEST, "hono"),
    pinned(NEWEST, "kysely"),
    pinned("node_modules", "@types/node"),
  ];
  for (const packages of [peers.join(" "), `"${tarball}"`]) {
    run(`npm install --loglevel=error --no-audit --no-fund ${packages}`, [], { cwd, shell: true });
  }
  runProgram(cwd, "web_consumer", "--lib", "esnext", "--types", "node");
}

/** Deno can give the kit a Kysely that npm's range for peers would keep out. */
function useBesideOldKysely(tarball) {
  const cwd = mkdtempSync(join(scratch, "project-"));
  writeFileSync(join(cwd, "package.json"), "{}");
  const flags = "--loglevel=error --no-audit --no-fund --legacy-peer-deps";
  run(`npm install ${flags} kysely@0.27.6 "${tarball}"`, [], { cwd, shell: true });
  cpSync(join(root, "tests/package/old_kysely.mjs"), join(cwd, "old_kysely.mjs"));
  node(["old_kysely.mjs"], cwd);
}

function useFrom(source) {
  console.log(`\nInstalled from ${basename(source)}`);
  const cwd = mkdtempSync(join(scratch, "project-"));
  const modules = join(cwd, "node_modules");
  writeFileSync(join(cwd, "package.json"), '{ "type": "module" }');
  run(`npm install --loglevel=error --no-audit --no-fund "${source}"`, [], { cwd, shell: true });
  // Whoever only logs gets no other package.
  assert.deepEqual(readdirSync(modules).filter((name) => !name.startsWith(".")), ["@scope"]);
  const kit = join(modules, "@scope/kit");
  assert.deepEqual(readdirSync(kit).sort(), [
    "CHANGELOG.md",
    "LICENSE",
    "README.md",
    "dist",
    "docs",
    "examples",
    "package.json",
  ]);
  assert.equal(JSON.parse(readFileSync(join(kit, "package.json"), "utf8")).sideEffects, false);
  node(["--input-type=module", "-e", 'import "@scope/kit/web/config"'], cwd);

  // The same package under a second name is a second copy of the kit, as two dependencies can
  // bring.
  for (const name of ["other-kit", "late-kit"]) {
    cpSync(kit, join(modules, name), { recursive: true });
  }
  cpSync(join(root, "tests/package/copies.mjs"), join(cwd, "copies.mjs"));
  node(["copies.mjs"], cwd);
  runProgram(cwd, "consumer");
  runProgram(cwd, "typed_errors");
  cpSync(join(root, "examples/quick_start.ts"), join(cwd, "readme.js"));
  node(["readme.js"], cwd);
  const logs = execFileSync(join(modules, ".bin/kit-logs"), {
    input: '{"level":"warn","msg":"hi"}',
  });
  assert.equal(`${logs}`, "WARN     hi\n");
  cpSync(join(root, "tests/package/contents.mjs"), join(cwd, "contents.mjs"));
  node(["contents.mjs"], cwd);
  cpSync(join(root, "tests/package/requires.cjs"), join(cwd, "requires.cjs"));
  node(["requires.cjs"], cwd);
  cpSync(join(root, "tests/package/small_entries.mjs"), join(cwd, "small_entries.mjs"));
  node(["small_entries.mjs"], cwd);
  mkdirSync(join(cwd, "jest"));
  writeFileSync(join(cwd, "jest/package.json"), "{}");
  cpSync(join(root, "tests/package/in_jest.cjs"), join(cwd, "jest/kit.test.js"));
  cpSync(join(root, "tests/package/in_jsdom.cjs"), join(cwd, "jest/jsdom.test.js"));
  cpSync(join(root, "tests/package/in_jsdom_page.cjs"), join(cwd, "jest/jsdom_page.test.js"));
  node([toolPath("jest/bin/jest.js")], join(cwd, "jest"));
  for (const peer of ["hono", "kysely"]) {
    cpSync(join(root, "node_modules", peer), join(modules, peer), { recursive: true });
  }
  runProgram(cwd, "web_consumer", "--lib", "esnext,dom");
  node([
    "--no-experimental-require-module",
    "-e",
    'require("@scope/kit/web"), require("@scope/kit/web/db")',
  ], cwd);
}

node(["scripts/api.mjs"]);
node(["scripts/size.mjs"]);

run(`npm pack --silent --pack-destination "${scratch}"`, [], { shell: true });
const tarball = join(scratch, readdirSync(scratch)[0]);
node([toolPath("publint/src/cli.js"), "run", tarball, "--strict"]);
node([
  toolPath("@arethetypeswrong/cli/dist/index.js"),
  tarball,
  "--profile=node16",
  "--exclude-entrypoints=cli",
  "--format=table-flipped",
]);
useFrom(tarball);
useBesideNewest(tarball);
useBesideOldKysely(tarball);

// A repository of its own, so that what is not yet committed is tested too.
const clone = join(scratch, "repository");
const isKept = (path) => !/^(\.git|\.cache|node_modules|dist|npm)$/.test(basename(path));
cpSync(root, clone, { recursive: true, filter: (path) => path === root || isKept(path) });
const git = (...args) =>
  run("git", [
    "-c",
    "user.name=test",
    "-c",
    "user.email=test@example.com",
    "-c",
    "commit.gpgsign=false",
    ...args,
  ], { cwd: clone });
git("init", "--quiet", "--initial-branch=main");
git("add", "--all");
git("commit", "--quiet", "--no-verify", "--message=test");
useFrom(`git+${pathToFileURL(clone)}`);

console.log("\nLinked from Deno");
const linked = join(scratch, "deno");
mkdirSync(linked);
writeFileSync(join(linked, "deno.json"), JSON.stringify({ links: ["../repository"] }));
cpSync(join(root, "examples/quick_start.ts"), join(linked, "main.ts"));
const output = (args, cwd) =>
  execFileSync(deno(), args, { cwd, encoding: "utf8", env: { ...process.env, NO_COLOR: "1" } });
assert.match(output(["run", "--check", "main.ts"], linked), /caught BankDown/);
console.log("ok: the README's example runs");

// A library's exported classes, in the form that the manual gives for JSR.
const library = { name: "@shop/errors", version: "1.0.0", exports: "./mod.ts" };
writeFileSync(join(linked, "deno.json"), JSON.stringify({ ...library, links: ["../repository"] }));
function lintsForJsr(annotation) {
  writeFileSync(
    join(linked, "mod.ts"),
    `import * as kit from "@scope/kit/errors";
    export const Gone${annotation} = kit.defineError("Gone", { message: "no {id}", code: "GONE" });`,
  );
  return spawnSync(deno(), ["lint", "mod.ts"], { cwd: linked }).status === 0;
}
assert.deepEqual(["", ': kit.DefinedError<"Gone", "id", "GONE">'].map(lintsForJsr), [false, true]);
console.log("ok: an exported class has no slow type");

const { stdout, stderr, status } = spawnSync(deno(), [
  "publish",
  "--dry-run",
  "--allow-dirty",
  "--node-modules-dir=manual",
], { cwd: root, encoding: "utf8", env: { ...process.env, NO_COLOR: "1" } });
assert.equal(status, 0, stderr);
const published = Array.from(
  (stdout + stderr).matchAll(/^ +(file:\S+) \(/gm),
  ([, url]) => url.slice(pathToFileURL(root).href.length),
);
assert.ok(published.includes("mod.ts"));
const SOURCE =
  /^((internal|txt|errors|log|handlers|web|cli)\/[\w/]+\.ts|mod\.ts|deno\.json|(README|CHANGELOG)\.md|LICENSE)$/;
assert.deepEqual(published.filter((path) => !SOURCE.test(path)), []);
console.log(
  `ok: JSR would get ${published.length} files: the source, the README, the changelog and the licence`,
);

testWithoutNpm(clone);
