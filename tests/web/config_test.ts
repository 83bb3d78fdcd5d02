import {
  assert,
  assertEquals,
  assertRejects,
  assertStringIncludes,
  assertThrows,
} from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import { ConfigurationError, serialize } from "../../errors/mod.ts";
import { FORMAT } from "../../handlers/_logger_settings.ts";
import { baseUrl, loadConfig, parseEnv, readConfig } from "../../web/config/mod.ts";
import { holds, testLogger } from "../support.ts";

const entries = {
  "shop.currency": { type: "string", allowed: ["EUR", "USD"], default: "EUR" },
  "shop.rate": { type: "number", min: 0 },
  "shop.sizes": { type: "integer[]" },
  "shop.signing": { type: "string", secret: true },
};
const problems = (source, options) =>
  assertThrows(() => loadConfig(source, { entries, ...options }), ConfigurationError).details;

describe("a config", () => {
  it("has defaults, sections and your own entries", () => {
    const config = loadConfig({ server: { port: 1 }, "shop.rate": 0.5, database: { port: null } }, {
      entries,
    });
    assertEquals(
      [
        "server.port",
        "app.debug",
        "server.maxUploadSize",
        "database.readTimeout",
        "database.writeTimeout",
        "database.port",
      ].map(config.get),
      [1, false, 10 << 20, 20_000, 40_000, undefined],
    );
    assertEquals(config.get("shop"), { currency: "EUR", rate: 0.5 });
    assertEquals(
      ["shop", "shop.currency", "shop.sizes", "log", "sho", "constructor"].map(config.has),
      [true, true, false, false, false, false],
    );
    assertThrows(() => config.get("server.prot"), TypeError, 'did you mean "server.port"');
  });

  it("checks what is set, and cannot be changed any other way", () => {
    const sizes = [1];
    const config = loadConfig({ shop: { sizes } }, { entries });
    sizes.push("x");
    assertThrows(() => config.get("shop.sizes").push("x"), TypeError);
    config.set("shop.currency", "USD");
    assertThrows(
      () => config.set("shop.currency", "GBP"),
      ConfigurationError,
      'one of "EUR", "USD", not "GBP"',
    );
    assertThrows(() => config.set("log.level", "loud"), ConfigurationError, "loud");
    assertEquals([config.get("shop"), config.has("log")], [{ currency: "USD", sizes: [1] }, false]);
    config.set("shop.currency", undefined);
    assertEquals(config.get("shop.currency"), "EUR");
  });

  it("takes whole values from the environment, as the entry's type", () => {
    const variables = {
      PORT: " 80 ",
      DEBUG: "Yes",
      SIZES: "1, 2",
      RATE: 0.5,
      OPTIONS: '{"a":1}',
      PASS: " ${PORT} ",
    };
    const source = {
      app: { debug: "${DEBUG}", name: "a ${PORT}", environment: "$${PORT}" },
      server: { port: "${PORT}" },
      shop: { sizes: "${SIZES}", rate: "${RATE}", signing: "${PASS}" },
      database: { options: "${OPTIONS}" },
      log: { redact: ["${DEBUG}"] },
    };
    for (const env of [variables, new Map(Object.entries(variables))]) {
      const config = loadConfig(source, { entries, env });
      assertEquals(config.get("app"), { name: "a  80 ", environment: "${PORT}", debug: true });
      assertEquals(config.get("shop"), {
        currency: "EUR",
        rate: 0.5,
        sizes: [1, 2],
        signing: " ${PORT} ",
      });
      assertEquals(["server.port", "database.options", "log.redact"].map(config.get), [
        80,
        { a: 1 },
        ["Yes"],
      ]);
    }
  });

  it("lists all its problems, with their lines, and no secret", () => {
    const text = `{
      "server": { "prot": 80, "port": "\${PORT}", "proxyBaseUrl": "http://u:hunter2@a" },
      "app": { "debug": "no", "port": 1, "name": "\${constructor}" },
      "database": { "password": 123456, "pasword": "hunter2", "pool": "hunter2", "tls": { "ca": "" } },
      "shop": { "rate": -1, "signing": ["hunter2"] }, "shop.rate": 1,
      "log": { "format": "xml" }
    }`;
    const more = { ...entries, "shop.id": { type: "string", required: true } };
    const error = assertThrows(
      () => loadConfig(text, { entries: more, env: { PORT: "hunter2" } }),
      ConfigurationError,
    );
    assertEquals(error.details, [
      'line 2: unknown key "server.prot" (did you mean "server.port"?)',
      "line 2: server.port must be an integer from 0 to 65535 (from the variable PORT)",
      'line 3: app.debug must be true or false, not "no"',
      'line 3: unknown key "app.port" (did you mean "server.port"?)',
      "line 3: app.name needs the variable constructor, which is not set",
      "line 4: database.password must be a string",
      'line 4: unknown key "database.pasword" (did you mean "database.password"?)',
      "line 4: database.pool is a section, and must be an object",
      "line 5: shop.rate must be a number of at least 0, not -1",
      "line 5: shop.signing must be a string",
      "line 5: shop.rate is given twice",
      "shop.id is required",
      `in log, format must be ${FORMAT.expected}, not "xml"`,
      "server.proxyBaseUrl must be an http or https URL with no user, query or fragment",
      'database.tls.ca is used only if database.tls.mode is "verify"',
    ]);
    for (const problem of error.details) assertStringIncludes(error.message, problem);
    assert(!/hunter2|123456/.test(JSON.stringify(serialize(error))));
  });

  it("keeps secrets out of a log, whole or by section", () => {
    const config = loadConfig({
      shop: { signing: "hunter2" },
      database: { options: { url: "hunter2" } },
    }, { entries });
    const { log, records } = testLogger();
    log.info("start", { config, shop: config.get("shop") });
    assertEquals([records[0].fields.shop.signing, records[0].fields.config.server.port], [
      "[REDACTED]",
      8080,
    ]);
    assert(!JSON.stringify([records, config]).includes("hunter2"));
  });

  it("refuses entries that are wrong", () => {
    const wrong = {
      "app.name": { type: "string" },
      server: { type: "string" },
      a: { type: "text" },
      b: { type: "integer", default: "1" },
      c: {},
    };
    const { message } = assertThrows(() => loadConfig({}, { entries: wrong }), TypeError);
    assertEquals(message.split("; ").length, 5);
  });

  it("gives the app's base URL", () => {
    const servers = [{ host: "0.0.0.0" }, { host: "::1" }, { domain: "a.b", port: 80 }, {
      proxyBaseUrl: "https://a.b/api/",
    }, { domain: "a.b", port: 443 }];
    assertEquals(servers.map((server) => baseUrl(loadConfig({ server }))), [
      "http://localhost:8080",
      "http://[::1]:8080",
      "http://a.b",
      "https://a.b/api",
      "https://a.b",
    ]);
  });
});

