// What the shippers do when a collector fails. Nearly all of it is on a fake clock.
import { assert, assertEquals, assertMatch } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import { createMonitor } from "../../errors/mod.ts";
import * as handlers from "../../handlers/mod.ts";
import {
  after,
  numbersIn,
  onShippersClock as onFakeClock,
  range,
  rig,
  SHIPPERS,
  shipping,
} from "../shipping.ts";
import { holds, testLogger } from "../support.ts";

describe("a five-minute outage", () => {
  for (const [name, make] of Object.entries(SHIPPERS)) {
    for (const answer of name === "sentry" ? ["reset"] : ["reset", "stall", 503]) {
      it(`${name} loses nothing to a ${answer}, and reports it once`, () =>
        onFakeClock(async (tick) => {
          const { state, send, stored, requests, counts, messages } = rig(answer, {}, make);
          for (let second = 0; second < 300; second++) {
            send(name === "sentry" ? 1 : 20);
            await tick(1000);
          }
          assert(requests.length > 8 && requests.length < 100, `${requests.length} requests`);
          assertEquals(messages().length, 1);
          state.answer = 200;
          await tick(45_000);
          const total = name === "sentry" ? 300 : 6000;
          assertEquals([stored, counts()], [range(total), [total, 0, 0]]);
          assertMatch(messages()[0], /^Cannot send \d+ .*; they are kept, and will be sent again$/);
        }));
    }
  }

  it("syslog loses nothing", () =>
    onFakeClock(async (tick) => {
      let isUp = false;
      let text = "";
      const write = (chunk) => void (text += new TextDecoder().decode(chunk));
      const connect = () =>
        isUp ? new WritableStream({ write }) : Promise.reject(new Error("down"));
      const { send, log } = shipping("", {}, () => handlers.syslogHandler(connect));
      for (let second = 0; second < 300; second++) send(20), await tick(1000);
      isUp = true;
      await Promise.all([log.close(), tick(5000)]);
      assertEquals(numbersIn(text.replaceAll(/\d{2} <11>/g, " ")), range(6000));
    }));
});

describe("a failing collector", () => {
  it("costs records only past maxAge, and the total is told when it is back", () =>
    onFakeClock(async (tick) => {
      const { state, send, stored, handler, messages } = rig(503);
      for (let second = 0; second < 700; second++) send(1), await tick(1000);
      state.answer = 200;
      await tick(31_000);
      const { dropped } = handler;
      assert(dropped >= 100 && dropped <= 131, `${dropped} dropped`);
      assertEquals([stored, messages().length], [range(700).slice(dropped), 3]);
      assertMatch(messages()[2], new RegExp(`^Cannot deliver ${dropped} .*too long: status 503`));
    }));

  it("has the total told at close, whatever the reasons", () =>
    onFakeClock(async (tick) => {
      const { send, log, counts, messages } = rig("reset", { maxBufferBytes: 1000 });
      for (let second = 0; second < 30; second++) send(5), await tick(1000);
      await Promise.all([log.close(), tick(10_001)]);
      assertEquals(counts(), [0, 150, 0]);
      assertMatch(messages().at(-1), /^Cannot deliver 150 .*are pending.*was closed.*reset/);
    }));

  it("is left alone for its Retry-After, even by a flush, and nothing is lost", () =>
    onFakeClock(async (tick) => {
      const { state, send, log, requests, stored } = rig([429, { "retry-after": "120" }]);
      for (let second = 0; second < 125; second++) {
        send(20);
        log.flush();
        await tick(1000);
        state.answer = 200;
      }
      assertEquals([Math.floor((requests[1].time - requests[0].time) / 100), stored], [
        1200,
        range(2500),
      ]);
    }));

  it("is tried at once by a close, however long the backoff has grown", () =>
    onFakeClock(async (tick) => {
      const { state, send, log, counts } = rig(503, { retry: { jitter: 0 } });
      for (let second = 0; second < 35; second++) send(1), await tick(1000);
      state.answer = 200;
      await Promise.all([log.close(), tick(1500)]);
      assertEquals(counts(), [35, 0, 0]);
    }));

  for (const answer of ["reset", "stall", [503, { "retry-after": "120" }]]) {
    it(`gives failover its records within seconds of a ${answer[0] > 0 ? "pause" : answer}`, () =>
      onFakeClock(async (tick) => {
        const [first, last] = [rig(answer), rig("reset")];
        const { log } = testLogger({ handler: handlers.failover([first.handler, last.handler]) });
        for (let second = 0; second < 60; second++) {
          log.error(`record ${second}`);
          await tick(1000);
          assert(first.handler.pending <= (answer === "stall" ? 12 : 6));
        }
        await tick(15_000);
        // The last handler has none to turn to, so it waits.
        assertEquals([first.counts(), last.counts()], [[0, 60, 0], [0, 0, 60]]);
      }));
  }
});

