// `setup`, the sinks and files, with real pipes and signals.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { describe, it } from "node:test";
import { until, withCollector } from "../collector.ts";
import { program, RUNTIMES, scratch, shell } from "./children.mjs";

const recordsIn = (text) => text.split("\n").filter(Boolean).map((line) => JSON.parse(line));
const MANY = 'for (let i = 0; i < 3000; i++) log.info("x".repeat(100), { i });';

for (const [name, runtime] of Object.entries(RUNTIMES)) {
  const start = (code, env) => shell(`exec ${runtime} ${program(code)}`, env);
  const piped = (code, reader) => shell(`${runtime} ${program(code)} | ${reader}`).ended;

  /** Runs a program whose `log` also has a shipper that sends only when it is flushed. */
  const shipping = (code, work, answers = [], more = "") =>
    withCollector(answers, async (collector) => {
      const options = `{ url: "${collector.url}", encode: JSON.stringify, interval: 60000 }`;
      const running = start(
        `const options = { also: handlers.httpHandler(${options}), ${more} };
        setup(process, options);
        const log = setup(process, options);
        ${code}`,
        { DB_PASSWORD: "pa55-w0rd" },
      );
      await work?.(running);
      return { ...await running.ended, shipped: collector.text() };
    });
  const WAITING = 'log.info("ready"); const timer = setInterval(() => {}, 1000);';
  const send = (signal) => async ({ child, output }) => {
    await until(() => output.out.includes("ready"));
    child.kill(signal);
  };

  describe(name, () => {
    for (const handler of ["undefined", "handlers.jsonHandler()", "handlers.consoleHandler()"]) {
      it(`close() waits for the console's slow pipe, with the handler ${handler}`, async () => {
        const code = `import { createLogger } from "../../dist/mod.js";
          const log = createLogger({ handler: ${handler} });
          for (let i = 0; i < 3000; i++) log[i % 2 ? "info" : "error"]("#" + "x".repeat(100));
          await log.close(); process.exit();`;
        const { out } = await shell(`${runtime} ${program(code)} 2>&1 | (sleep 1; cat)`).ended;
        assert.equal(out.match(/#/g).length, 3000);
      });
    }

    it("close() ends although a test has stopped the timers", async () => {
      const { out } = await start(`const log = setup(process, { also: handlers.memoryHandler() });
        globalThis.setTimeout = () => {};
        await log.close();
        console.log("closed");`).ended;
      assert.equal(out, "closed\n");
    });

    it("a terminal has every line at process.exit()", async () => {
      const path = program(
        `const log = setup(process); log.info("y".repeat(30_000)); ${MANY} log.info("José 5 €"); process.exit();`,
      );
      const { out } = await shell(`script -qec '${runtime} ${path}' /dev/null | (sleep 1; cat)`)
        .ended;
      assert.deepEqual([out.match(/x{100}/g).length, out.includes("José 5 €")], [3000, true]);
    });

    // Touching `process.stdout` makes a pipe one that refuses bytes when it is full.
    const sinks = {
      "setup()": "const log = setup(process); process.stdout.isTTY;",
      "setup() with batch": "const log = setup(process, { batch: true }); process.stdout.isTTY;",
      "fs.writeSync":
        `process.stdout.isTTY; const sink = { writeSync: (bytes) => fs.writeSync(1, bytes) };
        const log = setup(process, { handler: handlers.jsonHandler(sink) });`,
      "process.stdout":
        "const log = setup(process, { handler: handlers.jsonHandler(process.stdout) });",
    };
    for (const [sink, made] of Object.entries(sinks)) {
      it(`${sink} loses no line to a late reader and an exit`, async () => {
        const { out, err, code } = await piped(
          `${made} ${MANY} await log.close(); process.exit(0);`,
          "(sleep 1.6; cat)",
        );
        assert.deepEqual([err, code], ["", 0]);
        assert.deepEqual(
          recordsIn(out).map(({ i }) => i),
          Array.from({ length: 3000 }, (_, i) => i),
        );
      });

      it(`${sink} is quiet when the reader leaves, and the program goes on`, async () => {
        const after =
          `await new Promise((resolve) => setTimeout(resolve, 100)); ${MANY} await log.close();`;
        const { out, err, code } = await piped(
          `${made} ${MANY} ${after} console.error("done");`,
          "head -1",
        );
        assert.deepEqual([recordsIn(out).length, err, code], [1, "done\n", 0]);
      });
    }

    const kill = (signal) => `process.kill(process.pid, "${signal}"); setInterval(() => {}, 1000)`;
    const endings = {
      "the end of its work": ["", ""],
      "process.exit()": ["", "process.exit(0)"],
      ...name === "Deno" && { "Deno.exit()": ["", "Deno.exit(0)"] },
      "a crash": ["", 'throw new Error("no")'],
      "a crash that is left to the runtime": ["crashes: false", 'throw new Error("no")'],
      "a rejection that is left to it": ["crashes: false", 'Promise.reject(new Error("no"))'],
      "SIGTERM": ["", kill("SIGTERM")],
      "SIGINT": ["", kill("SIGINT")],
      "SIGHUP": ["", kill("SIGHUP")],
      "a second setup() and an exit": ["", "setup(process); process.exit(0)"],
    };
    for (const [ending, [options, code]] of Object.entries(endings)) {
      it(`batch loses no line at ${ending}`, async () => {
        // Its timer is made useless, so that only the ending can write the lines.
        const { out } = await start(
          `const log = setup(process, { batch: true, ${options} });
          setTimeout(() => {
            const { setTimeout } = globalThis, now = performance.now.bind(performance);
            globalThis.setTimeout = () => {}; performance.now = () => 0;
            for (let i = 0; i < 100; i++) log.info("line", { i });
            Object.assign(globalThis, { setTimeout }); performance.now = now;
            ${code};
          });`,
        ).ended;
        const lines = recordsIn(out).filter(({ msg }) => msg === "line");
        assert.deepEqual(lines.map(({ i }) => i), Array.from({ length: 100 }, (_, i) => i));
      });
    }

    it("batch lets a line wait, but not an error, nor for long, nor at the exit", async () => {
      const { out } = await start(
        `const log = setup(process, { batch: true, format: "text" });
        const say = (text) => fs.writeSync(1, text + "\\n");
        const compute = () => { for (const end = Date.now() + 20; Date.now() < end;); };
        log.info("a"); say("1"); log.error("b"); say("2");
        log.info("c"); await new Promise((resolve) => setTimeout(resolve, 200)); say("3");
        log.info("d"); compute(); log.info("e"); say("4");
        process.on("exit", () => log.info("f"));`,
      ).ended;
      assert.equal(out.replace(/^.* |\n/gm, ""), "1ab2c3de4f");
    });

    it("batch loses no line of a thread that is ended from outside", async () => {
      const thread = program(`import { parentPort } from "node:worker_threads";
        const log = setup(process, { batch: true });
        log.info("a"); log.info("b"); parentPort.postMessage("logged"); for (;;);`);
      const { out } = await start(`import { Worker } from "node:worker_threads";
        new Worker("${thread}").on("message", () => process.kill(process.pid, "SIGKILL"));`).ended;
      assert.deepEqual(recordsIn(out).map(({ msg }) => msg), ["a", "b"]);
    });

    it("batch counts and reports the lines that it cannot write", async () => {
      const code = program(`const log = setup(process, { batch: true });
        performance.now = () => 0; log.info("a"); log.info("b"); log.info("c"); await log.close();`);
      const { err } = await shell(`${runtime} ${code} > /dev/full`).ended;
      assert.match(err, /Cannot write 3 log records: .*(ENOSPC|No space)/);
    });

    it("the bare console is quiet too when the reader leaves", async () => {
      const pause = "await new Promise((resolve) => setTimeout(resolve, 100));";
      const { err, code } = await piped(
        `import { log } from "../../dist/mod.js"; ${MANY} ${pause} ${MANY} ${pause} console.error("done");`,
        "head -1",
      );
      assert.deepEqual([err, code], ["done\n", 0]);
    });

    it("setup() obeys the variables, hides their secrets, and keeps a scope", async () => {
      const code = `const log = setup(process, { name: "shop", level: "error" });
        await log.scope({ id: 7 }, async () => { await 0; log.warn("pa55-w0rd postgres abc"); log.info("no"); });`;
      const secrets = { STRIPE_SECRET: "pa55-w0rd", PGPASSWORD: "postgres", TOKEN: "abc" };
      const { out, err } = await start(code, {
        ...secrets,
        LOG_LEVEL: " Warning",
        LOG_FORMAT: "TEXT",
        LOG_STREAM: "Stderr",
      }).ended;
      assert.deepEqual([out, err], ["", "[shop] WARN: [REDACTED] postgres abc [id=7]\n"]);
      const wrong = await start(code, { LOG_LEVEL: "loud", LOG_STREAM: "file" }).ended;
      assert.match(wrong.err, /in LOG_LEVEL, level must be one of .*; LOG_STREAM must be one of/);
    });

    it("setup() writes pino's line with the process's id and the machine's name", async () => {
      const { child, ended } = start('setup(process, { name: "api" }).info("ready");', {
        LOG_FORMAT: "pino",
      });
      const [{ time: _, ...record }] = recordsIn((await ended).out);
      assert.deepEqual(record, {
        level: 30,
        pid: child.pid,
        hostname: hostname(),
        name: "api",
        msg: "ready",
      });
    });

    it("setup() is pretty on a terminal, in colour unless it is told not to", async () => {
      const line = `${runtime} ${program('setup(process).info("hello");')}`;
      const onTerminal = async (env) =>
        (await shell(`script -qec '${line}' /dev/null`, env).ended).out;
      assert((await onTerminal({ TERM: "xterm" })).includes("\x1b[1;38;5;29mINFO"));
      assert.match(await onTerminal({ NO_COLOR: "1" }), /^[\d:.]+ INFO +hello\r\n$/);
      assert(
        (await shell(line, { LOG_FORMAT: "pretty", FORCE_COLOR: "1" }).ended).out.includes("\x1b["),
      );
    });

    for (
      const fault of [
        "setTimeout(() => { throw error; })",
        "Promise.reject(error)",
        "throw error",
        "await Promise.reject(error)",
      ]
    ) {
      it(`\`${fault}\` is logged once, redacted and shipped, and the exit code is 1`, async () => {
        const { out, err, code, shipped } = await shipping(
          `${WAITING} const error = new Error("no pa55-w0rd"); ${fault};`,
        );
        const records = recordsIn(out).slice(1).map(({ level, error }) => [level, error.message]);
        assert.deepEqual([records, err, code], [[["fatal", "no [REDACTED]"]], "", 1]);
        assert.match(shipped, /"fatal"/);
      });
    }

    it("a crash does not wait for a silent collector, nor vanish in a closed log", async () => {
      const stalled = await shipping(
        'setTimeout(() => JSON.parse(""));',
        undefined,
        ["stall"],
        "flushTimeout: 200",
      );
      assert.deepEqual([stalled.code, /still unsent after 200 ms/.test(stalled.err)], [1, true]);
      const closed = await start(
        'await setup(process).close(); setTimeout(() => { throw new Error("token=abc pa55-w0rd"); });',
        { DB_PASSWORD: "pa55-w0rd" },
      ).ended;
      assert.deepEqual([closed.code, closed.err.split("\n")[0]], [
        1,
        "Error: token=[REDACTED] [REDACTED]",
      ]);
    });

    for (const signal of ["SIGTERM", "SIGINT"]) {
      it(`${signal} flushes, and then ends the process as it would`, async () => {
        const ended = await shipping(WAITING, send(signal));
        assert.deepEqual([ended.signal, /ready/.test(ended.shipped)], [signal, true]);
      });
    }

    it("a once() that came before setup() decides too", async () => {
      const running = start(
        `process.once("SIGTERM", () => setTimeout(() => (log.info("drained"), clearInterval(timer)), 400));
        const log = setup(process); ${WAITING}`,
      );
      await send("SIGTERM")(running);
      const { out, code } = await running.ended;
      assert.deepEqual([recordsIn(out).at(-1).msg, code], ["drained", 0]);
    });

    it("a program with a listener of its own decides, and logs while it drains", async () => {
      const drain =
        'process.once("SIGTERM", () => setTimeout(() => (log.info("drained"), clearInterval(timer)), 400));';
      const { code, shipped } = await shipping(drain + WAITING, send("SIGTERM"));
      assert.deepEqual([code, shipped.match(/ready|drained/g)], [0, ["ready", "drained"]]);
    });

    it("a listener that ends the process only if it is the last one still does", async () => {
      const last = `process.on("SIGTERM", function own() {
        if (process.listenerCount("SIGTERM") === 1) process.off("SIGTERM", own), process.kill(process.pid, "SIGTERM");
      });`;
      assert.equal((await shipping(last + WAITING, send("SIGTERM"))).signal, "SIGTERM");
    });

    it("each hook can be turned off", async () => {
      const { out } = await start(
        `const count = () => ["uncaughtExceptionMonitor", "unhandledRejection", "SIGINT", "SIGTERM", "beforeExit"]
        .map((event) => process.listenerCount(event)).join("");
        setup(process, { also: handlers.memoryHandler() });
        setup(process, { also: handlers.memoryHandler() });
        const on = count();
        setup(process, { crashes: false, signals: false, beforeExit: false }).info(on + " " + count());`,
      ).ended;
      assert.equal(recordsIn(out)[0].msg, name === "Deno" ? "10111 00000" : "11111 00000");
    });

    it("three processes share a rotating file, and lose no record", async () => {
      const writer = program(
        `const sink = handlers.fileSink("${name}/app.log", { fs, maxBytes: 40000, keep: 99 });
        const log = setup(process, { handler: handlers.jsonHandler(sink), fields: { pid: process.pid } }); ${MANY}`,
      );
      const { err } = await shell(`for _ in 1 2 3; do ${runtime} ${writer} & done; wait`).ended;
      const files = readdirSync(join(scratch, name));
      const records = files.flatMap((file) =>
        recordsIn(readFileSync(join(scratch, name, file), "utf8"))
      );
      assert.deepEqual([
        err,
        records.length,
        new Set(records.map(({ pid, i }) => `${pid} ${i}`)).size,
      ], ["", 9000, 9000]);
      assert(files.length > 10 && !files.includes("app.log.lock"));
    });
  });
}

it("a Deno script that is denied everything gets the defaults, or those of `env`", async () => {
  const code =
    'setup(process).info("a"); setup(process, { env: { LOG_FORMAT: "text" } }).info("b");';
  const { out, err } = await shell(
    `${RUNTIMES.Deno.replace("-A", "--no-prompt")} ${program(code)}`,
    { LOG_LEVEL: "silent" },
  ).ended;
  assert.match(out + err, /^\{"time":"[^"]+","level":"info","msg":"a"\}\nINFO: b\n$/);
});