describe("a config file", () => {
  const clean = '{\n  "app": { "name": "café // bar" }\n}\n';
  const utf16 = (text) =>
    new Uint8Array(Uint16Array.from(text, (char) => char.charCodeAt(0)).buffer);
  const saved = {
    "UTF-8 with a mark": new TextEncoder().encode(`\ufeff${clean}`),
    "text with a mark and CRLF": `\ufeff${clean.replaceAll("\n", "\r\n")}`,
    "UTF-16 with a mark": utf16(`\ufeff${clean}`).buffer,
    "big-endian UTF-16 with none": utf16(clean).map((_, i, all) => all[i ^ 1]),
    "comments and trailing commas":
      '// ours\n{ "$schema": "x", /* a */ "app": { "name": "café // bar", }, }',
  };
  for (const [name, contents] of Object.entries(saved)) {
    it(`loads from ${name}`, () =>
      assertEquals(loadConfig(contents).toJSON(), loadConfig(clean).toJSON()));
  }

  const broken = [
    [
      '{\r\n "database": {\r\n "password": hunter2 }}',
      "line 3, column 14: expected a value, not text without quotes",
    ],
    [
      Uint8Array.from('{\n"app":{"name":"caf\xe9"}}', (char) => char.charCodeAt(0)),
      "line 2, column 19: a character is not valid UTF-8",
    ],
    ["", "the file is empty"],
    ["[]", "must be an object of sections"],
    ['{"__proto__":{"x":1}}', 'unknown key "__proto__"'],
  ];
  for (const [contents, message] of broken) {
    it(`says: ${message}`, () => assertStringIncludes(problems(contents)[0], message));
  }

  it("stops at 100 problems", () => {
    const source = Object.fromEntries(Array.from({ length: 1000 }, (_, i) => [`key${i}`, 1]));
    assertEquals(problems(JSON.stringify(source)).slice(100), ["and perhaps more"]);
  });

  it("is picked by the environment, and another never stands in", async () => {
    const files = {
      "config.json": '{"app":{"debug":true}}',
      "config.live.json": "{}",
      "config.bad.json": "{",
    };
    const read = (name) => Promise.resolve(files[name]);
    assertEquals((await readConfig(read, { environment: "" })).get("app.debug"), true);
    assertEquals((await readConfig(read, { environment: "live" })).get("app"), {
      name: "app",
      environment: "live",
      debug: false,
    });
    await assertRejects(
      () => readConfig(read, { environment: "prod" }),
      ConfigurationError,
      "config.prod.json: there is no such file",
    );
    await assertRejects(
      () => readConfig(read, { environment: "bad" }),
      ConfigurationError,
      "config.bad.json, line 1",
    );
    await assertRejects(() => readConfig(read, { environment: "../x" }), TypeError, "environment");
    await assertRejects(
      () => readConfig(() => Promise.reject(new Error("denied"))),
      ConfigurationError,
      "config.json: denied",
    );
  });

  it("loads, or says why not, whatever is cut from it or put into it", () => {
    const text =
      '{"app":{"name":"${A}","debug":true},/*c*/"shop":{"sizes":[1,2],"rate":1e1},"database":{"options":{"a":[null]}}}';
    return holds(
      fc.property(
        fc.nat(text.length),
        fc.nat(6),
        fc.string({ unit: fc.constantFrom(...'{}[]":,\\/*\n$1a.') }),
        (at, cut, noise) => {
          try {
            assert(
              loadConfig(text.slice(0, at) + noise + text.slice(at + cut), {
                entries,
                env: { A: "a" },
              }).has("app"),
            );
          } catch (error) {
            assert(
              error instanceof ConfigurationError &&
                /line \d|must be an object/.test(error.message),
              error.message,
            );
          }
        },
      ),
    );
  });
});

