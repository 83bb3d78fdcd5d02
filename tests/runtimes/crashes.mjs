// `setup` never changes whether a process lives: each program runs with it and without it.
import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { describe, it } from "node:test";
import { root } from "../../scripts/install.mjs";
import { toolPath } from "../../scripts/tools.mjs";
import { withCollector } from "../collector.ts";
import { program, RUNTIMES, scratch, shell } from "./children.mjs";

const SECRET = "pa55-w0rd";
const linesIn = (text) => text.split("\n").filter(Boolean);
const recordsIn = (text) => linesIn(text).filter((line) => line[0] === "{").map(JSON.parse);
const saidIn = (text) => linesIn(text).filter((line) => line[0] !== "{");
const outcome = ({ out, code, signal }) => ({ said: saidIn(out), code, signal });

// `later` starts after the crash's own timer, so that a slow machine cannot change the order.
const PRELUDE = `const say = (...words) => void fs.writeSync(1, words.join(" ") + "\\n");
  const error = new TypeError("no " + process.env.DB_PASSWORD);
  const later = (work = () => say("alive")) => setTimeout(work, 50);
  const on = (event, work) => process.on(event, work);`;
const THROW = "setTimeout(() => { later(); throw error; });";
const REJECT = "setTimeout(() => { later(); Promise.reject(error); });";
const OWN = 'on("uncaughtException", (thrown, origin) => say(thrown === error, origin));';
const OWN_REJECTION = 'on("unhandledRejection", (reason) => say("heard", reason === error));';
const alone = (event) =>
  `on("${event}", () => process.listenerCount("${event}") === 1 && process.exit(4));`;
const shipper = (url) =>
  `handlers.httpHandler({ url: "${url}", encode: JSON.stringify, interval: 60000 })`;

/** For each: what comes before `setup`, what comes after, and how many records it gives. */
const PROGRAMS = {
  "an exception": ["", THROW],
  "a rejection": ["", REJECT],
  "a throw at the top level": ["", "later(); throw error;"],
  "a listener from before": [OWN, THROW],
  "a listener from after": ["", OWN + THROW],
  "a rejection, with a listener for exceptions": [OWN, REJECT],
  "a reason that is no error": [
    'on("uncaughtException", ({ code }) => say(code));',
    "later(); Promise.reject(error.message);",
  ],
  "two rejections in one turn": [
    OWN_REJECTION,
    `${REJECT} setTimeout(() => { Promise.reject(1); Promise.reject(2); });`,
    3,
  ],
  "the same error again": [
    OWN,
    "setTimeout(() => { later(() => { throw error; }); throw error; });",
    2,
  ],
  "a once() and two crashes": [
    'process.once("uncaughtException", () => (say("once"), later(() => JSON.parse(""))));',
    "setTimeout(() => { throw error; });",
    2,
  ],
  "a once() that is put first, for a rejection": [
    "",
    `process.prependOnceListener("unhandledRejection", () => say("once")); ${REJECT}`,
  ],
  "a listener that has left": [
    'const own = () => {}; on("unhandledRejection", own);',
    `process.off("unhandledRejection", own); ${REJECT}`,
  ],
  "a slow clean-up": [
    "",
    `on("uncaughtException", () => later(() => (say("clean"), process.exit(3)))); ${THROW}`,
  ],
  "a listener that sets exitCode": ['on("uncaughtException", () => process.exitCode = 6);', THROW],
  "exitCode, and a listener for exit": [
    'process.exitCode = 5; on("exit", (code) => process.exitCode = code + 10);',
    THROW,
  ],
  "a listener that throws on": ['on("uncaughtException", (thrown) => { throw thrown; });', THROW],
  "a listener that throws a rejection on": [
    'on("unhandledRejection", (reason) => { throw reason; });',
    REJECT,
  ],
  "one that counts exception listeners": [alone("uncaughtException"), THROW],
  "one that counts rejection listeners, from before": [alone("unhandledRejection"), REJECT],
  "one that counts rejection listeners, from after": ["", alone("unhandledRejection") + REJECT],
  "a capture callback": ['process.setUncaughtExceptionCaptureCallback(() => say("mine"));', THROW],
  "node:domain": ['await import("node:domain");', THROW],
};
const prevent = (type) => `addEventListener("${type}", (event) => event.preventDefault());`;
const DENO_PROGRAMS = {
  "preventDefault() from before": [prevent("error"), THROW],
  "preventDefault() beside a listener of process": [OWN_REJECTION + prevent("error"), THROW],
  "preventDefault() from after": ["", prevent("error") + THROW],
  "preventDefault() for a rejection": ["", prevent("unhandledrejection") + REJECT, 0],
  "an onerror that returns true": ["", `globalThis.onerror = () => true; ${THROW}`],
  "a global listener that only looks": [
    'addEventListener("unhandledrejection", () => say("saw"));',
    REJECT,
  ],
};

