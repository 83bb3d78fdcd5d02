// The log reader, as a program.
import bunyan from "bunyan";
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { appendFileSync, renameSync, writeFileSync } from "node:fs";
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
  `plain ${old}`,
];
writeFileSync(join(scratch, "mixed.log"), lines.join("\n") + "\n");
writeFileSync(join(scratch, "long.log"), `${old}\n`.repeat(50_000));
const zipped = gzipSync(lines.join("\n") + "\n");
writeFileSync(join(scratch, "two.1"), Buffer.concat([zipped, zipped]));
writeFileSync(join(scratch, "old.zst"), Uint8Array.of(0x28, 0xb5, 0x2f, 0xfd));
writeFileSync(join(scratch, "cut.gz"), zipped.subarray(0, -4));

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
        "web-1 | 03:04:05.678 INFO old requestId=r7",
        "[pod/web/app] 2020-01-02T03:04:06Z 03:04:05.678 INFO old requestId=r7",
        `plain ${old}`,
        "",
      ]);
    });

    const filters = {
      "--level WARNING": [0, 1, 5],
      "--where user.id=7": [1, 2, 5],
      "--where=user.id=7 --where logger=b": [1, 5],
      "--since 1h": [0, 1, 2, 5],
      "--since 2020-01-02 --where requestId=r7": [3, 4, 5],
    };
    for (const [flags, kept] of Object.entries(filters)) {
      it(`filters by ${flags}`, async () => {
        assert.equal(
          (await read(`--json ${flags} mixed.log`)).out,
          kept.map((i) => `${lines[i]}\n`).join(""),
        );
      });
    }

    it("says how many lines a filter could not judge", async () => {
      const { err, code } = await read("--level warn mixed.log mixed.log");
      assert.deepEqual([err, code], ["kit-logs: 2 lines were shown unfiltered: not a record\n", 0]);
      assert.equal((await read("mixed.log")).err, "");
    });

    it("reads gzip by its content, also among plain files on standard input", async () => {
      const text = `${lines.join("\n")}\n`;
      assert.equal((await read("--json two.1")).out, text.repeat(2));
      const piped = await shell(`cat mixed.log two.1 mixed.log | ${reader} --json`).ended;
      assert.deepEqual([piped.out, piped.code], [text.repeat(4), 0]);
      const { out, err, code } = await read("--json cut.gz mixed.log");
      assert.deepEqual([out, err, code], [
        text.repeat(2),
        'kit-logs: cannot read "cut.gz": its gzip data is cut short\n',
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
        assert.match(output.out, /^start\n\S+ stdout F 03:04:05.678 INFO +old +requestId=r7\n$/);
      } finally {
        child.kill();
        await ended;
      }
    });

    it("says in one line what is wrong", async () => {
      const cases = {
        "--levle warn": [2, /Unknown option '--levle'/],
        "--level loud": [2, /--level.*not "loud"/],
        "--where id": [2, /needs path=value/],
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

    it("ends quietly when its reader leaves", async () => {
      const { out, err, code } = await read("long.log | head -1");
      assert.deepEqual([out.split("\n").length, err, code], [2, "", 0]);
    });

    it("follows a file through many rotations, and through being emptied", async () => {
      const path = join(scratch, `${name}.log`);
      writeFileSync(path, "start\n");
      const { child, output, ended } = shell(`exec ${reader} --follow --json ${path}`);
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
