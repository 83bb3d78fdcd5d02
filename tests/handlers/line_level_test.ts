import { assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { captureConsole, logStream } from "../../handlers/mod.ts";
import { nextTurn, testLogger } from "../support.ts";

const LINES = [
  ["[WARN] disk low", "warn", "disk low"],
  ["error: no disk", "error", "no disk"],
  ["[warning]: old", "warn", "old"],
  ["[INFO ] up", "info", "up"],
  ["DEBUG starting", "debug", "starting"],
  ["ERROR:root:broken", "error", "root:broken"],
  ["panic: nil map", "fatal", "nil map"],
  ["\x1b[1m\x1b[31merror\x1b[0m: bad type", "error", "bad type"],
  ["2026/01/02 03:04:05 [error] 7#7: refused", "error", "2026/01/02 03:04:05 7#7: refused"],
  ["2026-01-02T03:04:05.678Z  WARN slow", "warn", "2026-01-02T03:04:05.678Z  slow"],
  ["[ERROR]", "error", "[ERROR]"],
  ...["Error count is 0", "errors: 0", "no error: fine", "[errand] run", "debug::run", "http: TLS"]
    .map((line) => [line, "info", line]),
];

describe("detectLevel", () => {
  const feeders = {
    logStream: (log, options) =>
      new Response(LINES.map(([line]) => line).join("\r\n")).body.pipeTo(logStream(log, options)),
    captureConsole(log, options) {
      const restore = captureConsole(log, options);
      for (const [line] of LINES) console.log(line);
      restore();
    },
  };
  for (const [name, feed] of Object.entries(feeders)) {
    it(`has ${name} read a level from a line's start, which never ends the program`, async () => {
      let ended = false;
      const { log, records } = testLogger({ level: "debug", onFatal: () => ended = true });
      await feed(log, { detectLevel: true });
      await nextTurn();
      const read = records.splice(0).map(({ level, message }) => [level, message]);
      assertEquals([read, ended], [LINES.map((line) => line.slice(1)), false]);
      await feed(log);
      assertEquals(new Set(records.map(({ level }) => level)), new Set(["info"]));
    });
  }

  it("goes by the line's level, not the method's, and keeps the other arguments", () => {
    const { log, records } = testLogger({ level: "warn", source: true });
    const restore = captureConsole(log, { detectLevel: true });
    function caller() {
      console.debug("[%s] %d left", "ERROR", 2, { token: "t" });
      console.error("[info] not news");
      return 0;
    }
    caller();
    restore();
    const [{ message, fields }] = records;
    assertEquals([records.length, message, fields.args], [1, "2 left", [{ token: "[REDACTED]" }]]);
    assertEquals(fields.source.function, "caller");
    assertThrows(() => captureConsole(log, { detect: true }), TypeError, "detect");
  });
});
