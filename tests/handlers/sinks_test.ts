import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { jsonHandler, textHandler } from "../../handlers/mod.ts";
import { jsonLines, nextTurn, replacing, streamSink, syncSink, testLogger } from "../support.ts";

const messages = (text) => jsonLines(text).map((line) => line.msg);

describe("a stream", () => {
  it("gets one turn's records as one chunk, without a flush or a timer", async () => {
    const { sink, chunks, text } = streamSink();
    await nextTurn();
    const { log } = testLogger({ handler: jsonHandler(sink) });
    log.info("a");
    log.info("b");
    await undefined;
    assertEquals([chunks.length, messages(text())], [1, ["a", "b"]]);
  });

  it("gets whole lines in chunks that it may transfer", async () => {
    const chunks = [];
    const sink = new WritableStream({
      write: (chunk) => void chunks.push(structuredClone(chunk, { transfer: [chunk.buffer] })),
    });
    const { log } = testLogger({ handler: jsonHandler(sink) });
    const sent = Array.from({ length: 600 }, (_, i) => `${i}`.repeat(i % 200 ? i : 60_000));
    for (const message of sent) log.info(message);
    await log.flush();
    assert(chunks.length > 5);
    assertEquals(chunks.flatMap((chunk) => messages(new TextDecoder().decode(chunk))), sent);
  });

  it("is shared in order, then released and left open", async () => {
    const { sink, text } = streamSink();
    const [a, b] = [1, 2].map(() => testLogger({ handler: textHandler(sink) }).log);
    a.info("1");
    b.info("2");
    a.info("3");
    await a.close();
    b.info("4");
    await b.close();
    await sink.getWriter().write(new TextEncoder().encode("mine"));
    assertEquals(text(), "INFO: 1\nINFO: 2\nINFO: 3\nINFO: 4\nmine");
  });

  it("holds a flush until it has written", async () => {
    const { sink, pause, resume } = streamSink();
    const { log } = testLogger({ handler: jsonHandler(sink) });
    pause();
    log.info("a");
    const flush = log.flush().then(() => "flushed");
    assertEquals(await Promise.race([flush, nextTurn()]), undefined);
    resume();
    await flush;
  });

  for (const ending of ["flush", "idling"]) {
    it(`that stalls gets a bounded backlog, and one notice after ${ending}`, async () => {
      const { sink, text, pause, resume } = streamSink();
      const handler = jsonHandler(sink, { maxBufferBytes: 1000 });
      const { log } = testLogger({ handler });
      pause();
      for (let i = 0; i < 100; i++) {
        log.info("x", { i });
        if (i % 10 === 0) await nextTurn();
      }
      const flush = ending === "flush" && log.flush();
      resume();
      await (flush || nextTurn());
      const lines = jsonLines(text());
      const notice = lines.pop();
      assertEquals([notice.level, notice.dropped], ["warn", handler.dropped]);
      assertEquals(
        lines.map((line) => line.i),
        Array.from({ length: 100 - handler.dropped }, (_, i) => i),
      );
      const kept = text().lastIndexOf("{");
      assert(kept > 900 && kept <= 1000, `${kept} bytes`);
    });
  }

  it("is told of a record that could never fit", async () => {
    const { sink, text } = streamSink();
    testLogger({ handler: jsonHandler(sink, { maxBufferBytes: 10 }) }).log.info("x");
    await nextTurn();
    assertEquals(jsonLines(text()).map((line) => line.dropped), [1]);
  });

  it("that fails is reported once, even under a wrapper, and its losses are counted", async () => {
    const inner = jsonHandler(new WritableStream({ write: () => Promise.reject("broken pipe") }));
    const { log, failures } = testLogger({
      handler: { handle: (record) => void inner.handle(record), flush: inner.flush },
    });
    log.info("a");
    log.info("b");
    await nextTurn();
    assertEquals([failures, inner.dropped], [["broken pipe"], 2]);
    log.info("c");
    await log.close();
    assertEquals([failures, inner.dropped], [["broken pipe"], 3]);
  });

  it("that someone else has locked is used again once it is free", async () => {
    const { sink, text } = streamSink();
    const { log, failures } = testLogger({ handler: jsonHandler(sink) });
    const writer = sink.getWriter();
    log.info("lost");
    await log.flush();
    writer.releaseLock();
    log.info("kept");
    await log.flush();
    assertEquals([failures.length, messages(text())], [1, ["kept", "log records were dropped"]]);
  });

  it("may log from inside its own write", async () => {
    const lines = [];
    const sink = new WritableStream({
      write(chunk) {
        if (lines.length === 0) log.info("from the sink");
        lines.push(...messages(new TextDecoder().decode(chunk)));
      },
    });
    await nextTurn();
    const { log } = testLogger({ handler: jsonHandler(sink) });
    log.info("x".repeat(70_000));
    await log.flush();
    assertEquals(lines, ["x".repeat(70_000), "from the sink"]);
  });
});

