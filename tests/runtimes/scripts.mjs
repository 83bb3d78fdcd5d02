// `runScript`, `progress` and Deno's permissions, with real pipes, signals and terminals.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, it } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { until, withCollector } from "../collector.ts";
import { HOSTS, program, RUNTIMES, scratch, shell } from "./children.mjs";
import { inTerminal } from "./terminal.mjs";

/** Saves a script. `work` is the function for `runScript`, and `reached(name)` waits for a file. */
const scriptOn = (host, work, options = "") =>
  program(`import { progress, runScript } from "../../dist/handlers/hosts/script/mod.js";
    import { InvalidInputError, KitError, wrap } from "../../dist/errors/mod.js";
    import { setTimeout as sleep } from "node:timers/promises";
    const reached = async (name) => { while (!fs.existsSync(name)) await sleep(10); };
    await runScript(${host}, ${work}, { ${options} });`);

let gates = 0;
/** A point at which a script waits until the test has looked at its screen. */
function gate() {
  const path = join(scratch, `gate-${gates++}`);
  return { wait: `await reached("${path}");`, open: () => writeFileSync(path, "") };
}

for (const [name, runtime, host] of HOSTS) {
  const script = (work, options) => scriptOn(host, work, options);
  const start = (work, options, env) => shell(`exec ${runtime} ${script(work, options)}`, env);
  const terminal = (work, watch, size) => inTerminal(`${runtime} ${script(work)}`, watch, size);
  const interrupted = async (work, options, signal = "SIGINT") => {
    const running = start(work, options);
    await until(() => running.output.err.includes("ready"));
    running.child.kill(signal);
    return running;
  };

  describe(`runScript(${host}) on ${name}`, () => {
    it("leaves standard output to the data, and hides the environment's secrets", async () => {
      const { out, err, code } = await start(
        `({ log }) => {
          log.debug("unseen");
          log.info("using " + process.env.API_TOKEN, { n: 1 });
          console.log("data");
          process.exitCode = 5;
        }`,
        "",
        { API_TOKEN: "made-up-t0ken" },
      ).ended;
      assert.deepEqual([out, err, code], ["data\n", "using [REDACTED] n=1\n", 5]);
    });

    const failures = {
      "invalid input": [
        'throw new InvalidInputError("no file", { help: "Name one." })',
        /^error: no file\nhelp: Name one.\n$/,
        2,
      ],
      "a wrong flag": [
        '(await import("node:util")).parseArgs({ args: ["--nope"] })',
        /^error: Unknown option '--nope'.*\n$/,
        2,
      ],
      "a missing file": ['fs.readFileSync("missing")', /^error: ENOENT.*\n$/, 1],
      "a refused connection": [
        `const server = (await import("node:net")).createServer().listen(0, "127.0.0.1");
        await new Promise((resolve) => server.on("listening", resolve));
        const { port } = server.address();
        await new Promise((resolve) => server.close(resolve));
        await fetch("http://127.0.0.1:" + port)`,
        /^error: .*\n(caused by: .*\n)*$/,
        1,
      ],
      "a command that fails": [
        '(await import("node:child_process")).execFileSync("false")',
        /^error: Command failed: false\n$/,
        1,
      ],
      "a bug": ["null.length", /^error: TypeError: .*\n {2}at .*\.mjs:\d+/, 1],
      "a rejection that nobody awaits": [
        'Promise.reject(new KitError("lost")); await sleep(60000)',
        /^error: lost\n$/,
        1,
      ],
      "a throw after the work has returned": [
        'setTimeout(() => { throw new InvalidInputError("late"); }, 50)',
        /^error: late\n$/,
        2,
      ],
      "a failure beside an open timer": [
        'setInterval(() => {}, 1000); throw "no"',
        /^error: no\n$/,
        1,
      ],
      "a promise that cannot settle": [
        "await new Promise(() => {})",
        name === "Deno" ? /Top-level await promise never resolved/ : /^error: .*left to settle\n$/,
        1,
      ],
    };
    for (const [failure, [work, text, exitCode]] of Object.entries(failures)) {
      it(`reports ${failure}`, async () => {
        const { out, err, code } = await start(`async () => { ${work}; }`).ended;
        assert.match(err, text);
        assert.deepEqual([out, code], ["", exitCode]);
      });
    }

    it("gives a slow reader all the data before a failure's exit", async () => {
      const path = script(`() => {
        for (let i = 0; i < 3000; i++) process.stdout.write("x".repeat(99) + "\\n");
        throw new KitError("no");
      }`);
      const { out, code } = await shell(`${runtime} ${path} | (sleep 1.5; wc -l)`).ended;
      assert.deepEqual([out, code], ["3000\n", 1]);
    });

    it("loses no record to a slow reader and an exit", async () => {
      const path = script(`({ log }) => {
        for (let i = 0; i < 3000; i++) log.info("x".repeat(99));
        process.exit(0);
      }`);
      const { out } = await shell(`${runtime} ${path} 2>&1 | (sleep 1.5; wc -l)`).ended;
      assert.equal(out, "3000\n");
    });

    it("goes on when the reader of its records leaves", async () => {
      const path = script(`async ({ log }) => {
        for (let i = 0; i < 30; i++) { log.info("line"); await sleep(10); }
        process.exitCode = 5;
      }`);
      const { out, code } = await shell(`${runtime} ${path} 2>&1 | head -1`).ended;
      assert.deepEqual([out, code], ["line\n", 5]);
    });

    const writers = {
      // On Deno and Bun, the console tells nobody of a failure.
      ...name === "Node" && { "console.log": 'console.log("line")' },
      "process.stdout": 'process.stdout.write("line\\n")',
      "fs.writeSync": 'fs.writeSync(1, "line\\n")',
      ...name === "Deno" && { "Deno.stdout": 'await Deno.stdout.write(Buffer.from("line\\n"))' },
    };
    for (const [writer, write] of Object.entries(writers)) {
      it(`stops quietly when the reader of ${writer} leaves`, async () => {
        const path = script(`async ({ log, signal }) => {
          try { for (;;) { ${write}; await sleep(5, 0, { signal }); } }
          finally { log.info("cleaned up"); }
        }`);
        const { out, err, code } = await shell(`timeout 15 ${runtime} ${path} | head -1`).ended;
        assert.deepEqual([out, err, code], ["line\n", "cleaned up\n", 141]);
      });
    }

    it("shows a broken pipe that is not standard output", async () => {
      const { err, code } = await start(
        '() => { throw Object.assign(new Error("write EPIPE"), { code: "EPIPE" }); }',
      ).ended;
      assert.deepEqual([err, code], ["error: write EPIPE\n", 1]);
    });

    for (const [signal, exitCode] of [["SIGINT", 130], ["SIGTERM", 143]]) {
      it(`lets work clean up after ${signal}, and then flushes a shipper`, () =>
        withCollector([], async ({ url, text }) => {
          const { ended } = await interrupted(
            `async ({ log, signal }) => {
              log.info("ready");
              try { await sleep(60000, 0, { signal }); }
              finally { await sleep(20); log.info("cleaned up"); }
            }`,
            `also: handlers.httpHandler({ url: "${url}", encode: JSON.stringify, interval: 60000 })`,
            signal,
          );
          const { err, code } = await ended;
          assert.deepEqual([err.replace(/^stopping.*\n/m, ""), code], [
            "ready\ncleaned up\n",
            exitCode,
          ]);
          assert.match(text(), /ready.*cleaned up/s);
        }));
    }

    for (
      const [ending, work] of Object.entries({
        "a success": 'log.info("last")',
        "a failure": 'throw new KitError("last")',
        "work that outlasts the function": 'setTimeout(() => log.info("last"), 50)',
      })
    ) {
      it(`flushes a shipper after ${ending}`, () =>
        withCollector([], async ({ url, text }) => {
          await start(
            `({ log }) => { ${work}; }`,
            `also: handlers.httpHandler({ url: "${url}", encode: JSON.stringify, interval: 60000 })`,
          ).ended;
          assert.match(text(), /"message":"last"/);
        }));
    }

    const DEAF = 'async ({ log, signal }) => { log.info("ready"); await sleep(60000); }';
    it("cuts short work that ignores its signal", async () => {
      const { err, code } = await (await interrupted(DEAF, "stopTimeout: 50")).ended;
      assert.match(err, /^ready\nwarning: the work did not stop within 50 ms/);
      assert.equal(code, 130);
    });

    it("ends at a second Ctrl-C", async () => {
      const { child, output, ended } = await interrupted(DEAF, "stopTimeout: 60000");
      await until(() => output.err.includes("press Ctrl-C again"));
      child.kill("SIGINT");
      assert.equal((await ended).code, 130);
    });

    it("hears a Ctrl-C that came during the last synchronous work", async () => {
      const { code } = await start('({ signal }) => { process.kill(process.pid, "SIGINT"); }')
        .ended;
      assert.equal(code, 130);
    });

    it("ends a shell's loop at Ctrl-C, after its clean-up and its listeners for the exit", () => {
      const path = script(`async ({ log, signal }) => {
        ${
        host === "Deno" ? 'addEventListener("unload"' : 'process.on("exit"'
      }, () => console.log("exiting"));
        log.info("ready");
        await sleep(60000, 0, { signal });
      }`);
      const loop = `bash -c 'for i in 1 2; do ${runtime} ${path}; echo next; done'`;
      return inTerminal(loop, async ({ shows, press }) => {
        await shows(/ready/);
        press("C-c");
        await shows(/^ready\n\^Cexiting\n+exit 130$/);
      });
    });

    it("hears a Ctrl-C that came in synchronous work just before a bar's end", () =>
      terminal(
        `async () => {
          const bar = progress("copying");
          await sleep(300);
          process.kill(process.pid, "SIGINT");
          bar.done();
          await sleep(5000);
        }`,
        async ({ shows }) => assert.match(await shows(/exit \d+/), /exit 130$/),
      ));

    const questions = {
      ...name !== "Node" && { "confirm()": 'confirm("Delete?")' },
      // Deno needs the manual's line, as its question neither rejects nor raises the signal.
      "node:readline": `const rl = (await import("node:readline/promises"))
          .createInterface(process.stdin, process.stdout);
        if (process.versions.deno) rl.on("SIGINT", () => process.kill(process.pid, "SIGINT"));
        await rl.question("Delete?", { signal })`,
    };
    for (const [asker, question] of Object.entries(questions)) {
      it(`ends at a Ctrl-C during a question of ${asker}, which no bar covers`, () =>
        terminal(
          `async ({ signal }) => { progress("copying"); await sleep(200); ${question}; }`,
          async ({ shows, press }) => {
            await shows(/^Delete\?( \[y\/N\])?$/);
            press("C-c");
            await shows(/^Delete\?( \[y\/N\])?[\s^C]*exit 130$/);
          },
        ));
    }

    it("can be interrupted in an endless loop that shows a bar", () =>
      terminal(
        '() => { const bar = progress("spinning"); for (;;) bar.advance(); }',
        async ({ shows, press }) => {
          await shows(/^spinning . [\d.]+[kM]? [\d.]+[kM]?\/s \ds$/);
          press("C-c");
          await shows(/exit 130/);
        },
      ));
  });

  describe(`progress() on ${name}`, () => {
    it("keeps bars below the records and the script's own output", () => {
      const { wait, open } = gate();
      return terminal(
        `async ({ log }) => {
          const [first, second] = [progress("写真 📷", { total: 80 }), progress("unknown")];
          for (let i = 0; i < 40; i++) {
            [log.info, console.log, console.error, (text) => {
              process.stdout.write(text.slice(0, 2));
              process.stdout.write(text.slice(2) + "\\n");
            }][i % 4]("line " + i);
            first.advance();
            second.advance(2);
            await sleep(5);
          }
          ${wait}
          first.done();
        }`,
        async ({ shows }) => {
          const lines = Array.from({ length: 40 }, (_, i) => `line ${i}\n`).join("");
          await shows(
            RegExp(
              `^${lines}写真 📷 █{12}░{12}  50% 40/80 \\S+ \\d+s left\nunknown . 80 \\S+ \\d+s$`,
            ),
          );
          open();
          await shows(RegExp(`^${lines}写真 📷 count=40 total=80 seconds=[\\d.]+\nexit 0$`));
        },
      );
    });

    it("fits a terminal that is narrowed, and leaves nothing behind at Ctrl-C", () =>
      terminal(
        `async ({ log }) => {
          for (let i = 0; i < 30; i++) log.info("ready");
          for (const name of ["one", "two"]) progress("copying the folder " + name, { total: 4 }).advance();
          await sleep(60000);
        }`,
        async ({ shows, resize, press }) => {
          await shows(/^(ready\n){30}(copying the folder \w+ █+░+ .*left\n?){2}$/);
          resize(30);
          await shows(/^(ready\n){30}(copying the.*… +25% .*left\n?){2}$/);
          press("C-c");
          await shows(/^(ready\n){30}exit 130$/);
        },
      ));

    it("shows as many bars as there are rows, and removes them at an exit", () => {
      const { wait, open } = gate();
      return terminal(
        `async () => {
          for (let i = 0; i < 20; i++) progress("part " + i);
          ${wait}
          ${name === "Deno" ? "Deno" : "process"}.exit(3);
        }`,
        async ({ shows }) => {
          await shows(/^(part \d .*\n){4}and 16 more$/);
          open();
          await shows(/^exit 3$/);
        },
        { rows: 6 },
      );
    });

    it("gives way to records once data is piped to a program that may print it", () => {
      const { wait, open } = gate();
      const path = script(`async () => {
        const bar = progress("copying", { total: 3 });
        ${wait}
        for (let i = 0; i < 3; i++) { console.log("data"); bar.advance(); await sleep(150); }
        await sleep(60000);
      }`);
      return inTerminal(`${runtime} ${path} | cat`, async ({ shows }) => {
        await shows(/^copying ░+ +0%/);
        open();
        await shows(/^((copying count=.*|data)\n)+copying count=3 total=3 .*$/);
      });
    });

    it("is a record every few seconds in a pipe", async () => {
      const { wait, open } = gate();
      const { output, ended } = start(`async () => {
        const bar = progress("copying", { total: 10 });
        bar.advance(5);
        ${wait}
        bar.done();
      }`);
      await sleep(3000);
      await until(() => output.err !== "");
      open();
      assert.match(
        (await ended).err,
        /^(copying count=5 total=10 perSecond=[\d.]+ secondsLeft=\d+\n)+copying count=5 total=10 seconds=[\d.]+\n$/,
      );
    });
  });
}

