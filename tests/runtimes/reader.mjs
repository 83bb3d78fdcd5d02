// The log reader, as a program.
import bunyan from "bunyan";
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { appendFileSync, mkdirSync, renameSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Writable } from "node:stream";
import { describe, it } from "node:test";
import { gzipSync } from "node:zlib";
import pino from "pino";
import winston from "winston";
import { root } from "../../scripts/install.mjs";
import { until } from "../collector.ts";
import { program, RUNTIMES, scratch, shell } from "./children.mjs";

// Lines as the real libraries write them.
let written = "";
const stream = new Writable({ write: (chunk, _, done) => (written += chunk, done()) });
pino({ base: null }, stream).error({ level: 3 }, "from pino");
bunyan.createLogger({ name: "b", hostname: "h", stream }).warn({ user: { id: 7 } }, "from bunyan");
const { combine, json, timestamp } = winston.format;
winston.createLogger({
  level: "silly",
  format: combine(timestamp(), json()),
  transports: [new winston.transports.Stream({ stream })],
}).http("from winston", { "user.id": 7 });
await until(() => written.includes("winston"));
const old = '{"time":"2020-01-02T03:04:05.678Z","level":"info","msg":"old","requestId":"r7"}';
const lines = [
  ...written.trim().split("\n"),
  `web-1  | ${old}`,
  `[pod/web/app] 2020-01-02T03:04:06Z ${old}`,
  "plain",
];
const records = lines.slice(0, -1).map((line) => line.slice(line.indexOf("{")));
writeFileSync(join(scratch, "mixed.log"), lines.join("\n") + "\n");
writeFileSync(join(scratch, "long.log"), `${old}\n`.repeat(50_000));
const zipped = gzipSync(lines.join("\n") + "\n");
writeFileSync(join(scratch, "two.1"), Buffer.concat([zipped, zipped]));
writeFileSync(join(scratch, "old.zst"), Uint8Array.of(0x28, 0xb5, 0x2f, 0xfd));
writeFileSync(join(scratch, "cut.gz"), zipped.subarray(0, -4));

const save = (path, text) => {
  mkdirSync(join(scratch, path, ".."), { recursive: true });
  writeFileSync(join(scratch, path), text);
};
const at = (second, fields) =>
  `${
    JSON.stringify({ time: `2020-01-02T00:00:0${second}Z`, level: "info", msg: second, ...fields })
  }\n`;
save("api.log", at(1, { traceId: "t" }) + at(4, { requestId: "r7", traceId: "t" }));
save("web.log.gz", gzipSync(at(2) + at(3, { requestId: "r7" }) + at(5)));

// Column 11 of the first line is line 3, column 5 of the source.
const map = (source, mappings = "AAAA,UAEI") =>
  JSON.stringify({ version: 3, sources: [source], mappings });
save("empty/a.txt", "");
save("maps/page/assets/app.js.map", map("../../../src/app.js"));
save("maps/page/index.js.map", map("page.ts", "AAAA"));
save("maps/worker/index.js.map", `\ufeff${map("../worker.ts")}`);
save("maps/a b.js.map", map("webpack://shop/./src/ab.ts"));
save("maps/broken.js.map", "{");
save("outside/secret.js.map", map("secret.ts"));
symlinkSync(join(scratch, "outside"), join(scratch, "maps/link"));
symlinkSync(join(scratch, "outside/secret.js.map"), join(scratch, "maps/secret.js.map"));
const MAPPED = {
  "    at n (https://shop.test/assets/app.js?v=2:1:11)": "    at n (src/app.js:3:5)",
  "    at async https://shop.test/assets/app.js:1:11": "    at async src/app.js:3:5",
  "async*n/<@https://shop.test/assets/app.js:1:12": "async*n/<@src/app.js:3:5",
  "https://shop.test/assets/app.js:1:10": "src/app.js:1:1",
  "    at Cart.total (index.js:1:11)": "    at Cart.total (worker.ts:3:5)",
  "    at file:///C:/dist/page/index.js:1:11": "    at page.ts:1:1",
  "    at https://shop.test/a%20b.js:1:11": "    at src/ab.ts:3:5",
};
const UNMAPPED = [
  "forEach@[native code]",
  "    at https://shop.test/assets/app.js:2:1",
  "    at https://shop.test/assets/app.js:0:0",
  "    at /app/node_modules/pg/index.js:1:11",
  "    at broken.js:1:11",
  "    at index.js:1:1",
  "    at ../outside/secret.js:1:11",
  "    at link/secret.js:1:11",
  `    at ${scratch}/outside/secret.js:1:11`,
];
const stack = [...Object.keys(MAPPED), ...UNMAPPED].join("\n");
save(
  "page.log",
  at(1, { error: { name: "Error", message: "x", cause: { name: "Error", message: "y", stack } } }),
);
save("crash.log", `${stack}\n`);

