// A spool on a machine that runs out of descriptors, stands still, or has its clock set.
import { assert, assertEquals, assertMatch } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import { deployment, sorted } from "../deployment.ts";
import { after, range, SHIPPERS } from "../shipping.ts";
import { holds } from "../support.ts";

const NO_DESCRIPTORS = ["EMFILE", "openSync", "readdirSync"];
const FAULTS = [
  NO_DESCRIPTORS,
  ["EMFILE", "openSync"],
  ["EIO", "readSync"],
  ["EIO", "fstatSync", "closeSync"],
  ["ENOSPC", "writeSync"],
  ["ENOSPC", "writeSync", "mkdirSync"],
  ["EBUSY", "unlinkSync"],
  ["EACCES", "openSync", "unlinkSync"],
  ["EIO", "readdirSync"],
];

/** As a process that has logged one record and ended leaves it. */
function leaveOne(files, n) {
  const line = { n: 0, time: 1, level: "info", name: "", message: `record ${n}.`, fields: {} };
  const name = `${`${n + 1}`.padStart(12, "0")}-${`${n}`.padStart(16, "a")}.spool`;
  files.set(name, { text: `{"spool":2}\n${JSON.stringify(line)}\n` });
}

describe("a disk that fails for a while", () => {
  for (const fault of FAULTS) {
    it(`with ${fault.join(" ")} costs no record of a backlog, and is reported once`, () =>
      deployment(async ({ start, leave, state, stored, tick, files }) => {
        await leave(1500, { maxBytes: 160_000 });
        state.answer = () => after(100, 200);
        const { log, failFor, counts, messages } = start({ maxBufferBytes: 30_000 });
        log.flush();
        await tick(250);
        failFor(2000, ...fault);
        await tick(15_000);
        assertEquals([stored, counts(), files.size], [range(1500), [1500, 0, 0], 0]);
        assertEquals(messages().map((text) => text.startsWith("Cannot use the spool")), [true]);
      }));
  }

  it("costs no record of a process whose files another takes meanwhile", () =>
    deployment(async ({ start, state, stored, tick }) => {
      const [starved, other] = [start(), start()];
      other.log.flush();
      state.answer = "reset";
      starved.send(2);
      starved.failFor(9000, ...NO_DESCRIPTORS);
      for (const _ of range(12)) await tick(700), starved.send(1);
      await tick(1000);
      state.answer = 200;
      await tick(10_000);
      assertEquals(sorted(stored), range(14));
      assertEquals(starved.messages().filter((text) => /use the spool/.test(text)).length, 1);
    }));

  for (const fault of [NO_DESCRIPTORS, ["ENOSPC", "writeSync"]]) {
    it(`gets the records that came during ${fault[0]} once it works again`, () =>
      deployment(async ({ start, state, stored, tick }) => {
        state.answer = "reset";
        const { send, failFor, kill } = start();
        send(1);
        failFor(3000, ...fault);
        for (const _ of range(35)) await tick(100), send(1);
        kill();
        state.answer = 200;
        await start().close();
        assertEquals(sorted(stored), range(36));
      }));
  }

  it("does not make a close wait for a file that it may not read", () =>
    deployment(async ({ start, leave, tick, files }) => {
      await leave(5);
      const { log, failFor, messages } = start();
      failFor(Infinity, "EACCES", "readSync");
      let isClosed = false;
      log.close().then(() => isClosed = true);
      await tick(100);
      assertEquals([isClosed, files.size, messages().length], [true, 1, 1]);
    }));
});

describe("inherited files", () => {
  it("are sent once by a process that has long been quiet", () =>
    deployment(async ({ start, leave, state, stored, requests, tick }) => {
      const quiet = start();
      await Promise.all([quiet.log.flush(), tick(13_000)]);
      await leave(1500);
      state.answer = () => after(300, 200);
      await tick(10_000);
      const sent = requests.flatMap(({ numbers }) => numbers);
      assertEquals([stored, sent, quiet.messages()], [range(1500), range(1500), []]);
    }));

  it("of one record each go in full batches", () =>
    deployment(async ({ start, stored, requests, files }) => {
      for (const n of range(3000)) leaveOne(files, n);
      await start().close();
      assertEquals([stored, files.size], [range(3000), 0]);
      assert(requests.length <= 3, `${requests.length} requests`);
    }));

  it("are all in the number of those that are left", () =>
    deployment(async ({ start, state, files }) => {
      for (const n of range(3000)) leaveOne(files, n);
      state.answer = "stall";
      const { close, messages, counts } = start({ flushTimeout: 3 });
      await close();
      assertEquals(counts(), [0, 0, 3000]);
      assertMatch(messages().join(), /^Cannot flush 3000 log records/);
    }));
});

