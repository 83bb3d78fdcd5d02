// What is known of Windows from the sources of Node and Deno, with a stand-in for its process.
import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { program, RUNTIMES, shell } from "./children.mjs";

/** Its terminal marks what comes through a stream, and reads other bytes in a code page. */
const WINDOWS = `
  import tty from "node:tty";
  import { syncBuiltinESMExports } from "node:module";
  const { writeSync } = fs;
  const { prependListener } = process;
  fs.writeSync = (fd, bytes) => (writeSync(fd, Buffer.from(bytes).toString("latin1")), bytes.length);
  fs.fstatSync = ((own) => (fd) => fd === 1 || fd === 2 ? undefined : own(fd))(fs.fstatSync);
  tty.isatty = () => true;
  syncBuiltinESMExports();
  class Terminal {
    isTTY = true;
    on() {}
    write(text, ...rest) {
      writeSync(1, text);
      rest.at(-1)?.call?.();
    }
  }
  const fields = { platform: "win32", stdout: new Terminal(), stderr: new Terminal() };
  for (const [name, value] of Object.entries(fields)) Object.defineProperty(process, name, { value });
  process.kill = () => process.reallyExit(1);
  process.prependListener = (event, listener) => {
    if (/^SIG(?!INT|BREAK)/.test(event)) throw new TypeError("Windows only supports ctrl-c and ctrl-break.");
    return prependListener.call(process, event, listener);
  };
  const [kit, script] = ["mod", "handlers/hosts/script/mod"].map((path) => "../../dist/" + path + ".js");`;

const run = (code, before = "") =>
  shell(`${before} ${RUNTIMES.Node} ${program(`${WINDOWS} ${code}`)}`, { NO_COLOR: "1" }).ended;
const TEXT = "José 5 €";

describe("on a stand-in for Windows", () => {
  const PROGRAMS = {
    setup: `setup(process).info("${TEXT}");`,
    "setup with batch": `setup(process, { batch: true }).info("${TEXT}");`,
    runScript: `await (await import(script)).runScript(process, ({ log }) => log.info("${TEXT}"));`,
    "kit-logs": 'await import("../../dist/cli/mod.js");',
  };
  for (const [name, code] of Object.entries(PROGRAMS)) {
    it(`${name} writes to a terminal through its stream`, async () => {
      const { out, err } = await run(code, `echo '{"level":"info","msg":"${TEXT}"}' |`);
      assert.match(out, new RegExp(TEXT), err);
    });
  }

  const CTRL_C = 'setTimeout(() => process.emit("SIGINT"), 50); setTimeout(() => {}, 9000);';
  it("setup does without SIGTERM, and ends with 130 at Ctrl-C", async () => {
    const { code, err } = await run(
      `setup(process, { also: handlers.memoryHandler() }); ${CTRL_C}`,
    );
    assert.equal(code, 130, err);
  });

  it("runScript does so too", async () => {
    const { code, err } = await run(`${CTRL_C}
      await (await import(script)).runScript(process, ({ signal }) =>
        new Promise((resolve) => signal.onabort = resolve));`);
    assert.equal(code, 130, err);
  });

  it("serve does without SIGTERM, and stops at Ctrl-C", async () => {
    const { code, err } = await run(`
      const { createApp, serve } = await import("../../dist/web/mod.js");
      const { serve: server } = await import("@hono/node-server");
      const { loadConfig } = await import("../../dist/web/config/mod.js");
      const config = loadConfig({ server: { host: "127.0.0.1", port: 0 } });
      await serve(createApp({ config }), { signals: process, server });
      process.emit("SIGINT");`);
    assert.equal(code, 0, err);
  });
});