it("with CI set, a terminal gets records and no bar", async () => {
  const path = scriptOn(
    "process",
    'async () => { progress("copying", { total: 2 }); await sleep(3300); }',
  );
  const screen = await inTerminal(
    `CI=true ${RUNTIMES.Deno} ${path}`,
    ({ shows }) => shows(/exit \d+/),
  );
  assert.equal(screen, "copying count=0 total=2\nexit 0");
});

describe("Deno asks for no permission in a terminal", () => {
  const deno = RUNTIMES.Deno.replace(" -A", "");
  const work = 'log.debug("debugging"); log.info("token made-up-t0ken");';
  const env = "LOG_LEVEL=debug API_TOKEN=made-up-t0ken";
  const cases = [
    // The flags, whether LOG_LEVEL is obeyed, and whether the token is hidden.
    ["", false, false],
    ["--deny-env", false, false],
    ["--allow-env=API_TOKEN", false, false],
    ["--allow-env=LOG_*", true, false],
    ["--deny-env=TERM", false, false],
    ["--allow-env --deny-env=LOG_LEVEL", false, true],
    ["--allow-env", true, true],
  ];
  const programs = {
    "setup()": program(`const log = setup(process); ${work}`),
    "setup(Deno)": program(`const log = setup(Deno); ${work}`),
    "runScript()": scriptOn("process", `({ log, signal }) => { progress("x").done(); ${work} }`),
    "runScript(Deno)": scriptOn("Deno", `({ log, signal }) => { progress("x").done(); ${work} }`),
  };
  const screenOf = (line) => inTerminal(line, ({ shows }) => shows(/exit \d+|Deno requests/));
  for (const [call, path] of Object.entries(programs)) {
    for (const [flags, obeys, hides] of cases) {
      it(`${call} with ${flags || "no flag"}`, async () => {
        const screen = await screenOf(`${env} ${deno} ${flags} ${path}`);
        assert.match(screen, /token .*\nexit 0$/);
        assert.deepEqual([/debugging/.test(screen), /REDACTED/.test(screen)], [obeys, hides]);
      });
    }
  }

  it("for the pino format's hostname", async () => {
    const line = `LOG_FORMAT=pino ${deno} --allow-env=LOG_FORMAT ${programs["setup()"]}`;
    assert.match(await screenOf(line), /^\{"level":30,.*\nexit 0$/s);
  });

  it("with process.env as an option, a batch, a crash or a signal", async () => {
    const made = "const log = setup(process, { env: process.env, batch: true });";
    assert.match(await screenOf(`${deno} ${program(`${made} throw new Error("no");`)}`), /exit 1$/);
    const waiting = program(`${made} log.warn("ready"); setInterval(() => {}, 1000);`);
    await inTerminal(`${deno} ${waiting}`, async ({ shows, press }) => {
      await shows(/ready/);
      press("C-c");
      await shows(/ready\n.*exit 130$/);
    });
  });

  it("for FORCE_COLOR, which is still obeyed", async () => {
    const pretty = program('setup(process, { format: "pretty" }).info("hello");');
    assert.match(await screenOf(`FORCE_COLOR=1 ${deno} ${pretty} | cat -v`), /\^\[\[1;38/);
  });

  it("and the manual's line hides a token that cannot be listed", async () => {
    const path = scriptOn(
      "process",
      `({ log }) => { ${work} }`,
      "redact: { values: [process.env.API_TOKEN] }",
    );
    const screen = await screenOf(`${env} ${deno} --allow-env=API_TOKEN ${path}`);
    assert.equal(screen, "token [REDACTED]\nexit 0");
  });
});
