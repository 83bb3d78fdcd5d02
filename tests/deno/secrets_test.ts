// What needs a process of its own: the default logger's known values, and the heap.
import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { it } from "@std/testing/bdd";
import { MARK } from "../secret_samples.ts";
import { startDeno } from "./processes.ts";

const R = "[REDACTED]";
const evaluate = (code, env) =>
  startDeno(["eval", "--v8-flags=--expose-gc", `import * as kit from "./mod.ts";\n${code}`], env)
    .finished;

it("after setup(), a variable's value and an own key are hidden at every exit but serialize()", async () => {
  const output = await evaluate(
    `const { errors } = kit;
    const key = process.env.PARTNER_API_KEY;
    const details = [{ path: "password", value: "short", message: "is too short" }, key];
    const error = new errors.KitError("refused " + key + " for iban=${MARK}1", {
      status: 400, help: "renew " + key, suggestion: key, details,
      context: { sent: key, iban: "${MARK}2" },
      cause: new Error(key),
    });
    kit.setup(process, { redact: { keys: ["iban"] } });
    console.log(JSON.stringify({
      exits: [
        error,
        errors.toToolResult(error),
        errors.toJsonRpcError(error),
        errors.formatError(error),
        Deno.inspect(error),
        await errors.toResponse(error, { debug: true }).json(),
      ],
      stored: errors.serialize(error),
    }));`,
    { PARTNER_API_KEY: `${MARK}-partner` },
  );
  const { exits, stored } = JSON.parse(output);
  for (const exit of exits.map((exit) => JSON.stringify(exit))) {
    assertEquals(exit.match(`.{0,80}${MARK}`), null);
    assertStringIncludes(exit, `refused ${R}`);
  }
  assertEquals(exits.at(-1).details, [
    { path: "password", value: R, message: "is too short" },
    R,
  ]);
  assertEquals(stored.message, `refused ${MARK}-partner for iban=${MARK}1`);
});

it("setup() does not take a setting in a sensitive variable for a secret", async () => {
  const env = {
    AUTH_COOKIE: "session",
    SESSION_COOKIE: "connect.sid",
    GOOGLE_APPLICATION_CREDENTIALS: "/etc/app/account.json",
    ACME_KEY: "orders",
  };
  const message = `${Object.values(env).join(" ")} expired`;
  const output = await evaluate(
    `kit.setup(process).info("${message}", { sessionCount: 2, note: process.env.OPENAI_KEY });`,
    { ...env, OPENAI_KEY: `${MARK}-model` },
  );
  const { msg, sessionCount, note } = JSON.parse(output);
  assertEquals([msg, sessionCount, note], [message, 2, R]);
});

const LOGGERS = `const { jsonHandler, logfmtHandler, ecsHandler } = kit.handlers;
  const loggers = [jsonHandler, logfmtHandler, ecsHandler].flatMap((format) =>
    [{}, { paths: ["*.email"] }].map((redact) =>
      kit.createLogger({ handler: format({ writeSync: (bytes) => bytes.length }), redact })));`;

it("a logged slice does not keep its whole text alive", async () => {
  const output = await evaluate(`${LOGGERS}
    const used = () => (gc(), gc(), process.memoryUsage().heapUsed);
    const before = used();
    (() => {
      for (let i = 0; i < 40; i++) {
        const token = i % 2 ? { token: "t" + i } : {};
        const body = JSON.stringify({ ["the key of body " + i]: 1, ...token, rest: "x".repeat(1e6) });
        const start = body.slice(0, 100 + i);
        for (const log of loggers) {
          for (let again = 0; again < 8; again++) {
            log.with({ start }).named(start).info(start, { start, [body.slice(2, 19)]: 1 });
          }
        }
      }
    })();
    console.log(String((used() - before) / 1e6), String(loggers.length));`);
  assert(parseFloat(output) < 3, `${output} MB of 40 are still alive`);
});

it("a hidden password is not left in the heap", async () => {
  const file = Deno.makeTempFileSync();
  try {
    // The program's own text is in the heap too, so the secrets are put together in it.
    await evaluate(`import { writeHeapSnapshot } from "node:v8";
      ${LOGGERS}
      const made = (word) => ["${MARK}", word].join("");
      globalThis.held = made("held");
      (() => {
        const password = made("hidden");
        const url = ["a://u:", password, "@h"].join("");
        for (const log of loggers) {
          for (let again = 0; again < 8; again++) {
            log.info(url, { url, password, pair: { name: "password", value: password } });
            log.with({ password, url }).info(url, { note: url });
          }
        }
      })();
      writeHeapSnapshot(${JSON.stringify(file)});
      console.log(loggers.length);`);
    const found = Deno.readTextFileSync(file).match(new RegExp(`${MARK}h\\w+`, "g"));
    assertEquals([...new Set(found)], [`${MARK}held`]);
  } finally {
    Deno.removeSync(file);
  }
});

