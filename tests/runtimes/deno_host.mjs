// `setup(Deno)`. What it shares with `setup(process)` is in processes.mjs, and scripts in scripts.mjs.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, it } from "node:test";
import { until, withCollector } from "../collector.ts";
import { RUNTIMES, scratch, shell } from "./children.mjs";

const SECRET = "pa55-w0rd";
const recordsIn = (text) => text.split("\n").filter((line) => line[0] === "{").map(JSON.parse);

let count = 0;
/** Starts a program that imports nothing of Node's. */
function start(code) {
  const path = join(scratch, `deno-${count++}.mjs`);
  const imports = `import { handlers, setup } from "../../dist/mod.js";
    import { runScript } from "../../dist/handlers/hosts/script/mod.js";`;
  writeFileSync(path, `${imports}\n${code}`);
  return shell(
    `exec ${RUNTIMES.Deno.replace("--no-config", "--node-modules-dir=manual")} ${path}`,
    { DB_PASSWORD: SECRET },
  );
}

/** Runs a program whose `log` has a shipper that sends only when it is flushed. */
const shipping = (code, signal) =>
  withCollector([], async (collector) => {
    const { child, output, ended } = start(`const log = setup(Deno, {
      also: handlers.httpHandler({ url: "${collector.url}", encode: JSON.stringify, interval: 60000 }),
    }); ${code}`);
    if (signal) await until(() => output.out.includes("ready")), child.kill(signal);
    return { ...await ended, shipped: collector.text() };
  });

describe("setup(Deno)", { concurrency: 2 }, () => {
  it("and runScript(Deno) do not reach for Node's process to log", async () => {
    const { out, err, code } = await start(`
      Object.defineProperty(globalThis, "process", { get: () => Deno.exit(9) });
      setup(Deno).info("a ${SECRET}");
      await runScript(Deno, ({ log }) => log.info("b ${SECRET}"));`).ended;
    assert.deepEqual([recordsIn(out)[0].msg, err, code], ["a [REDACTED]", "b [REDACTED]\n", 0]);
  });

  it("keeps a scope past an await", async () => {
    const { out } = await start(`const log = setup(Deno);
      await Promise.all([1, 2].map((id) => log.scope({ id }, async () => (await 0, log.info("x")))));`)
      .ended;
    assert.deepEqual(recordsIn(out).map(({ id }) => id), [1, 2]);
  });

  it("flushes when the program runs out of work", async () => {
    const { code, shipped } = await shipping('log.info("last");');
    assert.deepEqual([code, shipped.includes("last")], [0, true]);
  });

  it("says what an exit leaves behind", async () => {
    const { code, err } = await shipping('log.info("last"); Deno.exit(3);');
    assert.deepEqual([code, /Cannot deliver 1 log record/.test(err)], [3, true]);
  });

  const WAITING = 'log.info("ready"); const timer = setInterval(() => {}, 1000);';
  for (const name of ["SIGTERM", "SIGINT"]) {
    it(`flushes at ${name}, and ends by it`, async () => {
      const { signal, shipped } = await shipping(WAITING, name);
      assert.deepEqual([signal, shipped.includes("ready")], [name, true]);
    });
  }

  it("leaves the ending to the program's own listener", async () => {
    const own = `Deno.addSignalListener("SIGTERM", () => setTimeout(() => {
      log.info("clean"); clearInterval(timer); }, 400));`;
    const { code, shipped } = await shipping(own + WAITING, "SIGTERM");
    assert.deepEqual([code, shipped.includes("clean")], [0, true]);
  });

  const error = `new Error("no ${SECRET}")`;
  for (
    const [type, crash] of [["error", `throw ${error};`], [
      "unhandledrejection",
      `Promise.reject(${error});`,
    ]]
  ) {
    const crashing =
      `setTimeout(() => { setTimeout(() => console.log("alive"), 1000); ${crash} });`;
    it(`logs and ships the crash of an ${type} event, and exits with 1`, async () => {
      const { code, out, err, shipped } = await shipping(crashing);
      assert.deepEqual([code, err, out.includes("alive")], [1, "", false]);
      assert.deepEqual(recordsIn(out).map(({ level, error }) => [level, error.message]), [[
        "fatal",
        "no [REDACTED]",
      ]]);
      assert.match(shipped, /no \[REDACTED\]/);
    });

    it(`lives on if the program prevents the default of that ${type} event`, async () => {
      const { code, out } = await shipping(
        `addEventListener("${type}", (event) => event.preventDefault()); ${crashing}`,
      );
      assert.deepEqual([code, out.includes("alive"), recordsIn(out).length], [0, true, 1]);
    });
  }

  it("stops a server of serve()", async () => {
    const { child, output, ended } = start(
      `import { createApp, serve } from "../../dist/web/mod.js";
      import { loadConfig } from "../../dist/web/config/mod.js";
      setup(Deno, { also: handlers.memoryHandler() });
      const config = loadConfig({ server: { host: "127.0.0.1", port: 0 } });
      await serve(createApp({ config }), { server: Deno.serve, signals: Deno });`,
    );
    await until(() => output.out.includes("listening"));
    child.kill("SIGTERM");
    const { code, out } = await ended;
    assert.deepEqual([code, recordsIn(out).at(-1).msg], [0, "stopped"]);
  });
});
