// Scripts on Deno, from source. tests/runtimes/scripts.mjs has the other runtimes, and terminals.
import { assertEquals, assertMatch } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { createHash } from "node:crypto";
import { denoFlags, root } from "./processes.ts";

async function deno([command, ...args], env = {}) {
  const { stdout, stderr, code } = await new Deno.Command(Deno.execPath(), {
    args: [command, ...denoFlags, ...args],
    cwd: root,
    env: { NO_COLOR: "1", ...env },
  }).output();
  return { out: new TextDecoder().decode(stdout), err: new TextDecoder().decode(stderr), code };
}

describe("the checksums example", () => {
  const checksums = (...args) => deno(["run", "--allow-read", "examples/checksums.ts", ...args]);

  it("prints its data, and then says which file it cannot read", async () => {
    const sum = createHash("sha256").update(Deno.readFileSync(new URL("LICENSE", root)));
    const { out, err, code } = await checksums("LICENSE", "missing");
    assertEquals([out, code], [`${sum.digest("hex")}  LICENSE\n`, 1]);
    assertMatch(
      err,
      /^LICENSE count=(\d+) total=\1 .*\nerror: cannot read missing\ncaused by: .*\n$/,
    );
  });

  it("gives its usage when an argument is missing", async () => {
    assertEquals(await checksums(), {
      out: "",
      err: "error: no file was named\nhelp: checksums [-v | -q] FILE...\n",
      code: 2,
    });
  });
});

describe("runScript()", () => {
  const LEVELS = 'log.named("db").debug("d"); log.verbose("v"); log.info("i"); log.warn("w")';
  const FAIL = 'throw new KitError("no " + (process.env.DB_PASSWORD ?? "luck"))';
  // The work, the options, the variables, standard error, and the exit code.
  const cases = {
    "obeys LOG_LEVEL": [LEVELS, "", { LOG_LEVEL: "warn,db=debug" }, /^debug: d\nwarning: w\n$/],
    "lets verbosity beat all of LOG_LEVEL": [
      LEVELS,
      'verbosity: "verbose"',
      { LOG_LEVEL: "warn,db=debug" },
      /^v\ni\nwarning: w\n$/,
    ],
    "counts -v": [LEVELS, "verbosity: 9", {}, /^debug: \[db\] d\nv\ni\nwarning: w\n$/],
    "counts -q": [`${LEVELS}; progress("p").done()`, "verbosity: -1", {}, /^warning: w\n$/],
    "takes 0 for no flag": [LEVELS, "verbosity: 0", { LOG_LEVEL: "warn" }, /^warning: w\n$/],
    "takes a wrong LOG_LEVEL for invalid input": [
      LEVELS,
      "",
      { LOG_LEVEL: "loud" },
      /^error: in LOG_LEVEL, .* not "loud"\n$/,
      2,
    ],
    "shows a failure, without its secret, when the log is silent": [
      FAIL,
      'verbosity: "silent"',
      { DB_PASSWORD: "pa55-w0rd" },
      /^error: no \[REDACTED\]\n$/,
      1,
    ],
    "shows a failure when the log is closed": [
      `await log.close(); ${FAIL}`,
      "",
      {},
      /^error: no luck\n$/,
      1,
    ],
    "shows a failure that has been logged once": [
      'throw log.fail("no")',
      "",
      {},
      /^error: no\n$/,
      1,
    ],
    "gives a stack when verbose": [FAIL, "verbosity: 1", {}, /^error: KitError: no luck\n +at /, 1],
    "lets the script choose the exit code": [
      FAIL,
      "exitCode: (error) => error.message.length",
      {},
      /^error: no luck\n$/,
      7,
    ],
    "refuses an exit code that a shell would read as 0": [
      FAIL,
      "exitCode: () => 256",
      {},
      /from 0 to 255, not 256/,
      1,
    ],
    "aborts the signal at a failure that nobody awaits, and reports a failed clean-up": [
      `const { signal } = context;
      Promise.reject(new KitError("first"));
      await new Promise((resolve) => signal.addEventListener("abort", resolve));
      throw new KitError("second")`,
      "",
      {},
      /^error: first\nerror: second\n$/,
      1,
    ],
    "gives JSON to a handler of the script's own": [
      FAIL,
      "handler: jsonHandler(process.stderr)",
      {},
      /^\{"time".*"level":"fatal","msg":"no luck".*\}\n$/,
      1,
    ],
    "says that progress was cut short": [
      `using bar = progress("p", { total: 2 }); bar.advance(); throw new Error("full")`,
      "",
      {},
      /^p: stopped early count=1 total=2 .*\nerror: full\n +at /,
      1,
    ],
    "takes a total that is not known for none": [
      `for (const total of [NaN, null, -1, Infinity]) { using _ = progress("p", { total }); }`,
      "",
      {},
      /^(p count=0 seconds=\S+\n){4}$/,
    ],
    "takes a header's text for a total": [
      `progress("p", { total: "700", unit: "bytes" }).done()`,
      "",
      {},
      /^p count=0 total=700 unit=bytes /,
    ],
    "counts only amounts, and finishes once": [
      `const bar = progress("p"); bar.advance(2.5); bar.done(); bar.done(); bar.advance("3")`,
      "",
      {},
      /^p count=2.5 seconds=\S+\nerror: TypeError: Cannot advance/,
      1,
    ],
  };
  for (const [behaviour, [work, options, env, text, exitCode = 0]] of Object.entries(cases)) {
    it(behaviour, async () => {
      const program = `import process from "node:process";
        import { KitError } from "./errors/kit_error.ts";
        import { jsonHandler } from "./handlers/formats/json_handler.ts";
        import { progress, runScript } from "./handlers/hosts/script/mod.ts";
        await runScript(process, async (context) => {
          const { log } = context;
          ${work};
        }, { ${options} });`;
      const { out, err, code } = await deno(["eval", program], env);
      assertMatch(err, text);
      assertEquals([out, code], ["", exitCode]);
    });
  }
});