describe("a writeSync sink", () => {
  /** A sink whose calls do what `script` says, then all succeed. */
  function scripted(...script) {
    const { sink, text } = syncSink();
    const writeSync = (bytes) => {
      const step = script.shift() ?? bytes.length;
      if (step instanceof Error) throw step;
      return typeof step === "number" ? sink.writeSync(bytes.subarray(0, step)) : undefined;
    };
    const handler = textHandler({ writeSync });
    return { text, handler, ...testLogger({ handler }) };
  }

  it("is tried again while a pipe is full", () => {
    const { log, text, failures } = scripted(
      3,
      0,
      Object.assign(new Error(), { code: "EAGAIN" }),
      2,
    );
    log.info("whole");
    assertEquals([text(), failures], ["INFO: whole\n", []]);
  });

  it("that fails in mid-line does not spoil the next record", () => {
    const full = new Error("disk full");
    const { log, text, failures, handler } = scripted(3, full);
    log.info("torn");
    log.info("next");
    assertEquals(text(), "INF\nINFO: next\nWARN: log records were dropped [dropped=1]\n");
    assertEquals([failures, handler.dropped], [[full], 1]);
  });

  it("that takes nothing is given up, and not waited for twice", () => {
    let clock = 0;
    const { log, failures } = testLogger({ handler: textHandler({ writeSync: () => 0 }) });
    replacing(performance, "now", () => clock += 100, () => {
      log.info("a");
      const waited = clock;
      log.info("b");
      assertEquals([failures.length, clock], [1, waited]);
    });
  });

  it("that fails again and again is reported at the start, and then once with the count", () => {
    const full = Object.assign(new Error("no space"), { code: "ENOSPC" });
    const { log, failures } = scripted(full, full, full);
    for (let i = 0; i < 4; i++) log.info("x");
    assertEquals(failures.map(({ message, code }) => [message, code]), [
      ["no space", "ENOSPC"],
      ["Cannot write 3 log records: no space", "ENOSPC"],
    ]);
  });

  it("whose reader has left is counted, and not reported", async () => {
    const left = Object.assign(new Error("broken pipe"), { code: "EPIPE" });
    const { log, failures, handler } = scripted(...Array(9).fill(left));
    for (let i = 0; i < 3; i++) log.info("x");
    await log.close();
    assertEquals([failures, handler.dropped], [[], 3]);
  });

  it("that returns no count is reported", () => {
    const { log, failures } = scripted("nothing");
    log.info("x");
    assertStringIncludes(failures[0].message, "byte count, not undefined");
  });
});

it("a notice that the stream refuses is given again", async () => {
  const { sink, text } = streamSink();
  const handler = jsonHandler(sink, { maxBufferBytes: 100 });
  const { log } = testLogger({ handler });
  const writer = sink.getWriter();
  log.info("too large".repeat(20));
  await log.flush();
  writer.releaseLock();
  log.info("kept");
  await log.flush();
  assertEquals([jsonLines(text()).map((line) => line.dropped), handler.dropped], [
    [undefined, 1],
    1,
  ]);
});
