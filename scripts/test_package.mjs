// Packs the npm package, installs it outside the checkout, and compiles and runs a program that
// uses it.
import { cpSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { install, root, run } from "./install.mjs";

install();
const cwd = mkdtempSync(join(tmpdir(), "kit-package-"));
process.on("exit", () => rmSync(cwd, { recursive: true, force: true }));

run(`npm pack --silent --pack-destination "${cwd}"`, [], { shell: true });
const [tarball] = readdirSync(cwd);
writeFileSync(join(cwd, "package.json"), '{ "type": "module" }');
run(`npm install --silent --offline ./${tarball}`, [], { cwd, shell: true });
// The same tarball under a second name is a second copy of the kit, as two dependencies can bring.
cpSync(join(cwd, "node_modules/@scope/kit"), join(cwd, "node_modules/other-kit"), {
  recursive: true,
});
cpSync(join(root, "tests/package/consumer.ts"), join(cwd, "consumer.ts"));

// A plain target, and no skipLibCheck: the types must need nothing from the user's settings.
const flags = ["--strict", "--target", "es2022", "--module", "nodenext"];
run(process.execPath, [join(root, "node_modules/typescript/bin/tsc"), ...flags, "consumer.ts"], {
  cwd,
});
run(process.execPath, ["consumer.js"], { cwd });
