// A file sink in a process that is killed, and on a disk that is really full.
import { assert, assertEquals } from "@std/assert";
import { it } from "@std/testing/bdd";
import fs from "node:fs";
import { fileSink, jsonHandler } from "../../handlers/mod.ts";
import { jsonLines, testLogger } from "../support.ts";
import { denoFlags } from "./processes.ts";

it("a killed process has written every record that it logged, and the next one goes on", async () => {
  const folder = Deno.makeTempDirSync();
  const options = { maxBytes: 20_000, keep: 1000 };
  const program = `import fs from "node:fs";
    import { createLogger, handlers } from "./mod.ts";
    const sink = handlers.fileSink(${JSON.stringify(folder + "/log")}, { fs, ...${
    JSON.stringify(options)
  } });
    const log = createLogger({ handler: handlers.jsonHandler(sink) });
    for (let i = 0; i < 200_000; i++) { log.info("x", { i }); if (i === 2000) console.log("ready"); }`;
  const child = new Deno.Command(Deno.execPath(), {
    args: ["eval", ...denoFlags, program],
    cwd: new URL("../../", import.meta.url),
    stdout: "piped",
  }).spawn();
  try {
    const reader = child.stdout.getReader();
    await reader.read();
    child.kill("SIGKILL");
    await reader.cancel();
    assertEquals((await child.status).signal, "SIGKILL");
    // A kill during a rotation leaves its lock, and the file outgrows its limit until that is old.
    if (fs.existsSync(`${folder}/log.lock`)) fs.utimesSync(`${folder}/log.lock`, 1, 1);

    const { log } = testLogger({
      handler: jsonHandler(fileSink(folder + "/log", { fs, ...options })),
    });
    log.info("restarted");
    await log.close();
    const age = (name) => Number(name.split(".")[1] ?? 0);
    const names = fs.readdirSync(folder).filter((name) => name !== "log.lock");
    const texts = names.sort((a, b) => age(b) - age(a)).map((name) =>
      fs.readFileSync(`${folder}/${name}`, "utf8")
    );
    const lines = texts.join("").trimEnd().split("\n");
    assertEquals(JSON.parse(lines.pop()).msg, "restarted");
    lines.pop(); // the system may cut the write that the kill interrupts
    assert(lines.length >= 2000 && texts.every((text) => text.length <= 20_000));
    assert(lines.every((line, i) => JSON.parse(line).i === i));
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
});

// .ci/run mounts a file system of a few pages there.
const disk = Deno.env.get("KIT_SMALL_DISK");

Deno.test("a full disk leaves only whole lines, and the loss is told when there is room", {
  ignore: !disk,
}, async () => {
  fs.writeFileSync(`${disk}/ballast`, new Uint8Array(8192));
  const handler = jsonHandler(fileSink(`${disk}/log`, { fs }));
  const { log, failures } = testLogger({ handler });
  for (let i = 0; i < 200; i++) log.info("x".repeat(1000), { i });
  fs.rmSync(`${disk}/ballast`);
  log.info("room again");
  await log.close();
  const lines = jsonLines(fs.readFileSync(`${disk}/log`, "utf8"));
  fs.rmSync(`${disk}/log`);
  assert(handler.dropped > 0 && failures.every(({ code }) => code === "ENOSPC"));
  assertEquals([lines.pop().dropped, lines.pop().msg, lines.length], [
    handler.dropped,
    "room again",
    200 - handler.dropped,
  ]);
});
