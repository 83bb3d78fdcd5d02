import { assert, assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { inspect } from "node:util";
import { format } from "../../txt/mod.ts";
import { createLogger, logValue, secret } from "../../log/mod.ts";
import { assertStack } from "../engine.ts";
import { testLogger } from "../support.ts";

const R = "[REDACTED]";

function redacted(redact, fields) {
  const { log, records } = testLogger({ redact });
  log.info("x", fields);
  log.with(fields).info("x");
  log.scope(fields, () => log.info("x"));
  for (const record of records) assertEquals(record.fields, records[0].fields);
  return records[0].fields;
}

describe("redaction", () => {
  it("hides the default keys however they are spelt, and no others", () => {
    const keys =
      "password PASSWD Secret token access_token refresh-token idToken API_KEY X-Api-Key client_secret " +
      "privateKey Authorization Proxy-Authorization cookie Set-Cookie";
    for (const key of keys.split(" ")) {
      assertEquals(redacted(undefined, { a: [{ [key]: { deep: 1 } }], tokens: 1 }), {
        a: [{ [key]: R }],
        tokens: 1,
      });
    }
  });

  it("adds keys to the defaults, in URLs too", () => {
    assertEquals(
      redacted({ keys: ["tax-id"] }, {
        taxId: 1,
        token: 2,
        url: new URL("https://a.example/?TAX_ID=3"),
      }),
      { taxId: R, token: R, url: `https://a.example/?TAX_ID=${R}` },
    );
  });

  it("hides paths through objects, arrays, maps and dotted keys", () => {
    const paths = ["user.*.email", "cards[0]", 'headers["x-key"]', "a.b"];
    assertEquals(
      redacted({ paths }, {
        user: [{ email: 1, id: 2 }],
        email: 3,
        cards: [4, 5],
        cardsX: [6],
        headers: new Map([["x-key", 7]]),
        "a.b": 8,
      }),
      {
        user: [{ email: R, id: 2 }],
        email: 3,
        cards: [R, 5],
        cardsX: [6],
        headers: { "x-key": R },
        "a.b": R,
      },
    );
  });

  it("counts a group as part of the path", () => {
    const { log, records } = testLogger({ redact: { paths: ["http.peer.ip", "peer.port"] } });
    log.group("http").with({ peer: { ip: 1, port: 2 } }).info("x");
    assertEquals(records[0].fields, { http: { peer: { ip: R, port: 2 } } });
  });

  it("hides every match in messages, strings, stacks and keys, and leaves the pattern alone", () => {
    const pattern = /sk_\w+/y;
    pattern.lastIndex = 3;
    const { log, records } = testLogger({ redact: { patterns: [pattern] } });
    log.error("a sk_1 b sk_2", {
      error: new Error("sk_3"),
      get lazy() {
        throw new Error("sk_4");
      },
      list: ["sk_5"],
      counts: new Map([["sk_6", 1]]),
    });
    assertEquals(records[0].message, `a ${R} b ${R}`);
    assertStack(records[0].fields.error, "Error: \\[REDACTED]");
    assert(!JSON.stringify(records).includes("sk_"));
    assertEquals(pattern.lastIndex, 3);
  });

  it("joins overlapping matches, and never masks a mask", () => {
    assertEquals(
      redacted({ patterns: [/abc/, /bcd/, /[A-Z]{8}/, /x*/] }, { o: { s: "1abcd2", token: 1 } }),
      { o: { s: `1${R}2`, token: R } },
    );
  });

  it("leaves no half of a secret at a cut", () => {
    const { log, records } = testLogger({
      redact: { patterns: [/BEGIN\d{200}END/] },
      maxRecordBytes: 1024,
    });
    for (let pad = 0; pad < 1100; pad += 7) {
      log.info("x", { s: "-".repeat(pad) + `BEGIN${"7".repeat(200)}END`.repeat(200) });
    }
    for (const { fields } of records) assert(!/BEGIN|7/.test(fields.s), fields.s);
  });

  it("does not change frozen or shared values", () => {
    const user = Object.freeze({
      password: "p",
      list: Object.freeze([Object.freeze({ token: "t" })]),
    });
    assertEquals(redacted(undefined, { user }), { user: { password: R, list: [{ token: R }] } });
    assertEquals(user, { password: "p", list: [{ token: "t" }] });
  });

  it("honours logValue on the fields object itself", () => {
    assertEquals(redacted(undefined, { id: 1, email: "e", [logValue]: () => ({ id: 1 }) }), {
      id: 1,
    });
  });

  it("is off with false, except for secret()", () => {
    assertEquals(
      redacted(false, { password: "p", url: new URL("https://u:p@a.example/"), s: secret(1) }),
      { password: "p", url: "https://u:p@a.example/", s: R },
    );
  });

  it("refuses a path that could never match", () => {
    for (const path of ["", "a..b", "a.**", "a[0"]) {
      assertThrows(() => createLogger({ redact: { paths: [path] } }), TypeError, "redact.paths");
    }
  });
});

it("secret() hides from every way of printing", () => {
  const key = secret("hunter2");
  const shown = [
    String(key),
    `${key}`,
    key + "",
    format("{}", key),
    inspect(key),
    JSON.parse(JSON.stringify(key)),
  ];
  assertEquals(shown, Array(6).fill(R));
  assertEquals([Reflect.ownKeys(key), key.reveal()], [[], "hunter2"]);
});
