import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Writable } from "node:stream";
import { failover, memoryHandler, textHandler } from "../../handlers/mod.ts";
import { testLogger } from "../support.ts";

describe("a Node Writable as a sink", () => {
  it("gets each line at once, is waited for, and is told of what did not fit", async () => {
    let text = "";
    const stream = new Writable({ write: (chunk, _, done) => (text += chunk, setTimeout(done)) });
    const handler = textHandler(stream, { maxBufferBytes: 16 });
    const { log, failures } = testLogger({ handler });
    for (const message of "abcd") log.info(message);
    assertEquals(text, "INFO: a\n");
    await log.close();
    assertEquals([text, handler.dropped, failures, stream.writableEnded], [
      "INFO: a\nINFO: b\nWARN: log records were dropped [dropped=2]\n",
      2,
      [],
      false,
    ]);
  });

  it("that fails does not end the process, and loses nothing under failover", async () => {
    const broken = textHandler(
      new Writable({ write: (_, __, done) => done(new Error("no space")) }),
    );
    const spare = memoryHandler();
    const { log, failures } = testLogger({ handler: failover([broken, spare]) });
    for (const message of "abc") log.info(message);
    await log.close();
    assertEquals([spare.records.length, broken.dropped, failures.map(({ message }) => message)], [
      3,
      3,
      ["no space", "Cannot write 3 log records: no space"],
    ]);
  });
});
