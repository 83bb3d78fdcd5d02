import { assert, assertEquals, assertRejects, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import * as errors from "../../errors/mod.ts";
import { countingSignal, testLogger, watchingTimers } from "../support.ts";

const { is, KitError, steps } = errors;
const never = () => new Promise(() => {});
const fail = (error = new RangeError("no")) => () => Promise.reject(error);

/** Steps named by letters, each with an undo. A capital one fails. `trail` is what ran. */
function lettered(letters, options, stepOptions = {}) {
  const trail = [];
  const list = steps(options);
  for (const name of letters) {
    list.step(name, () => (trail.push(name), name < "a" ? fail()() : name), {
      undo: (result) => trail.push("-" + result),
      ...stepOptions[name],
    });
  }
  return { list, trail };
}

describe("steps()", () => {
  it("gives each run its own input and results", async () => {
    const list = steps().step("a", async ({ input }) => await input).step(
      "__proto__",
      ({ results }) => results.a * 2,
    );
    const runs = await Promise.all([list.run(1), list.runAll(5)]);
    assertEquals(runs.map(({ results }) => Object.values(results)), [[1, 2], [5, 10]]);
  });

  it("run() stops at a failure, undoes the finished steps in reverse, and names the step", async () => {
    const own = { code: "C", tags: ["t"], context: { n: 1 } };
    const { list, trail } = lettered("abCd", {}, { C: own });
    const error = await assertRejects(() => list.run(), KitError, 'step "C" failed');
    assertEquals([trail.join(" "), is(error, RangeError)], ["a b C -b -a", true]);
    const { code, tags, context } = error;
    assertEquals({ code, tags, context }, { ...own, context: { n: 1, step: "C" } });
  });

  it("runAll() collects up to maxErrors, then undoes", async () => {
    const { list, trail } = lettered("aBXcDeF", { maxErrors: 2 }, { X: { optional: true } });
    const error = await assertRejects(
      () => list.runAll(),
      KitError,
      'errors(2): step "B" failed: no; step "D"',
    );
    assertEquals([trail.join(" "), error.errors.length], ["a B X c D -c -a", 2]);
  });

  it("goes on after an optional step, and tells a logger", async () => {
    const { log, records } = testLogger();
    const { list, trail } = lettered("aBc", { onFailure: log.warn }, { B: { optional: true } });
    const { results, errors: [error] } = await list.run();
    assertEquals([trail.join(" "), results, error.context.step], [
      "a B c",
      { a: "a", c: "c" },
      "B",
    ]);
    assertEquals(records.map(({ message, fields }) => [message, fields.error.cause.name]), [[
      'step "B" failed',
      "RangeError",
    ]]);
  });

  it("retries a step and its undo", async () => {
    const seen = [];
    const flaky = ({ attempt }) =>
      seen.push(attempt) && attempt < 2 && fail(new errors.TimeoutError())();
    const list = steps().step("a", flaky, {
      retry: { delay: 0 },
      undo: (_, context) => flaky(context),
    }).step("b", fail());
    const error = await assertRejects(() => list.run(), KitError, '"b"');
    assertEquals([seen, error.errors], [[1, 2, 1, 2], undefined]);
  });

  it("goes on undoing after an undo or onFailure fails, and keeps the first status", async () => {
    const { list, trail } = lettered("ab", { onFailure: fail(new SyntaxError("hook")) }, {
      b: { undo: never, timeout: 5 },
    });
    list.step("c", fail(new errors.ConflictError()));
    const error = await assertRejects(() => list.run(), KitError, 'step "c" failed');
    assertEquals([trail.join(" "), errors.statusOf(error)], ["a b -a", 409]);
    assertEquals(error.errors.map(errors.fullMessage), [
      "onFailure failed: hook",
      "onFailure failed: hook",
      'undoing step "b" failed: undoing step "b" took more than 5 ms',
    ]);
  });

  it("ends a step at its own timeout", async () => {
    const { errors: [error] } = await steps().step("slow", never, { timeout: 1, optional: true })
      .run();
    assertEquals([errors.isTimeout(error), error.context.step], [true, "slow"]);
  });

  it("ends a whole run at its timeout, even in an optional step, and still undoes", async () => {
    let aborted;
    const undo = (_, { signal }) => aborted = signal.aborted;
    const { list, trail } = lettered("a", { timeout: 30 }, { a: { undo } });
    list.step("slow", never, { optional: true }).step("last", () => trail.push("last"));
    const error = await assertRejects(() => list.runAll(), KitError, 'step "slow" failed');
    assertEquals([errors.fullMessage(error), trail, aborted], [
      'step "slow" failed: the steps took more than 30 ms',
      ["a"],
      false,
    ]);
  });

  it("heeds the list's signal and a run's, and leaves nothing behind", async () => {
    const [shared, own] = [countingSignal(), countingSignal()];
    const { list, trail } = lettered("a", { signal: shared.signal, timeout: 1e6 });
    list.step("b", () => (own.abort("stop"), never()), { timeout: 1e6, retry: {} });
    const { result, pending } = await watchingTimers(() =>
      list.run(undefined, { signal: own.signal }).catch((error) => error)
    );
    assertEquals([result.cause, trail, pending, shared.listeners.size + own.listeners.size], [
      "stop",
      ["a", "-a"],
      0,
      0,
    ]);
    shared.abort("closed");
    await assertRejects(() => list.run(), KitError, 'step "a" failed');
    assert(trail.length === 2);
  });

  it("refuses a bad step when it is added", () => {
    const list = steps().step("a", never);
    assertThrows(
      () => list.step("a", null, { retry: { tries: 1 } }),
      TypeError,
      'another step has that name; its work must be a function, not null; unknown option "retry.tries"',
    );
    assertThrows(() => steps({ maxErrors: 0 }), TypeError, "maxErrors");
  });
});
