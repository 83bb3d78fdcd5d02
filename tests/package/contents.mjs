// The installed package is small, its manual can be read there, and it knows its own files in a stack.
import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import { frames, KitError } from "@scope/kit/errors";
import { createLogger } from "@scope/kit/log";

const kit = resolve("node_modules/@scope/kit");
const files = readdirSync(kit, { recursive: true }).map((name) => join(kit, name))
  .filter((path) => statSync(path).isFile());
const bytes = files.reduce((sum, path) => sum + statSync(path).size, 0);
assert.ok(files.length <= 1400 && bytes <= 4e6, `It has ${files.length} files and ${bytes} bytes`);

const links = files.filter((path) => path.endsWith(".md")).flatMap((page) =>
  Array.from(
    readFileSync(page, "utf8").matchAll(/\]\((?!https?:)([^)#]+)/g),
    ([, link]) => join(dirname(page), link),
  )
);
assert.ok(links.length > 100);
assert.deepEqual(links.filter((path) => !existsSync(path)), []);

const commonJs = createRequire(import.meta.url)(join(kit, "dist/cjs/log/mod.js"));
for (const create of [createLogger, commonJs.createLogger]) {
  assert.throws(() => create({ level: "loud" }), (error) => {
    assert.match(frames(error)[0].file, /contents\.mjs$/);
    return true;
  });
}
assert.match(frames(new KitError("here"))[0].file, /contents\.mjs$/);
console.log(`ok: it has ${files.length} files and ${bytes} bytes, and ${links.length} live links`);