cpSync(join(root, "dist"), join(scratch, "copy"), { recursive: true });

for (const [name, runtime] of Object.entries(RUNTIMES)) {
  const run = (code, flags = "", env = {}) =>
    shell(`exec ${runtime} ${flags} ${program(PRELUDE + code)}`, { DB_PASSWORD: SECRET, ...env })
      .ended;

  /** Holds that a program goes the same way with `setup`, and that the secret stays hidden. */
  const compare = async (codeWith, records = 1, flags, env) => {
    const [without, ended] = await Promise.all(
      ["", "setup(process);"].map((call) => run(codeWith(call), flags, env)),
    );
    assert.deepEqual(outcome(ended), outcome(without));
    assert.deepEqual(recordsIn(ended.out).map(({ level }) => level), Array(records).fill("fatal"));
    assert(!(ended.out + ended.err).includes(SECRET), ended.err);
    return ended;
  };

  describe(name, () => {
    const programs = { ...PROGRAMS, ...name === "Deno" && DENO_PROGRAMS };
    for (const [title, [before, after, records]] of Object.entries(programs)) {
      it(`goes the same way at ${title}`, async () => {
        const { err } = await compare((call) => before + call + after, records);
        assert.equal(err, "");
      });
    }

    const modes = ["throw", "strict", "warn", "warn-with-error-code", "none"];
    for (const mode of name === "Deno" ? [] : modes) {
      it(`goes the same way under --unhandled-rejections=${mode}`, async () => {
        for (const own of ["", OWN, 'on("unhandledRejection", () => {});']) {
          await compare((call) => call + own + REJECT, 1, `--unhandled-rejections=${mode}`);
        }
      });
    }

    it("goes the same way with a mode in a variable", async () => {
      for (const variable of ["NODE_OPTIONS", "BUN_OPTIONS"]) {
        await compare((call) => call + REJECT, 1, "", {
          [variable]: "--unhandled-rejections=warn",
        });
      }
    });

    it("logs the data of a reason that is no error", async () => {
      const { out } = await compare((call) => `${call} Promise.reject({ order: 7 });`);
      assert.deepEqual(recordsIn(out)[0].error.cause, { order: 7 });
    });

    it("keeps the exit code when the program exits with 0 during the flush", async () => {
      const slow = "setup(process, { also: { handle() {}, flush: () => new Promise(() => {}) } });";
      const { code } = await run(
        `${slow} setTimeout(() => { later(() => process.exit(0)); throw error; });`,
      );
      assert.equal(code, 1);
    });

    it("ends with 1 when a listener for exit throws, after a crash or at the end", async () => {
      for (const work of [`setInterval(() => {}, 1000); ${THROW}`, ""]) {
        const { code } = await run(`setup(process); on("exit", () => JSON.parse("")); ${work}`);
        assert.equal(code, 1);
      }
    });

    if (name !== "Node") {
      it("a web Worker's parent gets the error event", () =>
        compare((call) =>
          `new Worker("file://${program(PRELUDE + call + THROW)}", { type: "module" })
            .onerror = (event) => (say("error"), event.preventDefault());`
        ));
    }

    it('crashes: "exit" ends a process that would live', async () => {
      for (const fault of [THROW, REJECT]) {
        const { out, code } = await run(
          `setup(process, { crashes: "exit" }); ${OWN} ${OWN_REJECTION} ${fault}`,
        );
        assert.deepEqual([code, recordsIn(out).length, out.includes("alive")], [1, 1, false]);
      }
    });

    const inThread = (code) =>
      `import { Worker } from "node:worker_threads";
      new Worker("${program(PRELUDE + code)}")
        .on("error", ({ name, message }) => say("error", name, message.slice(0, 3)))
        .on("exit", (code) => say("exit", code));`;
    const threads = {
      "an exception": THROW,
      "a rejection": REJECT,
      "an error with no secret": 'setTimeout(() => { throw new RangeError("far"); });',
      "a rejection that it hears": OWN_REJECTION + REJECT,
      "a listener that throws on":
        `on("uncaughtException", (thrown) => { throw thrown; }); ${THROW}`,
    };
    for (const [title, code] of Object.entries(threads)) {
      it(`a thread's parent sees the same after ${title}`, () =>
        compare((call) => inThread(call + code)));
    }

    it("a thread ships its crash, and a parent with no listener prints no secret", () =>
      withCollector([], async (collector) => {
        const thread = program(
          `${PRELUDE} setup(process, { also: ${shipper(collector.url)} }); ${THROW}`,
        );
        const { code, err } = await run(
          `import { Worker } from "node:worker_threads"; new Worker("${thread}");`,
        );
        // Deno prints the error, but lets the parent live.
        assert.deepEqual([code, err.includes(SECRET)], [name === "Deno" ? 0 : 1, false]);
        assert.match(err, /no \[REDACTED\]/);
        assert.match(collector.text(), /"fatal"/);
      }));

    for (const order of ["before", "after"]) {
      it(`with Sentry ${order} it, both report a crash, and the process ends`, () =>
        withCollector([], async (collector) => {
          const dsn = `http://key@${new URL(collector.url).host}/1`;
          const parts = [
            `import { createRequire } from "node:module";
            const Sentry = createRequire("${toolPath("tool.js")}")("@sentry/node");
            Sentry.init({ dsn: "${dsn}", defaultIntegrations: false, skipOpenTelemetrySetup: true,
              integrations: [Sentry.onUncaughtExceptionIntegration(), Sentry.onUnhandledRejectionIntegration()] });`,
            `const flush = () => new Promise((resolve) => setTimeout(resolve, 300)).then(() => say("flushed"));
            setup(process, { also: { handle() {}, flush } });`,
          ];
          if (order === "after") parts.reverse();
          const { out, code } = await run(
            `${parts.join("")} setInterval(() => {}, 1000); setTimeout(() => { throw error; });`,
          );
          assert.deepEqual([code, recordsIn(out).length, saidIn(out)[0]], [1, 1, "flushed"]);
          assert.match(collector.text(), /onuncaughtexception/);
        }));
    }

    const BUSY =
      `process.kill(process.pid, "SIGTERM"); for (const end = Date.now() + 100; Date.now() < end;);`;
    it("SIGTERM ends synchronous work at once, when nothing can wait for a flush", () =>
      compare((call) => `${call} ${BUSY} say("went on"); process.exit(0);`, 0));

    for (const options of ["batch: true", "batch: true, beforeExit: false"]) {
      it(`SIGTERM during the last synchronous work ends the process, with ${options}`, async () => {
        const { out, signal } = await run(`setup(process, { ${options} }).info("a"); ${BUSY}`);
        assert.deepEqual([signal, recordsIn(out).length], ["SIGTERM", 1]);
      });
    }

    for (const options of ["batch: true", "also: handlers.memoryHandler()"]) {
      it(`SIGTERM during synchronous work beats an exit with 0 after close(), with ${options}`, async () => {
        const { signal, code } = await run(`const log = setup(process, { ${options} });
          log.info("a"); ${BUSY} await log.close(); process.exit(0);`);
        assert.ok(signal === "SIGTERM" || code === 143, `it ended with ${signal ?? code}`);
      });
    }

    it("SIGTERM flushes a handler that came from a later configure()", () =>
      withCollector([], async (collector) => {
        const { signal } = await run(`import { configure } from "../../dist/mod.js";
          const log = setup(process); configure({ handler: ${shipper(collector.url)} });
          setTimeout(() => { log.info("last"); ${BUSY} });`);
        assert.deepEqual([signal, /last/.test(collector.text())], ["SIGTERM", true]);
      }));

    for (const [stream, options] of [["stdout", ""], ["stderr", "batch: true"]]) {
      it(`uses a replaced ${stream}.write, from before or after, until it is put back`, async () => {
        const { out, err } = await run(`const stream = process.${stream}, { write } = stream;
          const replace = (tag) => stream.write = (text) => say(tag, text.toString().trim());
          replace("first");
          const log = setup(process, { format: "text", stream: "${stream}", ${options} });
          log.info("é"); replace("second"); log.info("b"); await log.flush();
          stream.write = write; log.info("c");`);
        assert.equal(out + err, "first INFO: é\nsecond INFO: b\nINFO: c\n");
      });
    }

    it("leaves the runtime's own write alone, on a pipe, a file and a terminal", async () => {
      const line = `${runtime} ${
        program(
          `setup(process).info("a"); console.log("signals", process.listenerCount("SIGTERM"));`,
        )
      }`;
      const { out } = await shell(
        `${line} | cat; ${line} > ${name}.txt; cat ${name}.txt; script -qec '${line}' /dev/null`,
        { NO_COLOR: "1" },
      ).ended;
      assert.deepEqual(out.match(/signals \d/g), Array(3).fill("signals 0"));
    });

    it("waits for a replaced write at a crash and at a signal", async () => {
      for (const ending of ["throw error", BUSY]) {
        const { out } = await run(`const log = setup(process);
          process.stdout.write = (text, _, done) => setTimeout(() => (say(text), done()), 20);
          setTimeout(() => { log.info("last"); ${ending} });`);
        assert.equal(recordsIn(out)[0].msg, "last");
      }
    });

    it("runs none of the program's microtasks inside the first logging call", async () => {
      const { out } = await run(`const log = setup(process);
        setTimeout(() => { queueMicrotask(() => say("later")); log.info("a"); say("now"); });`);
      assert.deepEqual(saidIn(out), ["now", "later"]);
    });

    it("does not loop when the replaced write logs", async () => {
      const { out, err } = await run(`const log = setup(process, { format: "text" });
        process.stdout.write = (text) => log.info(text.trim());
        log.info("a"); log.info("b"); process.stdout.write("c");`);
      assert.deepEqual([out, err], ["INFO: INFO: a\nINFO: b\nINFO: c\n", ""]);
    });

    it("a second copy of the kit replaces the first one's hooks", async () => {
      const { out, code } = await run(`import * as copy from "./copy/mod.js";
        const count = () => process.eventNames().map((event) => String(event) + process.listenerCount(event)).sort();
        setup(process, { batch: true }).info("a"); say(count());
        copy.setup(process, { batch: true }); say(count()); ${THROW}`);
      const [first, second] = saidIn(out);
      assert.deepEqual([second, code], [first, 1]);
      assert.deepEqual(recordsIn(out).map(({ msg }) => msg), ["a", "uncaught exception"]);
    });

    it("flushes at the end records that log.written does not count, as another copy's", async () => {
      const { out } = await run(`const held = [];
        const flush = () => new Promise((resolve) => later(resolve)).then(() => say(...held.splice(0)));
        const log = setup(process, { handler: { handle: ({ message }) => held.push(message), flush } });
        Object.defineProperty(log, "written", { value: 0 });
        log.info("a");
        let turns = 0;
        on("beforeExit", () => ++turns === 2 && later(() => log.info("b")));`);
      assert.deepEqual(saidIn(out), ["a", "b"]);
    });
  });
}