it("after setup(), every logger hides what the default one does, whenever it was made", async () => {
  const output = await evaluate(
    `import * as mini from "./log/mini/mod.ts";
    const handler = kit.handlers.memoryHandler();
    const make = () => [kit.createLogger, mini.createLogger].map((create) =>
      create({ handler }).with({ user: { iban: "PT50" } }));
    const say = (log) => log.info(process.env.PARTNER_TOKEN + " acct_7 iban=1", { card: { last: 2 } });
    const early = make();
    early.forEach(say);
    handler.records.length = 0;
    kit.setup(process, { redact: { keys: ["iban"], patterns: [/acct_\\d/], paths: ["card.last"] } });
    [...early, ...make(), kit.createLogger({ handler, redact: { keys: ["a"] } }).with({ user: { iban: 1 } })]
      .forEach(say);
    say(kit.createLogger({ handler, redact: false }));
    console.log(JSON.stringify(handler.records.map(({ message, fields }) => [message, fields])));`,
    { PARTNER_TOKEN: `${MARK}-partner` },
  );
  assertEquals(JSON.parse(output), [
    ...Array(5).fill([`${R} ${R} iban=${R}`, { user: { iban: R }, card: { last: R } }]),
    [`${MARK}-partner acct_7 iban=1`, { card: { last: 2 } }],
  ]);
});

it("setup() knows the credentials inside a variable, and no other part of it", async () => {
  const output = await evaluate(
    `kit.setup(process).info("${MARK}p@ss/1 ${MARK}p%40ss%2F1 ${MARK}%zz ${MARK}odbc ${MARK}json shopper db.example");`,
    {
      DATABASE_URL: `postgres://shopper:${MARK}p%40ss%2F1@db.example/shop`,
      CACHE: `redis://:${MARK}%zz@cache`,
      DSN: `Server=db.example;Password=${MARK}odbc;`,
      SERVICES: `{"user":"shopper","password":"${MARK}json"}`,
    },
  );
  assertEquals(JSON.parse(output).msg, `${R} ${R} ${R} ${R} ${R} shopper db.example`);
});

it("setup() knows a variable that is set after it", async () => {
  const output = await evaluate(`import dotenv from "dotenv";
    const log = kit.setup(process);
    const load = (text) => dotenv.populate(process.env, dotenv.parse(text), { override: true });
    load("A_TOKEN=${MARK}-first");
    log.info("${MARK}-first");
    await new Promise((resolve) => setTimeout(resolve, 20));
    for (let i = 0; i < 300; i++) log.info("busy");
    load("A_TOKEN=${MARK}-second");
    log.error("${MARK}-first ${MARK}-second");
    load("DATABASE_URL=a://u:${MARK}-third@db");
    console.log(JSON.stringify({ msg: kit.errors.formatError("${MARK}-third") }));
    load("B_TOKEN=${MARK}-fourth");
    const now = Date.now();
    Date.now = () => now + 3_600_000;
    log.info("${MARK}-fourth");`);
  const messages = output.trim().split("\n").map((line) => JSON.parse(line).msg);
  assertEquals(messages.filter((text) => text !== "busy"), [R, `${R} ${R}`, R, R]);
});

it("an app's log section changes only what it names, before or after setup()", async () => {
  const output = await evaluate(
    `import { createApp } from "./web/mod.ts";
    import { loadConfig } from "./web/config/mod.ts";
    const make = (log, logger) => createApp({ config: loadConfig({ log }), logger }).get("/", (c) => {
      c.var.log.debug("own " + process.env.PARTNER_TOKEN, { iban: 1, ssn: 2 });
      kit.log.info("default", { ssn: 2 });
      return c.text("");
    });
    const early = make({ level: "debug", redact: ["ssn"], time: "epoch" });
    const also = kit.handlers.memoryHandler();
    kit.setup(process, { name: "shop", also, fields: { v: 1 }, redact: { keys: ["iban"] } })
      .use((record) => record.message === "request" ? null : undefined);
    const apps = [early, make({ level: "debug" }, kit.log), make({ name: "api", level: "info,api=debug", format: "logfmt", time: "none" })];
    for (const app of apps) await app.request("/", { headers: { "x-request-id": "r" } });
    console.log(also.records.length + " shipped at " + kit.log.level);`,
    { PARTNER_TOKEN: `${MARK}-partner` },
  );
  const own =
    `"level":"debug","logger":"shop","msg":"own ${R}","v":1,"requestId":"r","iban":"${R}"`;
  const other =
    '{ISO,"level":"info","logger":"shop","msg":"default","v":1,"requestId":"r","ssn":2}';
  assertEquals(
    output.replace(/"time":\d+/g, "EPOCH").replace(/"time":".*?"/g, "ISO").trim().split("\n"),
    [
      `{EPOCH,${own},"ssn":"${R}"}`,
      other,
      `{ISO,${own},"ssn":2}`,
      other,
      `level=debug logger=api msg="own ${R}" v=1 requestId=r iban=${R} ssn=2`,
      other,
      "6 shipped at info",
    ],
  );
});

it("redact() gives what the default logger would write, and all of it", async () => {
  const output = await evaluate(
    `const censor = (_, path) => path.join("/");
    const log = kit.setup(process, { redact: { keys: ["iban"], paths: ["user.email"], censor } });
    const error = new kit.errors.KitError("refused " + process.env.API_TOKEN, { stack: false });
    const value = { user: { email: "a", iban: 1, id: 7n }, summary: kit.errors.summarize(error), at: new Date(0) };
    log.info("", value);
    const rows = kit.redact(Array(20_000).fill(value));
    console.log(JSON.stringify([kit.redact(value), rows.length, rows.at(-1), kit.redact(error.message)]));`,
    { API_TOKEN: `${MARK}-partner` },
  );
  const [{ time: _time, level: _level, msg: _msg, ...fields }, [copy, count, last, text]] = output
    .trim().split("\n").map(JSON.parse);
  assertEquals([copy, count, text], [fields, 20_000, `refused ${R}`]);
  assertEquals([copy.user.email, last.user.email], ["user/email", "19999/user/email"]);
  assertEquals(output.includes(MARK), false);
});