it("a request that had not left when its process stood still is not sent beside the heir's", () =>
  deployment(async ({ start, state, stored, tick }) => {
    const [blocked, other] = [start(), start()];
    other.log.flush();
    state.answer = () => after(500, 200);
    blocked.send(1000);
    await tick(5);
    await blocked.standStill(3500);
    await tick(5000);
    assertEquals([stored, blocked.counts(), blocked.messages()], [range(1000), [0, 0, 0], []]);
  }));

it("a step of the clock hands no file over", () =>
  deployment(async ({ start, state, tick, step }) => {
    state.answer = "reset";
    const all = [start(), start()];
    for (const { send } of all) send(5);
    for (const n of range(40)) step(n % 3 ? 60_000 : -60_000), start().log.flush(), await tick(130);
    assertEquals(all.map(({ counts }) => counts()), [[0, 0, 5], [0, 0, 5]]);
    state.answer = 200;
  }));

it("every record is delivered, still in the spool, or counted, in any history", () => {
  const answer = fc.constantFrom(200, 200, 200, 400, 401, 404, 413, 500, 503, "reset", "stall");
  const [who, ms] = [fc.nat(2), fc.constantFrom(1, 300, 1500, 3500, 12_000)];
  const event = fc.oneof(
    { weight: 10, arbitrary: fc.record({ who, send: fc.nat(20) }) },
    { weight: 8, arbitrary: fc.record({ wait: ms }) },
    { weight: 3, arbitrary: fc.record({ answer, latency: fc.constantFrom(0, 50, 3000) }) },
    { weight: 3, arbitrary: fc.record({ who, call: fc.constantFrom("flush", "close", "kill") }) },
    { weight: 2, arbitrary: fc.record({ who, standStill: ms }) },
    { weight: 2, arbitrary: fc.record({ setClock: fc.constantFrom(-60_000, -900, 2500, 1e7) }) },
  );
  const fault = fc.record({ who, ms, fault: fc.constantFrom(...FAULTS) });
  const history = fc.oneof(
    ...[event, fc.oneof({ weight: 6, arbitrary: event }, fault)]
      .map((one) => fc.array(one, { maxLength: 40, size: "max" })),
  );
  const options = fc.record({
    make: fc.constantFrom(...Object.values(SHIPPERS)),
    maxBufferBytes: fc.constantFrom(undefined, 4000),
    flushTimeout: fc.constantFrom(500, 4000),
  });
  const check = (options, events) => async ({ start, state, stored, tick, until, step, files }) => {
    const [running, all] = [[], []];
    /** The records that came while a disk failed, and those on their way when a process stopped. */
    const [unsaved, cutOff] = [new Set(), new Set()];
    let allowance = 0;
    for (
      const { who, send, wait, answer, latency, call, standStill, setClock, fault, ms } of events
    ) {
      if (who !== undefined && !running[who]) all.push(running[who] = start(options));
      const process = running[who];
      if (fault) process.failFor(ms, ...fault), process.wellAt = performance.now() + ms + 250;
      if (send && performance.now() <= process.wellAt) {
        for (const n of range(send)) unsaved.add(state.next + n);
        process.unsaved = (process.unsaved ?? 0) + send;
      }
      if (send) process.send(send);
      if (wait) await tick(wait);
      if (setClock) step(setClock);
      if (answer) state.answer = () => latency ? after(latency, answer) : answer;
      if (standStill || call === "kill") {
        await tick(0), process.onTheirWay().forEach((n) => cutOff.add(n));
      }
      if (standStill) await process.standStill(standStill);
      if (call === "kill") {
        process.kill();
        process.dropped = process.handler.dropped;
        allowance += process.unsaved ?? 0; // they were in memory alone
      } else if (call) process.inside(() => process.log[call]());
      if (call === "kill" || call === "close") running[who] = undefined;
    }
    await until(Promise.all(all.map(({ log }) => log.close())));
    state.answer = 200;
    await tick(3000); // the collector's timers
    const last = start({ ...options, flushTimeout: 10_000 });
    await last.close();
    assertEquals([last.handler.pending, [...files.keys()], last.open.size], [0, [], 0]);

    const dropped = [...all, last].reduce(
      (sum, one) => sum + (one.dropped ?? one.handler.dropped),
      0,
    );
    const arrived = new Set(stored);
    const missing = range(state.next).filter((n) => !arrived.has(n));
    assert(missing.length <= dropped + allowance, `${missing} are missing, and ${dropped} counted`);
    const isBlamed = events.some(({ answer }) => answer === 400 || answer === 413);
    if (!isBlamed) assertEquals(missing.filter((n) => !unsaved.has(n)), []);
    if (events.some(({ fault }) => fault)) return;
    assertEquals(stored.filter((n, i) => stored.indexOf(n) < i && !cutOff.has(n)), []);
    if (!isBlamed || cutOff.size === 0) assertEquals(dropped, missing.length);
  };
  return holds(
    fc.asyncProperty(options, history, (options, events) => deployment(check(options, events))),
    300,
  );
});