it("a sensitive name makes an entry a secret, in the config's JSON and in every log", () => {
  const text = { type: "string" };
  const values = (hide) => ({
    mail: { apiKey: hide("mail-key-1"), url: `smtp://app:${hide("mail-pass-2")}@mail` },
    secrets: { bank: hide("bank-key-3") },
    plugin: { options: { host: "plugin.example", token: hide("plugin-key-4") } },
    jwt: { issuer: "issuer.example", resetPassword: true },
    theme: { designToken: "theme-blue-5" },
  });
  const config = loadConfig(values((value) => value), {
    entries: {
      "mail.apiKey": text,
      "mail.url": text,
      "secrets.bank": text,
      "plugin.options": { type: "object" },
      "jwt.issuer": text,
      "jwt.resetPassword": { type: "boolean" },
      "theme.designToken": { ...text, secret: false },
    },
  });
  const { app: _app, server: _server, database: _database, log: _log, ...own } = config.toJSON();
  assertEquals(own, values(() => "[REDACTED]"));
  assertEquals(config.get("mail.apiKey"), "mail-key-1");

  config.set("mail.apiKey", "mail-key-6");
  parseEnv("FILE_TOKEN=file-key-7");
  const { log, records } = testLogger();
  log.info("mail-key-1 mail-pass-2 bank-key-3 plugin-key-4 mail-key-6 file-key-7");
  log.info("issuer.example plugin.example theme-blue-5");
  assertEquals(records.map(({ message }) => message.replaceAll("[REDACTED]", "*")), [
    "* * * * * *",
    "issuer.example plugin.example theme-blue-5",
  ]);
  const { message } = assertThrows(() => config.set("mail.apiKey", 12345678), ConfigurationError);
  assertEquals(message, "Cannot set mail.apiKey: mail.apiKey must be a string");
});
