// In the installed package, the small entry points work both ways, and load no more than they need.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";

const kit = pathToFileURL(resolve("node_modules/@scope/kit") + "/");
const { exports } = JSON.parse(readFileSync(new URL("package.json", kit), "utf8"));

/** The text of all the files that Node loads for an entry point. */
function codeOf(entry) {
  const urls = new Set([new URL(exports[entry].default, kit).href]);
  let all = "";
  for (const url of urls) {
    const code = readFileSync(new URL(url), "utf8");
    for (const [, path] of code.matchAll(/^(?:import|export)\b[^;(]*?"(\.[^"]+)";/gm)) {
      urls.add(new URL(path, url).href);
    }
    all += code;
  }
  return all;
}

const ENTRIES = [".", "./handlers", "./client", "./script", "./page"];
const loading = (name) => ENTRIES.filter((entry) => codeOf(entry).includes(`function ${name}(`));
assert.deepEqual(loading("runScript"), ["./script"]);
assert.deepEqual(loading("setupPage"), ["./page"]);
for (const name of ["lokiHandler", "fileSink", "wrapFetch"]) {
  assert.ok(loading(name).includes("./handlers") && !loading(name).includes("./script"), name);
}
assert.deepEqual(loading("createLogger").includes("./client"), false);
assert.deepEqual(loading("mayBindSecret"), [".", "./handlers", "./script", "./page"]);

const require = createRequire(import.meta.url);
for (
  const [entry, name] of Object.entries({
    client: "clientFetch",
    script: "runScript",
    page: "setupPage",
  })
) {
  assert.equal(typeof (await import(`@scope/kit/${entry}`))[name], "function");
  assert.equal(typeof require(`@scope/kit/${entry}`)[name], "function");
}
console.log(
  "ok: /client loads without the rules for secrets, and /script without the other handlers",
);
