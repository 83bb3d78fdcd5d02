// Runs the tests on Node, Bun, workerd and three browsers, or only the parts below that are named.
import process from "node:process";
import { testFiles } from "../tests/runtimes/suite.mjs";
import { run } from "./install.mjs";
import { bun } from "./tools.mjs";

const files = testFiles("txt", "errors", "log", "handlers", "web", "hardening");
const nodeTest = (...files) =>
  run(process.execPath, [
    "--import=./tests/portable/node_hooks.mjs",
    "--enable-source-maps",
    "--test",
    "--test-reporter=spec",
    ...files,
  ]);
function inBrowser(name) {
  process.env.KIT_BROWSER = name;
  nodeTest("tests/runtimes/browsers.mjs");
}
const runtimes = {
  node: () => nodeTest(...files, "tests/runtimes/icu_recipe.mjs"),
  bun: () =>
    run(bun, ["test", "--tsconfig-override=tests/portable/bun.json", "--timeout=60000", ...files]),
  workerd: () => nodeTest("tests/runtimes/workerd.mjs"),
  "old-workerd"() {
    process.env.KIT_OLD_WORKERD = "1";
    nodeTest("tests/runtimes/workerd.mjs");
    delete process.env.KIT_OLD_WORKERD;
  },
  servers: () => nodeTest("tests/runtimes/servers.mjs"),
  processes() {
    run(process.execPath, ["scripts/build.mjs"]);
    nodeTest(
      "tests/runtimes/processes.mjs",
      "tests/runtimes/crashes.mjs",
      "tests/runtimes/deno_host.mjs",
      "tests/runtimes/reader.mjs",
      "tests/runtimes/serve.mjs",
      "tests/runtimes/connections.mjs",
      "tests/runtimes/leaving.mjs",
      "tests/runtimes/scripts.mjs",
      "tests/runtimes/shippers.mjs",
      "tests/runtimes/windows.mjs",
    );
  },
  chromium: () => inBrowser("chromium"),
  firefox: () => inBrowser("firefox"),
  webkit: () => inBrowser("webkit"),
};

for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(runtimes)) {
  if (!runtimes[name]) {
    throw new Error(`"${name}" is not one of ${Object.keys(runtimes).join(", ")}`);
  }
  console.log(`\nTesting on ${name}`);
  runtimes[name]();
}
