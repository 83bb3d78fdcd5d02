// In the installed package, a stack and "go to definition" both end in the TypeScript source.
import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import { frames, KitError } from "@scope/kit/errors";
import { createLogger } from "@scope/kit/log";

const dist = resolve("node_modules/@scope/kit/dist");
const commonJs = createRequire(import.meta.url)(join(dist, "cjs/log/mod.js"));
for (const create of [createLogger, commonJs.createLogger]) {
  assert.throws(() => create({ level: "loud" }), (error) => {
    const [, file, line] = /at .*\((.*create_logger\.ts):(\d+):\d+\)/.exec(error.stack);
    assert.match(readFileSync(file, "utf8").split("\n")[line - 1], /checkOptions\("create logger"/);
    assert.match(frames(error)[0].file, /maps\.mjs$/); // the kit still knows its own files
    return true;
  });
}
assert.match(frames(new KitError("here"))[0].file, /maps\.mjs$/);

const built = readdirSync(dist, { recursive: true })
  .filter((name) => /\.(js|d\.ts)$/.test(name) && !name.endsWith("valid_targets.d.ts"));
assert.ok(built.length > 100);
for (const name of built) {
  const path = join(dist, name);
  const [, map] = /sourceMappingURL=(.*)\s*$/.exec(readFileSync(path, "utf8"));
  const { sources } = JSON.parse(readFileSync(join(dirname(path), map), "utf8"));
  for (const source of sources.map((source) => resolve(dirname(path), source))) {
    assert.ok(source.startsWith(join(dist, "src")) && existsSync(source), `${name}: ${source}`);
  }
}
console.log(`ok: ${built.length} files have maps that lead to the source`);
