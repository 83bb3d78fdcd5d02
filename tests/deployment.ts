// Processes that share a spool, on a fake clock and a disk in memory.
import { assertEquals } from "@std/assert";
import { AsyncLocalStorage } from "node:async_hooks";
import { failover, spool } from "../handlers/mod.ts";
import { memoryDisk } from "./memory_disk.ts";
import { fakeCollector, NOWHERE, numbersIn, onFakeClock, range, SHIPPERS } from "./shipping.ts";
import { testLogger } from "./support.ts";

/** Which process is running, so that its timers can be told from the others'. */
const running = new AsyncLocalStorage();

/** Gives a test a folder, a collector that gives `state.answer`, and `start()` for a new process. */
export function deployment(test) {
  return onFakeClock(async (tick, timers, step) => {
    const { setTimeout } = globalThis;
    globalThis.setTimeout = (callback, ms) => {
      const owner = running.getStore();
      return Object.assign(setTimeout(() => running.run(owner, callback), ms), { owner });
    };
    const disk = memoryDisk();
    const state = { answer: 200, next: 0 };
    const collector = fakeCollector((...args) =>
      state.answer.call?.(null, ...args) ?? state.answer
    );
    const all = [];
    async function until(promise) {
      let isDone = false;
      promise.finally(() => isDone = true);
      while (!isDone) await tick(200);
    }
    function start({ make = SHIPPERS.otlp, spare, maxBytes, ...options } = {}) {
      const { fs, cut, fault, open } = disk.mount();
      const inside = (work) => running.run(fs, work);
      const bodies = new Set();
      let isDead = false;
      function fetch(url, init) {
        if (isDead) return Promise.reject(new Error("dead"));
        bodies.add(init);
        return collector.fetch(url, init).finally(() => bodies.delete(init));
      }
      const handler = inside(() =>
        make({ url: NOWHERE, fetch, spool: spool({ fs, dir: "spool", maxBytes }), ...options })
      );
      const { log, failures } = testLogger({
        handler: spare ? failover([handler, spare]) : handler,
      });
      const close = () => until(inside(() => log.close()));
      all.push(close);
      return {
        log,
        handler,
        open,
        close,
        inside,
        send: (count, fields) =>
          inside(() => range(count).map(() => log.error(`record ${state.next++}.`, fields))),
        kill: () => (isDead = true, cut()),
        /** Its calls of these methods fail for a while. */
        failFor(ms, code, ...methods) {
          const end = performance.now() + ms;
          fault((name) => performance.now() < end && methods.includes(name) && code);
        },
        /** Its timers stop, while the others' go on. */
        standStill(ms) {
          for (const timer of timers) if (timer.owner === fs) timer.due += ms;
          return tick(ms);
        },
        onTheirWay: () =>
          [...bodies].flatMap(({ body }) => numbersIn(new TextDecoder().decode(body))),
        counts: () => [handler.delivered, handler.dropped, handler.pending],
        messages: () => failures.map(({ message }) => message),
      };
    }
    async function leave(count, options) {
      const [before, first] = [state.answer, start({ flushTimeout: 100, ...options })];
      state.answer = "reset";
      first.send(count);
      await first.close();
      state.answer = before;
      collector.requests.length = 0;
    }
    await test({ ...collector, files: disk.files, state, start, leave, tick, until, timers, step });
    for (const close of all) await close();
    assertEquals(timers.size, 0);
  });
}

export const sorted = (numbers) => numbers.toSorted((a, b) => a - b);
