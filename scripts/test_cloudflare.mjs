// Runs Workers in Cloudflare's own tools: Miniflare, the pool for Vitest, and its types. They need
// Node 24: KIT_NEW_NODE is the path of one, if this Node is older.
import { cpSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { install, root, run } from "./install.mjs";

install();
install("scripts/cloudflare");
const node = process.env.KIT_NEW_NODE ?? process.execPath;
run(process.execPath, ["scripts/build.mjs"]);
const tests = ["example", "classes", "maps"].map((name) => `tests/cloudflare/${name}.mjs`);
run(node, ["--test", "--test-reporter=spec", ...tests]);

// A user's project, with the npm build of the kit. It finds the tools one folder up.
const cwd = join(root, "scripts/cloudflare/.cache");
rmSync(cwd, { recursive: true, force: true });
mkdirSync(cwd);
for (const name of ["dist", "package.json"]) {
  cpSync(join(root, name), join(cwd, "node_modules/@scope/kit", name), { recursive: true });
}
writeFileSync(join(cwd, "package.json"), '{ "type": "module" }');
cpSync(join(root, "tests/cloudflare/vitest"), cwd, { recursive: true });
cpSync(join(root, "examples/worker.ts"), join(cwd, "worker.ts"));

const flags = "--noEmit --strict --skipLibCheck --target es2022 --lib es2022 --module preserve";
run(node, [
  join(root, "node_modules/typescript/bin/tsc"),
  ...flags.split(" "),
  ...["--types", "@cloudflare/workers-types", "worker.ts"],
], { cwd });
const env = {
  ...process.env,
  WRANGLER_SEND_METRICS: "false",
  CLOUDFLARE_CF_FETCH_ENABLED: "false",
};
run(node, ["../node_modules/vitest/vitest.mjs", "run"], { cwd, env });