describe("a program that ends without close()", () => {
  const answers = { stall: "stall", reset: "reset", pause: [503, { "retry-after": "60" }] };
  for (const [name, answer] of Object.entries(answers)) {
    for (const flushTimeout of [undefined, 2000]) {
      it(`is held ${flushTimeout ?? "10000"} ms by a ${name}, and told what is at stake`, () =>
        onFakeClock(async (tick) => {
          const rigs = [SHIPPERS.otlp, SHIPPERS.loki].map((make) =>
            rig(answer, { flushTimeout }, make)
          );
          for (const { send } of rigs) send(50);
          assertEquals(await tick(), 1000 + (flushTimeout ?? 10_000));
          assertMatch(rigs[0].messages().at(-1), /^Cannot deliver 50 .* if the program ends now/);
        }));
    }
  }

  it("is not held longer by an onError that logs, or by a collector that fails now and then", () =>
    onFakeClock(async (tick) => {
      let calls = 0;
      const { handler } = rig(() => calls++ % 4 === 3 ? 200 : "reset", {}, SHIPPERS.sentry);
      const { log } = testLogger({ handler, onError: (error) => log.error(error) });
      for (const n of range(300)) log.error(`record ${n}`);
      const held = await tick();
      assert(held <= 11_000, `${held} ms`);
    }));

  it("is held for as long as a slow collector is taking its records", () =>
    onFakeClock(async (tick) => {
      const { send, counts, requests } = rig(() => after(6000, 200), { batchSize: 10 });
      send(50);
      await tick();
      assertEquals([counts(), requests.length], [[50, 0, 0], 5]);
    }));

  it("if it is only quiet, still delivers to a collector that is slower than flushTimeout", () =>
    onFakeClock(async (tick) => {
      const { send, counts } = rig(() => after(6000, 200), { flushTimeout: 100 });
      send(1);
      await tick(20_000);
      assertEquals(counts(), [1, 0, 0]);
    }));
});

describe("a request's size", () => {
  const protobuf = (options) => handlers.otlpHandler({ ...options, protocol: "http/protobuf" });
  const wordy = (options) =>
    SHIPPERS.http({ ...options, encode: (all) => JSON.stringify(all, null, 8) });
  const { sentry: _, ...batching } = { ...SHIPPERS, protobuf, wordy };
  for (const [name, make] of Object.entries(batching)) {
    it(`${name} keeps its whole body within batchBytes`, () =>
      onFakeClock(async (tick) => {
        const { log, requests, counts } = rig(200, { batchBytes: 5000 }, make);
        for (const n of range(500)) log.named(`part${n % 40}`).error(`record ${n}.`);
        await tick();
        const largest = Math.max(...requests.map(({ size }) => size));
        assert(largest > 4000 && largest <= 5000, `${largest} bytes`);
        assertEquals(counts(), [500, 0, 0]);
      }));

    it(`${name} halves after a 413, and remembers the size`, () =>
      onFakeClock(async (tick) => {
        const { send, requests, stored } = rig(
          (_, body) => body.length > 9000 ? 413 : 200,
          {},
          make,
        );
        send(1000, { pad: "x" });
        await tick();
        const refused = () => requests.filter(({ size }) => size > 9000).length;
        const before = refused();
        send(1000, { pad: "x" });
        await tick();
        assertEquals([stored, refused(), requests[1].numbers.length], [range(2000), before, 500]);
      }));
  }
});

describe("a refused record", () => {
  const refusing = (numbers) => numbers.some((n) => n === 7 || n === 8 || n === 600) ? 400 : 200;

  it("does not take its batch along in OTLP, where a refusal stores nothing", () =>
    onFakeClock(async (tick) => {
      const { send, stored, counts } = rig(refusing, {}, SHIPPERS.otlp);
      send(1000);
      await tick();
      assertEquals([stored, counts()], [range(1000).filter((n) => refusing([n]) === 200), [
        997,
        3,
        0,
      ]]);
    }));

  it("is not searched for where that could make duplicates, nor long if all are refused", () =>
    onFakeClock(async (tick) => {
      const rigs = [SHIPPERS.loki, SHIPPERS.http, SHIPPERS.otlp].map((make) => rig(400, {}, make));
      for (const { send } of rigs) send(1000);
      await tick();
      assertEquals(rigs.map(({ requests }) => requests.length), [1, 1, 6]);
      assertEquals(rigs[2].counts(), [0, 1000, 0]);
    }));

  it("that makes encode throw is the only one lost", () =>
    onFakeClock(async (tick) => {
      const encode = (records) => records.map(({ message, fields }) => message + fields.a.b).join();
      const { send, counts } = rig(200, { encode });
      send(5, { a: {} }), send(1), send(5, { a: {} });
      await tick();
      assertEquals(counts(), [10, 1, 0]);
    }));
});