for (const [name, runtime] of Object.entries(RUNTIMES)) {
  const reader = `${runtime} ${join(root, name === "Deno" ? "cli/mod.ts" : "dist/cli/mod.js")}`;
  const read = (flags) => shell(`${reader} ${flags}`).ended;

  describe(`kit-logs on ${name}`, () => {
    it("shows four libraries' lines, also behind a prefix, and passes others through", async () => {
      const { out, code } = await shell(`cat mixed.log | ${reader}`).ended;
      assert.deepEqual([
        code,
        ...out.replace(/^[\d:.]{12} |pid=\d+ /gm, "").replace(/ +/g, " ").split("\n"),
      ], [
        0,
        "ERROR from pino fields.level=3",
        "WARN b from bunyan hostname=h user.id=7",
        "VERBOSE from winston user.id=7",
        "── 2020-01-02 ──",
        "web-1 | 03:04:05.678 INFO old requestId=r7",
        "[pod/web/app] 2020-01-02T03:04:06Z 03:04:05.678 INFO old requestId=r7",
        "plain",
        "",
      ]);
    });

    const filters = {
      "--level WARNING": [0, 1],
      "--where user.id=7": [1, 2],
      "--where=user.id=7 --where logger=b": [1],
      "--since 1h": [0, 1, 2],
      "--since 2020-01-02 --where requestId=r7": [3, 4],
      "--until 2020-01-02": [3, 4],
      "--where 'user.id>=7' --where 'level!=warn'": [2],
    };
    for (const [flags, kept] of Object.entries(filters)) {
      it(`filters by ${flags}`, async () => {
        const { out, err } = await read(`--json ${flags} mixed.log`);
        assert.equal(out, kept.map((i) => `${records[i]}\n`).join(""));
        assert.equal(err, "plain\nkit-logs: 1 line was shown unfiltered: not a record\n");
      });
    }

    it("says how many lines a filter could not judge", async () => {
      const { err, code } = await read("--level warn mixed.log mixed.log");
      assert.deepEqual([err, code], ["kit-logs: 2 lines were shown unfiltered: not a record\n", 0]);
      assert.equal((await read("mixed.log")).err, "");
    });

    it("reads gzip by its content, also among plain files on standard input", async () => {
      const text = `${records.join("\n")}\n`;
      assert.equal((await read("--json two.1")).out, text.repeat(2));
      const piped = await shell(`cat mixed.log two.1 mixed.log | ${reader} --json`).ended;
      assert.deepEqual([piped.out, piped.code], [text.repeat(4), 0]);
      const { out, err, code } = await read("--json cut.gz mixed.log");
      assert.deepEqual([out.split("\n").sort(), err, code], [
        text.repeat(2).split("\n").sort(),
        'plain\nplain\nkit-logs: cannot read "cut.gz": its gzip data is cut short\n',
        1,
      ]);
    });

    it("follows a line that is split between a file and the next, which is gzip", async () => {
      const path = join(scratch, `${name}-0.log`);
      const cri = (mark, text) => `2020-01-02T03:04:06Z stdout ${mark} ${text}\n`;
      writeFileSync(path, cri("P", old.slice(0, 30)) + "start\n");
      const { child, output, ended } = shell(`exec ${reader} -f --where requestId=r7 ${path}`);
      try {
        await until(() => output.err.includes("1 line was shown unfiltered"));
        renameSync(path, `${path}.20200102`);
        appendFileSync(path, gzipSync(cri("F", old.slice(30))));
        await until(() => output.out.includes("r7"));
        assert.match(
          output.out,
          /^start\n── 2020-01-02 ──\n\S+ stdout F 03:04:05.678 INFO +old +requestId=r7\n$/,
        );
      } finally {
        child.kill();
        await ended;
      }
    });

    it("says in one line what is wrong", async () => {
      const cases = {
        "--levle warn": [2, /Unknown option '--levle'/],
        "--level loud": [2, /--level.*not "loud"/],
        "--where id": [2, /needs a path, one of/],
        "--where 'a>1s'": [2, /needs a number after >/],
        "--since 1h --until 2h": [2, /must be earlier/],
        "--new-since 1h": [2, /needs --errors/],
        "--errors --trace r7": [2, /one at a time/],
        "--errors -f": [2, /cannot --follow/],
        "--trace r8 mixed.log": [1, /no record has the request, trace or job id "r8"/],
        "--maps nowhere": [1, /--maps cannot read "nowhere"/],
        "--maps empty": [1, /--maps found no file/],
        "--since 5": [2, /needs a time/],
        "--level": [2, /--level.*argument missing/],
        "no.log": [1, /cannot read "no.log": there is no such file/],
        "--follow old.zst": [1, /unpack it with zstdcat/],
        ".": [1, /it is a folder/],
      };
      for (const [flags, [want, pattern]] of Object.entries(cases)) {
        const { out, err, code } = await read(flags);
        assert.match(err, pattern);
        assert.deepEqual([out, code, err.split("\n").length], ["", want, 2]);
      }
      assert.match((await read("--help")).out, /^Usage: kit-logs/);
    });

    const messages = ({ out }) => out.trim().split("\n").map((line) => JSON.parse(line).msg);

    it("merges files by time", async () => {
      assert.deepEqual(messages(await read("--json web.log.gz api.log")), [1, 2, 3, 4, 5]);
    });

    it("traces through files, and through a pipe, which it has to read twice", async () => {
      assert.deepEqual(messages(await read("--json --trace r7 web.log.gz api.log")), [1, 3, 4]);
      const piped = await shell(`cat api.log web.log.gz | ${reader} --json --trace r7`).ended;
      assert.deepEqual([messages(piped), piped.err, piped.code], [[1, 3, 4], "", 0]);
    });

    it("maps each engine's frames, and opens nothing outside the folder", async () => {
      // The npm build, because the source finds its library through deno.json.
      const read = (flags) =>
        shell(`${runtime} ${join(root, "dist/cli/mod.js")} --maps maps ${flags}`).ended;
      const mapped = [...Object.values(MAPPED), ...UNMAPPED].join("\n");
      const { out, err } = await read("--json page.log");
      assert.equal(JSON.parse(out).error.cause.stack, mapped);
      assert.match(err, /^.*broken.js.map": it is not a source map\n.*several maps fit them.*\n$/);
      assert.equal((await read("crash.log")).out, `${mapped}\n`);
      assert.equal(
        JSON.parse((await read("--errors --json page.log")).out).place,
        "src/app.js:3:5",
      );
    });

    it("ends quietly when its reader leaves", async () => {
      const { out, err, code } = await read("long.log | head -1");
      assert.deepEqual([out.split("\n").length, err, code], [2, "", 0]);
    });

    it("follows a file through many rotations, and through being emptied", async () => {
      const path = join(scratch, `${name}.log`);
      writeFileSync(path, "start\n");
      const { child, output, ended } = shell(`exec ${reader} --follow ${path}`);
      try {
        await until(() => output.out === "start\n");
        await shell(`${RUNTIMES.Node} ${
          program(`
          const sink = handlers.fileSink(${JSON.stringify(path)}, { fs, maxBytes: 1000, keep: 99 });
          const log = setup(process, { handler: handlers.textHandler(sink) });
          for (let i = 0; i < 999; i++) log.info(i + ""), i % 200 || await new Promise((go) => setTimeout(go, 50));`)
        }`).ended;
        await until(() => output.out.includes("998"));
        assert.deepEqual(
          output.out.match(/\d+/g).map(Number),
          Array.from({ length: 999 }, (_, i) => i),
        );
        writeFileSync(path, "again\n");
        await until(() => output.out.endsWith("998\nagain\n"));
      } finally {
        child.kill();
        await ended;
      }
    });
  });
}
