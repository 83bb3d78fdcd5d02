// Runs a task from deno.json with only Node and npm: Deno and the packages come from
// node_modules, and `@std/*` from tests/portable.
import process from "node:process";
import { install, run } from "./install.mjs";

install();
run(process.execPath, ["node_modules/deno/bin.cjs", "task", "--quiet", ...process.argv.slice(2)], {
  env: {
    ...process.env,
    DENO_NO_UPDATE_CHECK: "1",
    KIT_DENO_FLAGS: "--import-map=tests/portable/import_map.json --node-modules-dir=manual",
  },
});
