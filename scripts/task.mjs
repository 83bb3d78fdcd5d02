// Runs a task from deno.json with only Node and npm: Deno and the packages come from npm, and
// `@std/*` from tests/portable.
import process from "node:process";
import { install, run } from "./install.mjs";

install();
install("scripts/deno");
const deno = "scripts/deno/node_modules/deno/bin.cjs";
const packages = "--node-modules-dir=manual";
run(process.execPath, [deno, "task", "--quiet", packages, ...process.argv.slice(2)], {
  env: {
    ...process.env,
    DENO_NO_UPDATE_CHECK: "1",
    KIT_DENO_FLAGS: `${packages} --import-map=tests/portable/import_map.json`,
  },
});