it("Sentry gets 300 events within one close, five at a time", () =>
  onFakeClock(async (tick) => {
    let [open, most] = [0, 0];
    const answer = () => (most = Math.max(most, ++open), after(100, 200).finally(() => open--));
    const { send, log, counts } = rig(answer, {}, SHIPPERS.sentry);
    send(300);
    await Promise.all([log.close(), tick()]);
    assertEquals([counts(), most], [[300, 0, 0], 5]);
  }));

it("delivered + dropped + pending is what was given, at every moment of any history", async () => {
  const answer = fc.constantFrom(200, 200, 400, 401, 413, 503, "reset", "stall", [429, {
    "retry-after": "20",
  }]);
  const step = fc.oneof(
    { weight: 6, arbitrary: fc.record({ send: fc.nat(20) }) },
    { weight: 6, arbitrary: fc.record({ wait: fc.constantFrom(1, 300, 1500, 12_000, 70_000) }) },
    { weight: 5, arbitrary: fc.record({ answer, latency: fc.constantFrom(0, 50, 3000) }) },
    { weight: 3, arbitrary: fc.constant({ call: "flush" }) },
    { weight: 1, arbitrary: fc.constant({ call: "close" }) },
  );
  const options = fc.record({
    maxAge: fc.constantFrom(undefined, 5000),
    maxBufferBytes: fc.constantFrom(undefined, 4000),
    retry: fc.constantFrom(undefined, { attempts: 2 }),
  });
  const history = fc.array(step, { maxLength: 30, size: "max" });
  const name = fc.constantFrom(...Object.keys(SHIPPERS));
  await holds(
    fc.asyncProperty(
      name,
      options,
      history,
      (name, options, steps) =>
        onFakeClock(async (tick, timers) => {
          const { state, handler, log, send, stored, counts, failures } = rig(
            200,
            options,
            SHIPPERS[name],
          );
          const sums = [];
          const check = () => sums.push(counts().reduce((a, b) => a + b) - log.written);
          const calls = [];
          for (const { send: count, wait, answer, latency, call } of steps) {
            if (count) send(count);
            if (wait) await tick(wait);
            if (answer) state.answer = () => (check(), latency ? after(latency, answer) : answer);
            if (call) calls.push(handler[call]().then(check));
            check();
          }
          await Promise.all([...calls, handler.close(), tick(14_000)]);
          assertEquals([sums.filter(Boolean), handler.pending, timers.size], [[], 0, 0]);
          assertEquals([handler.delivered, new Set(stored).size], [stored.length, stored.length]);
          if (name !== "sentry") assertEquals(stored, [...stored].sort((a, b) => a - b));
          assert(handler.dropped === 0 || failures.length > 0);
        }),
    ),
    300,
  );
});

describe("a step of the machine's clock", () => {
  for (const ms of [-60_000, -900, 3_600_000]) {
    it(`by ${ms} ms changes no wait and no deadline of a shipper`, async () => {
      const history = async (ms) => {
        let result;
        await onFakeClock(async (tick, _, step) => {
          const options = { retry: { jitter: 0 } };
          const { state, send, log, counts, requests, messages } = rig(503, options);
          const sent = [];
          send(200);
          for (const [i, answer] of [503, [429, { "retry-after": "3" }], 503, 503, 200].entries()) {
            state.answer = answer;
            step(i === 3 ? -ms : ms);
            for (const _ of range(12)) await tick(100), sent.push(requests.length);
          }
          step(ms);
          await Promise.all([log.close(), tick(2000)]);
          result = [counts(), sent, messages()];
        });
        return result;
      };
      const stepped = await history(ms);
      assertEquals([stepped[0], stepped], [[200, 0, 0], await history(0)]);
    });
  }

  it("does not silence a monitor", () =>
    onFakeClock(async (tick, _, step) => {
      const monitor = createMonitor({ thresholds: [{ count: 1, window: 1000 }] });
      monitor.record(new Error("a"));
      step(-60_000);
      await tick(1000);
      monitor.record(new Error("b"));
      assertEquals(monitor.metrics().alerts, 2);
    }));
});