describe("without setup(), an uncaught kit error shows none of its fields", () => {
  const prelude = `import * as errors from "../../dist/errors/mod.js";
    const held = process.env.HELD;
    const options = { context: { password: held }, details: [held], labels: { held }, sessionId: held };
    const Refused = errors.defineError("Refused", { message: "refused", status: 403 });`;
  const made = {
    "a KitError": 'new errors.KitError("refused", options)',
    "a defined one": "new Refused({ password: held })",
    "one with no stack": 'new errors.KitError("refused", { ...options, stack: false })',
    "a copy": "new Refused().with(options)",
    "a cause": 'new Error("refused", { cause: errors.wrap("no", "outer", options) })',
    "a member": 'new AggregateError([errors.join("a", new Refused({}, options))], "refused")',
    "a stored one": 'errors.deserialize({ ...options, message: "refused", status: held })',
    "a server's":
      'await errors.fromResponse(Response.json({ title: "refused", held }, { status: 400 }))',
  };
  for (const [runtime, run] of Object.entries(RUNTIMES)) {
    it(runtime, async () => {
      for (const [name, error] of Object.entries(made)) {
        const { err, code } = await shell(`${run} ${program(`${prelude}\nthrow ${error};`)}`, {
          HELD: SECRET,
        }).ended;
        assert.match(err, /[:;] refused/, name);
        assert.deepEqual([code, err.includes(SECRET)], [1, false], `${name}: ${err}`);
      }
    });
  }
});
