// Whole programs, each in a process of its own.
import { assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { it } from "@std/testing/bdd";
import { withCollector } from "../collector.ts";
import { root, startDeno } from "./processes.ts";

const read = (path) => Deno.readTextFileSync(new URL(path, root));
const run = (...args) => startDeno(["run", ...args]).finished;
const evaluate = (code) => startDeno(["eval", code]).finished;

it("the main job takes an error from the throw to the client", async () => {
  const program = startDeno(["run", "--allow-net=127.0.0.1", "examples/orders/main.ts"]);
  const output = await program.finished;
  assertEquals((await program.errors).match(/request\.signal/), null); // a warning of Deno's
  const [, good, missing, failed] = output.split("→ ");
  assertEquals(output.match(/hunter2|demo-(key|token)/), null);
  assertStringIncludes(
    failed,
    "/charges/2?currency=eur&api_key=[REDACTED] with Bearer [REDACTED])",
  );
  const ids = [good, missing, failed].map((part) => {
    assertStringIncludes(part, "customer.password=[REDACTED]");
    return [...new Set(part.match(/[\da-f-]{36}(?=["\s])/g))];
  });
  assertEquals([ids.map((found) => found.length), new Set(ids.flat()).size], [[1, 1, 1], 3]);
  assertMatch(good, /retrying[^]*status=200[^]*← 200 \{"id":"1","paid":59.9\}/);
  assertMatch(
    missing,
    /WARN .*status=404[^]*← 404 OrderNotFound: nothing has the id 7. Check the id/,
  );
  assertMatch(
    failed,
    /ERROR .*status=503[^]*caused by[^]*bank link is down[^]*← 503 PaymentFailed: retryable is true, after 30000 ms/,
  );
});

it("the order pipeline retries, undoes and alerts", async () => {
  const [, good, unpaid, unsent] = (await run("examples/order_pipeline.ts")).split("→ ");
  assertMatch(good, /retrying.*\nparcel to Lisbon, paid 25/);
  assertMatch(unpaid, /released[^]*step "charge" failed[^]*after 3 attempts[^]*the bank is down/);
  assertMatch(
    unsent,
    /CRITICAL .*orders are failing.*\n.*refunded.*\n.*released[^]*help: Add an address/,
  );
  // The kit's own frames are hidden, and the root is trimmed.
  assertEquals([...new Set(unsent.match(/[^ (]+\.ts(?=:)/g))], ["examples/order_pipeline.ts"]);
  assertStringIncludes(unsent, '{"stock":2,"takings":25}');
});

it("the README shows the quick start and its real output", async () => {
  const steady = (text) =>
    text.replace(/^[\d:.]{12}/gm, "time").replace(/durationMs=[\d.]+/g, "duration");
  const output = await evaluate(
    'console.warn = console.error = console.log; await import("./examples/quick_start.ts")',
  );
  assertStringIncludes(read("README.md"), read("examples/quick_start.ts"));
  assertStringIncludes(steady(read("README.md")), steady(output));
});

for (const handler of ["undefined", "handlers.textHandler(Deno.stdout)"]) {
  it(`a record just before Deno.exit() is written, with the handler ${handler}`, async () => {
    const program = `import { createLogger, handlers } from "./mod.ts";
      createLogger({ handler: ${handler} }).info("last");
      Deno.exit(0);`;
    assertEquals(await evaluate(program), "INFO: last\n");
  });
}

it("closing a logger leaves stdout open, and an unflushed one keeps no process alive", async () => {
  const program = `import { createLogger, handlers } from "./mod.ts";
    const make = () => createLogger({ handler: handlers.textHandler(Deno.stdout.writable) });
    { await using log = make(); log.info("first"); }
    console.log("open");
    make().info("second");`;
  assertEquals(await evaluate(program), "INFO: first\nopen\nINFO: second\n");
});

it("a script that just ends delivers its records, and a long timer keeps none alive", async () => {
  await withCollector([], async ({ url, text }) => {
    const program = `import { createLogger, handlers } from "./mod.ts";
      const shipper = (interval) => handlers.lokiHandler({ url: "${url}", interval });
      createLogger({ handler: shipper() }).info("sent");
      const slow = 600_000;
      const waiting = [shipper(slow), handlers.buffered(shipper(), { interval: slow }), handlers.dedupe(handlers.discard(), { window: slow })];
      const log = createLogger({ handler: handlers.fanout(waiting) });
      log.info("left");
      log.info("left");`;
    await evaluate(program);
    assertEquals(text().match(/sent|left/g), ["sent"]);
  });
});

it("importing and constructing read no clock, draw no randomness, start no timer and do no I/O", async () => {
  const program = `
    const used = [];
    const spy = (name) => () => used.push(name);
    const sink = { writeSync: spy("write"), isTerminal: spy("isTerminal") };
    const stream = new WritableStream();
    for (const [owner, key] of [[Date, "now"], [performance, "now"], [Math, "random"], [crypto, "getRandomValues"],
      [crypto, "randomUUID"], [globalThis, "setTimeout"], [globalThis, "setInterval"], [Intl, "Segmenter"], [stream, "getWriter"]]
    ) owner[key] = spy(key);
    globalThis.Date = new Proxy(Date, { construct: spy("Date") });
    const { createLogger, errors, handlers } = await import("./mod.ts");
    for (const format of ["json", "text", "logfmt", "pretty"]) {
      for (const target of [undefined, sink, stream]) {
        const logger = createLogger({ handler: handlers[format + "Handler"](target), fields: { a: { b: 1 } } });
        handlers.wrapFetch(() => {}, { logger: logger.with({ c: [] }).named("d").group("e") });
      }
    }
    const url = "http://127.0.0.1:1";
    globalThis.fetch = spy("fetch");
    const fs = new Proxy({}, { get: (_, name) => spy(name) });
    const all = [
      ...["victoriaLogs", "otlp", "loki"].map((name) => handlers[name + "Handler"]({ url })),
      handlers.httpHandler({ url, encode: String }), handlers.sentryHandler({ dsn: "http://k@127.0.0.1:1/1" }),
      handlers.syslogHandler(spy("connect")), handlers.ecsHandler(handlers.fileSink("x", { fs })),
      handlers.googleCloudHandler(), handlers.jsonHandler(sink, { timeZone: "Asia/Tokyo" }), errors.createMonitor(),
    ];
    const limited = handlers.rateLimit(handlers.sample(handlers.failover(all), { rates: {} }), { limits: {} });
    createLogger({ handler: handlers.fanout([handlers.buffered(handlers.dedupe(limited))]) });
    new (errors.defineError("Sentinel", { message: "x" }))();
    Date.now(); // shows that the spies work
    console.log(used.join());`;
  assertEquals(await evaluate(program), "now\n");
});

it("deno.json and package.json name the same version and entry points", () => {
  const [jsr, npm] = ["deno.json", "package.json"].map((file) => JSON.parse(read(file)));
  const built = Object.entries(jsr.exports).map((
    [name, file],
  ) => [name, file.replace(/^\.(.*)ts$/, "./dist$1js")]);
  assertEquals([npm.version, Object.entries(npm.exports).map(([name, to]) => [name, to.default])], [
    jsr.version,
    built,
  ]);
});

it("the kit can be imported, and the default log works, without its baseline", async () => {
  const output = await startDeno([
    "eval",
    `
    for (const name of ["TextEncoder", "TextDecoder"]) delete globalThis[name];
    delete Intl.Segmenter;
    const { log, errors } = await import("./mod.ts");
    log.info("é😀 ".repeat(30) + "token=abc123", { error: new errors.KitError("नमस्ते"), url: new URL("http://a/é") });
    log.info("😀".repeat(200_000));`,
  ]).finished;
  assertStringIncludes(output, "é😀 token=[REDACTED]");
  assertStringIncludes(output, "😀[Truncated]");
});
