import { assert, assertEquals, assertStringIncludes, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import { formatError, join, KitError, serialize, toResponse, wrap } from "../../errors/mod.ts";
import { wrapFetch } from "../../handlers/mod.ts";
import { CARD_NUMBER, createLogger, dump, EMAIL_ADDRESS, secret } from "../../log/mod.ts";
import { terms } from "../../txt/mod.ts";
import { HIDDEN_KEYS, MARK, PLAIN_TEXTS, SECRET_TEXTS, SHOWN_KEYS } from "../secret_samples.ts";
import { awkwardText, consoleCalls, holds, testLogger } from "../support.ts";

const R = "[REDACTED]";

/** The fields as they are written, which must not depend on how they reach the logger. */
function written(fields, redact) {
  const { log, records, failures } = testLogger({ redact });
  log.info("x", fields);
  log.with(fields).info("x");
  assertEquals([records[1].fields, failures], [records[0].fields, []]);
  return records[0].fields;
}

function masked(text, redact) {
  const { log, records } = testLogger({ redact });
  log.info(text);
  assertEquals(written({ a: [text] }, redact), { a: [records[0].message] });
  return records[0].message;
}

const keyed = (keys, value) => Object.fromEntries(keys.map((key) => [key, value]));

describe("sensitive keys", () => {
  it("are known by their words", () => {
    assertEquals(written({ a: keyed(HIDDEN_KEYS, "v") }), { a: keyed(HIDDEN_KEYS, R) });
  });

  it("are not those that only talk about a secret", () => {
    assertEquals(written(keyed(SHOWN_KEYS, "v")), keyed(SHOWN_KEYS, "v"));
  });

  it("include the word for a password in each language of the dictionary", () => {
    const keys = Object.values(terms.password);
    assert(keys.includes("senha") && keys.includes("密码"));
    assertEquals(written(keyed(keys, "v")), keyed(keys, R));
  });

  it("keep a value that cannot be a secret, unless they are the user's own", () => {
    const blank = { mustChangePassword: true, secret: false, apiKey: null, token: "" };
    assertEquals(written(blank), blank);
    const names = Object.keys(blank);
    for (const redact of [{ keys: names }, { paths: names }]) {
      assertEquals(written(blank, redact), keyed(names, R));
    }
  });

  it("that also mean something else are judged by their value", () => {
    const plain = {
      tests: { pass: 10, fail: 0 },
      many: { pass: 12_000, failed: 3 },
      init: { credentials: "include" },
      GOOGLE_APPLICATION_CREDENTIALS: "/etc/app/account.json",
      auth: "oauth2",
    };
    assertEquals(written(plain), plain);
    const logins = (value) => ({
      a: { pass: value ?? 48151623 },
      b: { credentials: value ?? "hunter2" },
      c: { auth: value ?? "ada:hunter2" },
      d: { auth: { user: "ada", pass: value ?? "hunter2" } },
    });
    assertEquals(written(logins()), logins(R));
  });

  it("hide the value that stands beside them, and its copies", () => {
    const pairs = (value) => ({
      note: `tried ${value} twice`,
      env: [{ name: "DB_PASSWORD", value }, { name: "DB_HOST", value: "db" }],
      parameter: { Value: value, Name: "/prod/db/password" },
      tag: { KEY: "api_key", VALUE: value },
      issue: { path: ["user", "password"], input: value, code: "too_small" },
      request: { method: "POST", path: "/token", value: 7 },
    });
    assertEquals(written(pairs(`${MARK}hunter2`)), pairs(R));
  });

  it("hide their value throughout the record", () => {
    const token = `${MARK}/t0k+en`;
    const record = (shown, inUrl, otp) => ({
      url: `https://a.example/reset-password/${inUrl}?next=/`,
      seen: { [shown]: 1 },
      mail: { text: `Your code is ${otp}`, code: otp },
      user: { token: shown, otp },
    });
    assertEquals(written(record(token, encodeURIComponent(token), 482913)), record(R, R, R));

    const { log, records } = testLogger({ redact: { keys: ["iban"] } });
    const headers = { authorization: `Bearer ${MARK}a1`, cookie: `theme=dark; sid=${MARK}b123` };
    const child = log.with({ headers, iban: "PT500002" });
    child.info(`dark ${MARK}a1 ${MARK}b123 PT500002`);
    assertEquals(records[0].message, `dark ${R} ${R} ${R}`);
  });

  it("hide the copies of each of thousands of tokens", () => {
    const rows = Array.from({ length: 3000 }, (_, i) => `${MARK}-${i}x`)
      .map((token) => ({ url: `/i/${token}`, token }));
    assertEquals(written({ rows }), { rows: rows.map(() => ({ url: `/i/${R}`, token: R })) });
  });

  it("leave alone what equals their value by chance, or only stands beside a secret", () => {
    const record = (hidden) => ({
      note: "postgres is admin in eu-west-1, whose lease has expired",
      user: "postgres",
      password: hidden ?? "postgres",
      pwd: hidden ?? "admin",
      token: hidden ?? "expired",
      credentials: hidden ?? { region: "eu-west-1", secret: MARK + MARK },
    });
    assertEquals(written(record()), record(R));
  });

  it("keep a validator's messages about their field", () => {
    const messages = {
      flat: { fieldErrors: { password: ["Zu kurz"], token: ["Required"] } },
      bare: { password: ["Too small: expected string to have >=8 characters", "Add a digit"] },
      tree: {
        properties: { password: { errors: ["Add a digit"] } },
        token: { _errors: ["太短了啊"] },
      },
      errors: { password: "Add a digit", apiKey: "key.too_short" },
      details: {
        password: "is too short",
        token: "expired",
        pwd: "needs a digit",
        secret: "Password must have a digit",
      },
      fields: { password: "must not be blank", email: "must not be blank" },
    };
    assertEquals(written(messages), messages);
    const values = (hidden) => ({
      form: { password: hidden ?? ["correct horse battery"], token: hidden ?? "must be hidden" },
      errors: { password: hidden ?? "hunter2", token: hidden ?? ["a1b2"] },
      details: {
        password: hidden ?? "Life is too short 2024!",
        pwd: hidden ?? "you must be joking",
      },
      fields: { password: hidden ?? ["correct horse battery"] },
      byField: { errors: { password: { path: "password", msg: "short", value: hidden ?? "abc" } } },
    });
    assertEquals(written(values()), values(R));
  });

  it("hide an OAuth code, and no other", () => {
    const code = `${MARK}0f1e2d3c4b5a6978`;
    const logins = (code) => ({ query: { code, state: "a1" }, form: { grant_type: "x", code } });
    assertEquals(written(logins(code)), logins(R));
    const others = { order: { code, state: "paid" }, error: { code } };
    assertEquals(written(others), others);
  });

  it("hide a form's second field, and what is bound to a statement or stored in Redis", () => {
    const secrets = (value, list) => ({
      form: { password: value, confirm: value, pw: value },
      knex: { sql: 'insert into "users" ("password") values (?)', bindings: list },
      drizzle: { query: "select id from sessions where api_token = $1", params: list },
      pg: { text: "update users set password = $1 where id = $2", values: list },
      prisma: {
        query: 'INSERT INTO "User" ("email","apiKey") VALUES ($1,$2)',
        params: list === R ? R : JSON.stringify(list),
      },
      command: { name: "hset", args: list === R ? R : ["user:1", "password", value] },
      reset: { name: "setex", args: list === R ? R : ["reset_token:7", "60", value] },
      kubernetes: { "tls.key": value, ".dockerconfigjson": value },
    });
    assertEquals(written(secrets("hunter2", [7, "hunter2"])), secrets(R, R));
    const plain = {
      form: { email: "ada@example.com", confirm: "yes" },
      knex: { sql: "select * from orders where id = ?", bindings: [7] },
      command: { name: "hset", args: ["user:1", "city", "Porto"] },
      search: { query: "forgot password", params: { page: 2 } },
    };
    assertEquals(written(plain), plain);
  });

  it("hide the password among a command's arguments", () => {
    const command = (value) => ({ argv: ["redis-cli", "-h", "cache", "-a", value, "ping"] });
    assertEquals(written(command("hunter2")), command(R));
    assertEquals(written({ argv: ["ls", "-a", "docs"] }), { argv: ["ls", "-a", "docs"] });
  });

  it("are the same inside text", () => {
    const pairs = (keys, value) =>
      keys.filter((key) => /^[\w.[\]-]+$/.test(key) && !key.includes("PWD"))
        .map((key) => `${key}=${value}`);
    for (const [keys, value] of [[HIDDEN_KEYS, R], [SHOWN_KEYS, "v1"]]) {
      assertEquals(pairs(keys, "v1").map((text) => masked(text)), pairs(keys, value));
    }
  });

  it("include the first release's, in any case and with separators anywhere", () => {
    const first =
      "password passwd secret token accesstoken refreshtoken idtoken apikey xapikey clientsecret privatekey authorization proxyauthorization cookie setcookie";
    const spelling = fc.array(fc.constantFrom("", "", "", "-", "_", "upper"), { minLength: 18 });
    return holds(
      fc.property(fc.constantFrom(...first.split(" ")), spelling, (word, edits) => {
        const key = word.replace(
          /./g,
          (c, i) => edits[i] === "upper" ? c.toUpperCase() : c + edits[i],
        );
        assertEquals(written({ [key]: 1, url: new URL(`https://a.example/?${key}=1&b=2`) }), {
          [key]: R,
          url: `https://a.example/?${key}=${R}&b=2`,
        });
      }),
      1000,
    );
  });

  it("can be added to, in text too", () => {
    const redact = { keys: ["tax-id"] };
    assertEquals(
      masked('taxId=1 /a?user[tax_id]=2 {"TAXID":"3"} --tax-id 4', redact),
      `taxId=${R} /a?user[tax_id]=${R} {"TAXID":"${R}"} --tax-id ${R}`,
    );
  });

  it("can be allowed, which leaves the other rules on", () => {
    const redact = { allow: ["design-token", "sig"], values: ["known-value"] };
    assertEquals(
      written({
        designToken: "red",
        DESIGN_TOKEN: "known-value",
        text: "/a?design_token=red&sig=1&token=2",
        token: "t",
      }, redact),
      {
        designToken: "red",
        DESIGN_TOKEN: R,
        text: `/a?design_token=red&sig=1&token=${R}`,
        token: R,
      },
    );
  });

  it("hide the next item of arguments, raw headers and pairs, but not of a list of names", () => {
    const lists = (value) => ({
      argv: ["deploy", "--token", value, "--region", "eu"],
      rawHeaders: ["X-Kind", "token", "Cookie", value, "Host", "a"],
      entries: [["x-api-key", value], ["accept", "*/*"]],
      missing: ["password", "email"],
    });
    assertEquals(written(lists("v")), lists(R));
  });
});

describe("credentials inside text", () => {
  it("are hidden, and nothing around them is", () => {
    assertEquals(SECRET_TEXTS.map(({ text }) => masked(text)), SECRET_TEXTS.map((s) => s.masked));
  });

  it("are not seen in prose, placeholders, hashes and ids", () => {
    assertEquals(PLAIN_TEXTS.map((text) => masked(text)), PLAIN_TEXTS);
  });

  it("are found at the end of a long text", () => {
    const filler = 'the token is near: key=1, "auth" at a://b:1/ \\ '.repeat(4000) + "\n";
    const { log, records } = testLogger();
    const samples = SECRET_TEXTS.filter((_, i) => i % 12 === 0);
    for (const { text } of samples) log.info(filler + text);
    assertEquals(records.filter(({ message }) => message.includes(MARK)).length, 0);
  });

  it("leave no part behind where a record is cut", () => {
    const { log, records } = testLogger({ maxRecordBytes: 512 });
    for (const { text } of SECRET_TEXTS) {
      for (let pad = 200; pad < 330; pad += 9) {
        log.info("", { s: `${" ".repeat(pad)}${text}\n${"é".repeat(300)}` });
      }
    }
    assertEquals(records.filter(({ fields }) => !fields.s.endsWith("[Truncated]")), []);
    assertEquals(records.filter(({ fields }) => fields.s.includes(MARK.slice(0, 3))), []);
  });

  it("are hidden whatever a password holds, if it is quoted or encoded", () =>
    holds(fc.property(awkwardText, (text) => {
      const password = `x${text.toWellFormed()}${MARK}`;
      const json = (password) => JSON.stringify({ user: "ada", password, n: 1 });
      const twice = (password) => JSON.stringify({ body: json(password) });
      for (const form of [json, twice]) assertEquals(masked(form(password)), form(R));
      const encoded = encodeURIComponent(password);
      assertEquals(
        masked(`a://u:${encoded}@h/?token=${encoded}&b=1`),
        `a://u:${R}@h/?token=${R}&b=1`,
      );
    })));

  it("are hidden in a key, and two keys stay two", () => {
    assertEquals(written({ pools: new Map([["a://u:one@h", 1], ["a://u:two@h", 2]]) }), {
      pools: { [`a://u:${R}@h`]: 1, [`a://u:${R}@h~2`]: 2 },
    });
  });

  it("are hidden in bytes, which anyone can decode", () => {
    const bytes = new TextEncoder().encode("a=1&password=hunter2");
    assertEquals(atob(written({ bytes }).bytes), `a=1&password=${R}`);
    const { log, records } = testLogger();
    dump(bytes, { logger: log });
    assertEquals(records.map(({ message }) => message.split("|")[1]), ["a=1&password=***", "****"]);
  });

  it("stay with text: false, but for a URL object's, and keys and values still go", () => {
    const text = "a://u:pw@h";
    assertEquals(
      written({ text, url: new URL(text), token: 1, v: "known-value" }, {
        text: false,
        values: ["known-value"],
      }),
      { text, url: `a://u:${R}@h`, token: R, v: R },
    );
  });

  it("include card numbers and e-mail addresses for those who ask", () => {
    const redact = { patterns: [CARD_NUMBER, EMAIL_ADDRESS] };
    const cards = [
      "4242 4242 4242 4242",
      "5555-5555-5555-4444",
      "378282246310005",
      "3782 822463 10005",
    ];
    const addresses = ["ada+shop@mail.example.co.uk", "josé@españa.example", "ada%40example.com"];
    for (const text of [...cards, ...addresses]) {
      assertEquals(masked(`(${text}).`, redact), `(${R}).`);
    }
    const others =
      "4242424242424241 1766309427000 0.4242424242424242 react@18.2.0 @scope/kit f@app.js:1:2";
    assertEquals(masked(others, redact), others);
  });
});

describe("redact.values", () => {
  it("hides a value in messages, stacks, keys and URLs, given plain or as a secret()", () => {
    const { log, records } = testLogger({
      redact: { values: ["first-one\n", secret("second one")] },
    });
    log.named("first-one").error("a first-one b", {
      error: new Error("second one"),
      url: new URL("https://a.example/second one"),
      "first-one": 1,
    });
    assertEquals(JSON.stringify(records).match(/first|second/), null);
    assertEquals([records[0].message, records[0].fields[R]], [`a ${R} b`, 1]);
  });

  it("hides it however it is encoded", () => {
    const json = (text) => JSON.stringify(text).slice(1, -1);
    const unicode = (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`;
    const encodings = [
      (text) => text,
      encodeURI,
      encodeURIComponent,
      (text) => encodeURIComponent(text).replace(/%../g, (code) => code.toLowerCase()),
      (text) => encodeURIComponent(encodeURIComponent(text)),
      (text) => `${new URLSearchParams({ a: text })}`.slice(2),
      json,
      (text) => json(json(text)),
      (text) => json(text).replaceAll("/", "\\/").replace(/[^ -~]|[&<>]/g, unicode),
    ];
    return holds(
      fc.property(awkwardText, (text) => {
        const value = `abc${text.toWellFormed()}xyz`;
        const all = encodings.map((encode) => encode(value));
        const { all: hidden } = written({ all }, { values: [value], text: false });
        assertEquals(hidden, all.map(() => R));
      }),
      100,
    );
  });

  it("hides a value of any length", () => {
    const value = Array.from({ length: 5000 }, (_, i) => `${i}/`).join("");
    assertEquals(masked(`a ${value} b`, { values: [value] }), `a ${R} b`);
  });

  it("refuses what it cannot hide safely, and does not show it", () => {
    const cases = [
      [["long enough", secret("abcde")], "redact.values[1] is too short to mask safely"],
      [["      abcde"], "at least 6 characters"],
      [[undefined], "redact.values[0] must be a string"],
      ["abcdefgh", "redact.values must be an array"],
    ];
    for (const [values, text] of cases) {
      const { message } = assertThrows(() => createLogger({ redact: { values } }), TypeError, text);
      assert(!message.includes("abcde"), message);
    }
  });

  it("holds for the report of a handler that fails", () => {
    const handler = {
      handle() {
        throw new Error("known-value a://u:pw@h");
      },
    };
    const log = createLogger({ handler, redact: { values: ["known-value"] } });
    assertStringIncludes(consoleCalls(() => log.info("x"))[0][1], `${R} a://u:${R}@h`);
  });
});

describe("outside the log", () => {
  const failure = (text) =>
    wrap(new Error(text), text, { status: 400, context: { text, ...keyed(HIDDEN_KEYS, MARK) } });

  it("formatError() and a debug response hide the same, and serialize() hides nothing", async () => {
    for (const { text, masked } of SECRET_TEXTS) {
      const error = failure(text);
      const body = await toResponse(error, { debug: true }).json();
      assertEquals([body.detail, body.debug.cause.message], [masked, masked]);
      assertEquals((formatError(error) + JSON.stringify(body)).match(`.{0,80}${MARK}`), null);
      assertEquals(serialize(error).context, error.context);
    }
  });

  it("a response hides the secrets in its details and advice, and keeps a validator's messages", async () => {
    const fields = (secret) => ({
      help: `open /reset?token=${secret}`,
      details: {
        existing: { id: 7, passwordHash: secret, note: `was ${secret}` },
        password: "too short",
        fieldErrors: { password: ["Zu kurz"] },
      },
    });
    const error = new KitError("invalid", { status: 422, ...fields(`${MARK}hunter2`) });
    const { help, details } = await toResponse(error).json();
    assertEquals({ help, details }, fields(R));
  });

  it("JSON.stringify() gives an error's name, and no more than its response", async () => {
    const cause = new Error(`cannot reach a://u:${MARK}@db`);
    const options = { cause, code: "C", context: { row: MARK }, sessionId: MARK };
    const refused = new KitError(`bad token=${MARK}`, {
      ...options,
      status: 409,
      details: { apiKey: MARK, id: 7n },
    });
    const errors = [new KitError("db1 is down", options), wrap(refused, "saving")];
    const results = await Promise.allSettled(errors.map((error) => Promise.reject(error)));
    assertEquals(JSON.parse(JSON.stringify(results)).map(({ reason }) => reason), [
      { name: "KitError", status: 500, code: "C" },
      {
        name: "KitError",
        status: 409,
        code: "C",
        message: `bad token=${R}`,
        details: { apiKey: R, id: "7" },
      },
    ]);
    assertEquals({ ...refused }, { code: "C" });
  });

  it("an aggregate's response has its members' messages, but not what is behind them", async () => {
    const error = join(
      wrap(new KitError("no name", { status: 400, cause: new Error("in table t") }), "row 1"),
      new Error("bad date", { cause: new Error("in column c") }),
      new KitError("db1 is down", { category: "network" }),
      join("a", wrap("10.0.0.5", "b")),
    ).with({ status: 422 });
    assertEquals(
      (await toResponse(error).json()).detail,
      "errors(4): row 1: no name; bad date; Service Unavailable; errors(2): a; b",
    );
  });

  it("wrapFetch()'s debug response hides what its logger does, and never less than the default", async () => {
    const context = { ssn: "1", note: "known-value", token: "t" };
    const cases = [
      [{ keys: ["ssn"], values: ["known-value"] }, { ssn: R, note: R, token: R }],
      [false, { ...context, token: R }],
    ];
    for (const [redact, want] of cases) {
      const serve = wrapFetch(() => Promise.reject(new KitError("no", { context })), {
        logger: testLogger({ redact }).log,
        debug: true,
      });
      assertEquals((await (await serve(new Request("http://a/"))).json()).debug.context, want);
    }
  });
});
