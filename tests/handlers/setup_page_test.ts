// What needs a real page's events is in tests/runtimes/browsers.mjs.
import { assert, assertEquals, assertMatch, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { setupPage } from "../../handlers/hosts/page/mod.ts";
import { memoryHandler } from "../../handlers/mod.ts";
import { asInPage, consoleCalls, nextTurn, replacing, watchingTimers } from "../support.ts";

/** A page whose server gives these answers, each a status, a response or an error, and then 204. */
function page(answers = [], options = {}) {
  const [requests, received, failures] = [[], [], []];
  const handler = memoryHandler();
  const log = setupPage({
    url: "/logs",
    handler,
    onError: (error) => failures.push(error.message),
    async fetch(url, init) {
      requests.push({ url, ...init, bytes: new Blob([init.body]).size });
      const answer = await (answers.shift() ?? 204);
      if (answer instanceof Error) throw answer;
      if (answer === 204) received.push(...JSON.parse(init.body));
      return typeof answer === "number" ? new Response(null, { status: answer }) : answer;
    },
    ...options,
  });
  return { log, requests, received, failures, shown: handler.records };
}

async function turnsUntil(condition) {
  for (let turns = 0; !condition(); await nextTurn()) assert(turns++ < 1000, `${condition}`);
}

const numbers = (count) => Array.from({ length: count }, (_, i) => i);
const lostIn = (records) =>
  records.filter(({ message }) => message === "records were dropped").map((one) =>
    one.fields.count
  );

describe("setupPage()", () => {
  it("posts the small logger's records, redacted, with its headers", async () => {
    const { log, requests, received, shown } = page([], {
      name: "shop",
      fields: { release: "1.4" },
      headers: { "x-csrf": "7" },
    });
    log.debug("unseen");
    log.named("cart").warn("slow", { password: "hunter2" });
    await log.close();
    assertEquals(received.map(({ page: _page, ...record }) => record), shown);
    assertEquals(received.map(({ name, fields }) => [name, fields]), [
      ["shop/cart", { release: "1.4", password: "[REDACTED]" }],
    ]);
    assertEquals(requests.map(({ url, method, headers }) => [url, method, headers]), [
      ["/logs", "POST", { "content-type": "application/json", "x-csrf": "7" }],
    ]);
  });

  it("writes to the console, with the message as text and the fields as an object", async () => {
    const { log } = page([], { handler: undefined, name: "shop" });
    assertEquals(consoleCalls(() => log.warn("100%c", { token: "t" })), [
      ["warn", "%s", "[shop] 100%c", { token: "[REDACTED]" }],
    ]);
    await log.close();
  });

  it("sends small batches in order, each of which can outlive the page", async () => {
    const { log, requests, received } = page();
    for (const i of numbers(600)) log.info("日本語のメッセージ", { i });
    await log.close();
    assertEquals(received.map(({ fields }) => fields.i), numbers(600));
    assert(requests.every(({ keepalive, bytes }) => keepalive && bytes <= 16_385));
  });

  it("sends a record that is too large for keepalive by itself", async () => {
    const { log, requests, received } = page();
    for (const size of [1, 100_000, 1]) log.info("x".repeat(size));
    await log.close();
    assertEquals([received.length, requests.map((one) => one.keepalive)], [3, [true, false, true]]);
  });

  it("sends by itself, and waits longer after each failure, or as long as it is asked to", async () => {
    const busy = new Response(null, { status: 429, headers: { "retry-after": "90" } });
    const { log, received, failures } = page([new TypeError("Failed to fetch"), 503, 408, busy]);
    const { delays, pending } = await watchingTimers(async () => {
      log.info("kept");
      await turnsUntil(() => received.length > 0);
    }, { hurry: true });
    const waits = delays.filter(Boolean);
    assertEquals([waits.length, waits[0], waits[4], pending], [5, 1000, 90_000, 0]);
    assert([1000, 2000, 4000].every((most, i) => waits[i + 1] >= most / 2 && waits[i + 1] <= most));
    assertEquals(failures, ["Cannot send records: Failed to fetch; they are kept"]);
    await log.close();
    assertEquals(received.length, 1);
  });

  it("goes on sending after its timer has fired during a request", async () => {
    let answer;
    const { log, requests, received } = page([new Promise((resolve) => answer = resolve)]);
    await watchingTimers(async () => {
      log.info("first");
      await turnsUntil(() => requests.length === 1);
      log.info("second");
      await nextTurn();
      answer(204);
      await turnsUntil(() => received.length === 2);
      log.info("third");
      await turnsUntil(() => received.length === 3);
    }, { hurry: true });
    await log.close();
  });

  it("holds a mebibyte through an outage, and then says how many it lost", async () => {
    const { log, received } = page([503, 503]);
    for (const i of numbers(150)) log.info("x".repeat(10_000), { i });
    await log.flush();
    await log.flush();
    await log.close();
    const [lost] = lostIn(received);
    assert(lost > 40 && lost < 50);
    assertEquals(received.slice(0, -1).map(({ fields }) => fields.i), numbers(150 - lost));
  });

  it("gives up a batch that is refused, and counts it", async () => {
    const { log, received, failures } = page([400]);
    log.info("one");
    log.info("two");
    await log.close();
    assertEquals([received, failures], [[], ["Cannot deliver 2 record(s): status 400"]]);
  });

  it("takes an HTML page for a refusal, and tells the server once it is back", async () => {
    const html = (body) => new Response(body, { headers: { "content-type": "text/html" } });
    const { log, received, failures } = page([html("OK"), html("<p>Sign in")]);
    for (const message of ["taken", "lost", "later"]) {
      log.info(message);
      await log.flush();
    }
    await log.close();
    const reason = "status 200 with an HTML page";
    assertEquals(failures, [`Cannot deliver 1 record(s): ${reason}`]);
    assertEquals(received.map(({ fields }) => fields), [{}, { count: 1, reasons: [reason] }]);
  });

  it("does not loop when onError logs and the server refuses everything", async () => {
    const { log, requests } = page(numbers(99).fill(403), { onError: (error) => log.warn(error) });
    log.info("x");
    await log.flush();
    await log.close();
    assertEquals(requests.length, 3); // the record, what onError logs, and their count
  });

  it("counts what it holds when it is closed during an outage, and leaves no timer", async () => {
    const { log, failures } = page([503]);
    const { pending } = await watchingTimers(() => (log.info("x"), log.close()));
    assertEquals([pending, failures[1]], [0, "Cannot deliver 1 record(s): the logger is closed"]);
  });

  it("sends 10 of one error and 100 errors in a minute, and counts the rest", async () => {
    const { log, received, shown } = page();
    const at = (now, work) => replacing(Date, "now", () => now, work);
    const error = new Error("again");
    at(1e12, () => {
      for (const i of numbers(500)) log.error("loop", { error, i });
      for (const i of numbers(500)) log.error("each", new Error(`${i}`));
      log.error("no error in this one");
    });
    at(1e12 + 60_000, () => log.error("loop", error));
    await log.close();
    const count = (text) => received.filter(({ message }) => message === text).length;
    assertEquals(["loop", "each", "no error in this one"].map(count), [11, 90, 1]);
    assertEquals([lostIn(received), shown.length], [[900], 1002]);
  });

  // Node has no global events, and an older workerd has no capture phase.
  (globalThis.dispatchEvent && !globalThis.WebSocketPair ? it : it.skip)(
    "sends what fits as the page closes, errors first, and counts the rest",
    async () => {
      const { log, requests, received } = asInPage(page);
      for (const i of numbers(100)) log.info("x".repeat(1000), { i });
      log.error("last words");
      // With storage, the rest would wait there for the next visit.
      replacing(globalThis, "localStorage", undefined, () => dispatchEvent(new Event("pagehide")));
      assertEquals(requests.map(({ keepalive }) => keepalive), [true]);
      assert(requests[0].bytes > 60_000 && requests[0].bytes <= 65_536);
      await nextTurn();
      await log.close();
      assertEquals(received.at(-2).message, "last words");
      assertEquals(received.length - 1 + lostIn(received)[0], 101);
    },
  );

  it("lists what is wrong with its options", () => {
    assertMatch(
      assertThrows(() => setupPage({ level: "loud", intervall: 1 }), TypeError).message,
      /^Cannot set up page: url is missing; level must be .*; unknown option "intervall"/,
    );
    assertThrows(() => setupPage("/logs"), TypeError, "options must be an object");
    assertThrows(() => setupPage({ url: 7 }), TypeError, "url must be an address, not 7");
  });
});
