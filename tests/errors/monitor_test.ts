import { assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { createMonitor, KitError, NotFoundError, TimeoutError, wrap } from "../../errors/mod.ts";
import { createLogger } from "../../log/mod.ts";
import { nextTurn } from "../support.ts";

/** A monitor on a clock that `at` moves, and the times of its alerts. */
function clocked(threshold) {
  let time = 0;
  const times = [];
  const monitor = createMonitor({
    thresholds: [threshold],
    now: () => time,
    onAlert: (alert) => times.push(alert.time),
  });
  const at = (moments, error = new TimeoutError()) =>
    moments.forEach((now) => (time = now, monitor.record(error)));
  return { monitor, times, at };
}

describe("createMonitor()", () => {
  const recorded = [
    wrap(new NotFoundError(), "x"),
    new NotFoundError(),
    new KitError("y", { code: "__proto__" }),
    new TypeError("z"),
  ];
  const counts = {
    total: 4,
    byName: { NotFoundError: 2, KitError: 1, TypeError: 1 },
    byCode: { NOT_FOUND: 2, ["__proto__"]: 1 },
    byCategory: { not_found: 2 },
    alerts: 0,
    missedAlerts: 0,
  };

  it("counts by name, code and category, apart from other monitors", () => {
    const [monitor, other] = [createMonitor(), createMonitor()];
    [...recorded, null].forEach(monitor.record);
    assertEquals([monitor.metrics(), other.metrics().total], [counts, 0]);
  });

  it("counts the same as a logger's handler, in a group too", () => {
    const monitor = createMonitor();
    const log = createLogger({ handler: monitor });
    log.info("fine", { result: { error: "just a word" } });
    recorded.forEach((error, i) => (i % 2 ? log.group("http") : log).error("failed", error));
    assertEquals(monitor.metrics(), counts);
  });

  it("keeps a bounded number of keys, each of a bounded length", () => {
    const monitor = createMonitor({ maxKeys: 2 });
    for (const code of [1, "x".repeat(1e4), 3, 4, 1]) monitor.record({ code });
    assertEquals(monitor.metrics().byCode, {
      1: 2,
      ["x".repeat(245) + "[Truncated]"]: 1,
      "[Other]": 2,
    });
  });

  it("alerts once on a total, and again after a reset", () => {
    const { monitor, times, at } = clocked({ category: "timeout", count: 2 });
    at([1, 2], new NotFoundError());
    at([3, 4, 5, 6]);
    monitor.reset();
    at([7, 8]);
    assertEquals([times, monitor.metrics().total], [[4, 8], 2]);
  });

  it("alerts on a sliding window, at most once in each", () => {
    const { times, at } = clocked({ name: "TimeoutError", code: "TIMEOUT", count: 3, window: 100 });
    at([0, 90, 100, 110, 120, 130, 209, 210, 1000, 1001]);
    assertEquals(times, [110, 210]);
  });

  it("gives each iterator every alert, and ends them on close", async () => {
    const { monitor, at, times } = clocked({ count: 1, window: 1 });
    const read = async (alerts, seen = []) => {
      for await (const { time } of alerts) seen.push(time);
      return seen;
    };
    const [early, idle, left] = [read(monitor.alerts()), monitor.alerts(), monitor.alerts()];
    const waiting = left.next();
    await left.return();
    at([1, 2]);
    await monitor.close();
    at([3]);
    assertEquals([await early, await read(idle), times, await read(monitor.alerts())], [
      [1, 2],
      [1, 2],
      [1, 2],
      [],
    ]);
    assertEquals((await waiting).done, true);
  });

  it("counts the alerts that a slow reader misses", () => {
    const { monitor, at } = clocked({ count: 1, window: 1 });
    monitor.alerts();
    at(Array.from({ length: 10_000 }, (_, i) => i));
    assertEquals([monitor.metrics().alerts, monitor.metrics().missedAlerts], [10_000, 9000]);
  });

  it("sends onAlert's failure to onError, not to whoever recorded", async () => {
    const failures = [];
    const onAlert = () => JSON.parse("");
    createMonitor({
      thresholds: [{ count: 1 }],
      onAlert,
      onError: ({ name }) => failures.push(name),
    }).record("x");
    await nextTurn();
    assertEquals(failures, ["SyntaxError"]);
  });

  it("refuses bad thresholds", () => {
    assertThrows(
      () => createMonitor({ thresholds: [{ windowMs: 1 }] }),
      TypeError,
      "window); thresholds[0].count must be",
    );
  });
});

describe("a running monitor", () => {
  const coded = (code) => new KitError("x", { code });
  function watching(thresholds) {
    const alerts = [];
    const onAlert = ({ threshold }) => alerts.push(threshold.code);
    return { monitor: createMonitor({ thresholds, onAlert }), alerts };
  }

  it("takes a threshold, and gives up one that it started with", () => {
    const { monitor, alerts } = watching([{ code: "A", count: 2 }]);
    for (const code of "AB") monitor.record(coded(code));
    monitor.addThreshold({ code: "B", count: 2 });
    assertEquals(monitor.removeThreshold({ code: "A", count: 3 }), false);
    assertEquals(monitor.removeThreshold({ count: 2, code: "A" }), true);
    for (const code of "AB") monitor.record(coded(code));
    assertEquals(alerts, []);
    monitor.record(coded("B"));
    monitor.reset();
    for (const code of "AABB") monitor.record(coded(code));
    assertEquals(alerts, ["B", "B"]);
    assertThrows(() => monitor.addThreshold({ code: "C" }), TypeError, "count must be");
  });

  it("resets one code, and leaves the rest", () => {
    const { monitor, alerts } = watching([{ code: 7, count: 1 }, { code: "B", count: 1 }]);
    for (const code of [7, "B"]) monitor.record(coded(code));
    monitor.resetOnly({ code: "7" });
    const { byCode, byName, total } = monitor.metrics();
    assertEquals([byCode, byName, total], [{ B: 1 }, { KitError: 2 }, 2]);
    for (const code of [7, "B"]) monitor.record(coded(code));
    assertEquals(alerts, [7, "B", 7]);
    for (const wrong of [{}, undefined, "B", { kode: "B" }]) {
      assertThrows(() => monitor.resetOnly(wrong), TypeError, "is missing");
    }
  });
});
