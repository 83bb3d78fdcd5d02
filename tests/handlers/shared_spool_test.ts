// A spool through restarts, overlaps, refusals and damage, on a fake clock and a disk in memory.
// tests/runtimes/shippers.mjs has the same with real processes.
import { assert, assertEquals, assertMatch } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import { memoryHandler } from "../../handlers/mod.ts";
import { deployment, sorted } from "../deployment.ts";
import { after, range, SHIPPERS } from "../shipping.ts";
import { holds } from "../support.ts";

describe("processes that share a spool", () => {
  it("lose nothing in a rolling restart while the collector is down", () =>
    deployment(async ({ start, state, stored, tick, files }) => {
      state.answer = "reset";
      const old = start();
      old.send(100);
      await tick(3000);
      const next = start();
      for (const _ of range(20)) old.send(10), next.send(10), await tick(300);
      await old.close();
      state.answer = 200;
      await tick(10_000);
      assertEquals([sorted(stored), next.counts(), files.size], [range(500), [500, 0, 0], 0]);
    }));

  it("send one backlog once, and in order", () =>
    deployment(async ({ start, leave, stored, tick, state }) => {
      await leave(7000);
      state.answer = () => after(200, 200);
      await Promise.all([...range(4).map(() => start().log.close()), tick(10_000)]);
      assertEquals(stored, range(7000));
    }));

  it("take over from one that is killed, at a start or while they run", () =>
    deployment(async ({ start, state, stored, tick, files }) => {
      const first = start();
      first.send(5);
      first.kill();
      const second = start();
      second.send(5);
      await tick(4000);
      assertEquals(stored, range(10));
      const third = start();
      third.send(5);
      third.kill();
      state.answer = 200;
      await tick(5000);
      assertEquals([stored, files.size], [range(15), 0]);
    }));

  it("take over from one that stands still, which then sends only what is new", () =>
    deployment(async ({ start, stored, tick, timers }) => {
      const stalled = start();
      stalled.send(5);
      for (const timer of timers) timer.due += 6000;
      await tick(3000);
      await Promise.all([start().log.close(), tick(1000)]);
      stalled.send(5);
      await stalled.close();
      assertEquals([stored, stalled.counts()], [range(10), [5, 0, 0]]);
    }));

  it("still send what is in memory when somebody clears the folder", () =>
    deployment(async ({ start, stored, tick, files }) => {
      const { send, close } = start();
      send(5);
      files.clear();
      await tick(500);
      send(5);
      await close();
      assertEquals([stored, files.size], [range(10), 0]);
    }));

  it("keep maxBytes together", () =>
    deployment(async ({ start, state, tick, files }) => {
      state.answer = "reset";
      const all = range(3).map(() => start({ maxBytes: 40_000 }));
      for (const _ of range(40)) all.forEach(({ send }) => send(5)), await tick(1000);
      const size = [...files.values()].reduce((sum, { text }) => sum + text.length, 0);
      assert(size > 38_000 && size < 42_000, `${size} bytes`);
    }));

  it("do not delete what a process without a lease has added to its file", () =>
    deployment(async ({ start, state, stored, tick, files }) => {
      const file = { text: version1(range(5)) };
      files.set("000000000001.spool", file);
      state.answer = "reset";
      const { log } = start();
      log.flush();
      await tick(1000);
      file.text += version1(range(10).slice(5)).replace(/.*\n/, "");
      state.answer = 200;
      await tick(10_000);
      assertEquals([stored, files.size], [range(10), 0]);
    }));
});

