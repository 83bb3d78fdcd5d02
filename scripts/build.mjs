// Compiles the source to dist/, which is what the npm package holds.
import { rmSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { install, root, run } from "./install.mjs";

install();
rmSync(join(root, "dist"), { recursive: true, force: true });
run(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "scripts/tsconfig.build.json"]);