describe("a collector that refuses everything", () => {
  for (const [name, make] of Object.entries(SHIPPERS)) {
    const own = { otlp: [404, 500], sentry: [403, 500], loki: [260], http: [302, 422] }[name] ??
      [415];
    for (const status of [400, 401, ...own]) {
      it(`${name} keeps its spool through a ${status}, says why once, and tries slowly`, () =>
        deployment(async ({ start, leave, state, stored, requests, tick }) => {
          await leave(50, { make });
          state.answer = status;
          const { send, messages, counts, close } = start({ make });
          for (const _ of range(30)) send(1), await tick(1000);
          assert(
            requests.length <= (/400|422/.test(status) ? 8 * 6 : 6),
            `${requests.length} requests`,
          );
          assertEquals([counts(), messages().length], [[0, 0, 80], 1]);
          assertMatch(messages()[0], new RegExp(`status ${status}.*they are kept`));
          state.answer = 200;
          await close();
          assertEquals(sorted(stored), range(80));
        }));
    }
  }

  it("gives failover the new records, however long the backlog is", () =>
    deployment(async ({ start, leave, state, tick }) => {
      await leave(500);
      state.answer = 401;
      const spare = memoryHandler();
      const { send, counts } = start({ spare, maxBufferBytes: 20_000 });
      send(10);
      await tick(1100);
      assertEquals([spare.records.length, counts()], [10, [0, 10, 500]]);
    }));

  for (const bad of [[0], [7, 8], range(60), [99]]) {
    it(`is told apart from ${bad.length} bad records from number ${bad[0]} on`, () =>
      deployment(async ({ start, leave, state, stored, files }) => {
        await leave(100);
        state.answer = (numbers) => numbers.some((n) => bad.includes(n)) ? 400 : 200;
        const { close, counts } = start();
        await close();
        assertEquals(
          [sorted(stored), counts(), files.size],
          [range(100).filter((n) => !bad.includes(n)), [100 - bad.length, bad.length, 0], 0],
        );
      }));
  }

  for (const [name, make] of Object.entries(SHIPPERS)) {
    it(`is told apart from one bad record by ${name} too`, () =>
      deployment(async ({ start, leave, state, stored, tick }) => {
        await leave(20, { make });
        state.answer = (numbers) => numbers.includes(7) ? 400 : 200;
        const { send, close, counts } = start({ make });
        for (const _ of range(3)) send(1), await tick(3000);
        await close();
        assertEquals([sorted(stored), counts()], [range(23).filter((n) => n !== 7), [22, 1, 0]]);
      }));
  }

  it("is told apart from a backlog that is all bad, by the next new record", () =>
    deployment(async ({ start, leave, state, stored, tick, files }) => {
      await leave(200);
      state.answer = (numbers) => numbers.some((n) => n < 200) ? 400 : 200;
      const { send, counts } = start({ maxBufferBytes: 10_000 });
      for (const _ of range(30)) send(1), await tick(3000);
      assertEquals([sorted(stored), counts(), files.size], [
        range(230).slice(200),
        [30, 200, 0],
        0,
      ]);
    }));
});

it("a full spool is read in small steps, and no new record is dropped for it", () =>
  deployment(async ({ start, leave, stored, state, tick }) => {
    await leave(12_000, { maxBytes: 1_000_000 });
    state.next = 20_000;
    const { send, handler, close } = start({ maxBytes: 1_000_000, maxBufferBytes: 400_000 });
    send(1);
    assertEquals(handler.pending, 1);
    for (const _ of range(50)) send(10), await tick(1);
    await close();
    assertEquals([handler.dropped, stored.filter((n) => n >= 20_000).length], [0, 501]);
  }));

function version1(numbers) {
  const line = (n) =>
    JSON.stringify({ time: 1, level: "info", name: "", message: `record ${n}.`, fields: {} });
  return `{"spool":1}\n${numbers.map((n) => `${line(n)}\n`).join("")}`;
}

describe("damage", () => {
  for (const stand of ["", "X", "}{"]) {
    it(`that turns a newline into "${stand}" ${stand[1] ? "costs one" : "costs no"} record`, () =>
      deployment(async ({ start, leave, stored, files }) => {
        await leave(5);
        const [file] = files.values();
        file.text = file.text.replace('\n{"n":3', `${stand}{"n":3`);
        await start().close();
        assertEquals(stored, stand[1] ? [0, 1, 3, 4] : range(5));
      }));
  }

  const overwrite = (text, at, length, fill) =>
    text.slice(0, at) + fill.repeat(text.slice(at, at + length).length) + text.slice(at + length);

  it("never makes a whole record be skipped, and is reported, in either version", () =>
    holds(
      fc.asyncProperty(
        fc.constantFrom(1, 2),
        fc.constantFrom("\0", "\x01"),
        fc.oneof(fc.constant(0), fc.nat(13_000)),
        fc.constantFrom(1, 100, 4096, 100_000),
        fc.constantFrom(undefined, 99),
        (version, fill, at, length, lastSent = -1) =>
          deployment(async ({ start, leave, stored, files }) => {
            if (version === 2) await leave(200);
            else files.set("000000000001.spool", { text: version1(range(200)) });
            const [file] = files.values();
            const lines = file.text.split("\n").slice(1, -1);
            const text = overwrite(file.text, at, length, fill);
            file.text = text + (lastSent < 0 ? "" : `\n[0,${lastSent}]\n`);
            // Zeros are a sure border. After other bytes, only a newline shows where a line starts.
            const parts = new Set(text.split(/[\n\0]/));
            const unsent = range(200).filter((n) => n > lastSent);
            const whole = unsent.filter((n) => parts.has(lines[n]));
            const { close, handler, messages } = start();
            await close();
            assertEquals([whole.filter((n) => !stored.includes(n)), files.size], [[], 0]);
            const lost = unsent.length - whole.length;
            if (lost > 0 || fill === "\0") assertMatch(messages().join(), /damaged/);
            if (version === 2 && whole.includes(199)) assertEquals(handler.dropped, lost);
          }),
      ),
      100,
    ));
});
