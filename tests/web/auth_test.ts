import { assert, assertEquals, assertMatch, assertRejects, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { sign } from "hono/jwt";
import { annotate } from "../../handlers/mod.ts";
import { basicAuth, hashPassword, jwtAuth, verifyPassword } from "../../web/mod.ts";
import { ask, testApp } from "./support.ts";

const isWorker = globalThis.navigator?.userAgent === "Cloudflare-Workers";
const cheap = { iterations: 10 };
const base64 = (text) => btoa(String.fromCharCode(...new TextEncoder().encode(text)));
const as = (authorization) => ({ headers: authorization ? { authorization } : {} });

describe("passwords", () => {
  it("are salted, at a cost that the hash records", async () => {
    const [, cost] = /^\$pbkdf2-sha256\$i=(\d+)\$[\w+/]{22}\$[\w+/]{43}$/.exec(
      await hashPassword("a"),
    );
    assertEquals(cost, isWorker ? "100000" : "600000");
    const [first, second] = [await hashPassword("é", cheap), await hashPassword("é", cheap)];
    assert(first !== second);
    assertEquals(
      await Promise.all(["é", "e\u0301", "e", ""].map((text) => verifyPassword(text, first))),
      [true, true, false, false],
    );
  });

  it("take the most that Cloudflare allows, where it refuses the default", async () => {
    const { subtle } = crypto;
    const { deriveBits } = subtle;
    subtle.deriveBits = (algorithm, ...rest) =>
      algorithm.iterations > 100_000
        ? Promise.reject(new DOMException("too many iterations", "NotSupportedError"))
        : deriveBits.call(subtle, algorithm, ...rest);
    try {
      assertMatch(await hashPassword("a"), /\$i=100000\$/);
      const tooMany = () => hashPassword("a", { iterations: 100_001 });
      await assertRejects(tooMany, isWorker ? TypeError : DOMException, "iterations");
    } finally {
      delete subtle.deriveBits;
    }
  });

  it("are renewed on Workers, and only there, if Cloudflare could not verify them", async () => {
    // Of the password "a", at 100,001 iterations.
    const stored =
      "$pbkdf2-sha256$i=100001$6dBHicdrS/BzUeVb3z3Okw$qyKF83Z+zekFaqeSB+xP58MDilq9junhY9ZHVQ4l/4o";
    const renewed = [];
    const onRehash = (hash) => renewed.push(hash.split("$")[2]);
    assert(await verifyPassword("a", stored, { iterations: 100_000, onRehash }));
    assertEquals(renewed, isWorker ? ["i=100000"] : []);
  });

  it("agree with the vector of RFC 7914", async () => {
    const digest = "55ac046e56e3089fec1691c22544b605f94185216dde0465e68b9d57c20dacbc"
      .replace(/../g, (hex) => String.fromCharCode(parseInt(hex, 16)));
    const hash = `$pbkdf2-sha256$i=1$c2FsdA$${btoa(digest).replace("=", "")}`;
    assertEquals(await verifyPassword("passwd", hash), true);
  });

  it("refuse a stored hash that is broken, without showing it", async () => {
    const digest = "A".repeat(43);
    for (
      const hash of [
        "",
        "plain",
        "$pbkdf2-sha256$i=1$c2FsdA$",
        `$pbkdf2-sha256$i=100000000$c2FsdA$${digest}`,
      ]
    ) {
      const error = await assertRejects(() => verifyPassword("a", hash), TypeError);
      assertEquals(error.message, "Cannot verify password: its hash is not from hashPassword()");
    }
  });
});

describe("basicAuth()", () => {
  async function setUp() {
    const ada = { id: 7, name: "Ada", passwordHash: await hashPassword("pä:ss", cheap) };
    const { app, records } = testApp();
    app.use((c, next) => (annotate(c.req.raw, { early: true }), next()))
      .use(basicAuth({ findUser: (name) => name === "ada" ? ada : null, ...cheap }))
      .get("/", (c) => (c.var.log.info("inside"), c.json(c.var.user)));
    return { app, records };
  }

  it("gives the user without the hash, and the id joins the log", async () => {
    const { app, records } = await setUp();
    assertEquals((await ask(app, "/", as(`basic ${base64("ada:pä:ss")}`))).body, {
      id: 7,
      name: "Ada",
    });
    assertEquals(records.map(({ fields }) => fields.userId), [7, 7]);
  });

  it("refuses the rest alike, and an unknown name costs a hash as well", async () => {
    const { app, records } = await setUp();
    const { subtle } = crypto;
    const { deriveBits } = subtle;
    const costs = [];
    subtle.deriveBits = (
      algorithm,
      ...rest
    ) => (costs.push(algorithm.iterations), deriveBits.call(subtle, algorithm, ...rest));
    try {
      for (
        const header of [
          `Basic ${base64("ada:guess")}`,
          `Basic ${base64("bob:guess")}`,
          "Basic !",
          "Bearer x",
          "",
        ]
      ) {
        const { body, headers } = await ask(app, "/", as(header));
        assertEquals([body.status, body.detail], [401, "authentication is required"]);
        assertEquals(headers.get("www-authenticate"), 'Basic realm="api", charset="UTF-8"');
      }
    } finally {
      delete subtle.deriveBits;
    }
    assertEquals(costs, [10, 10]);
    assert(!JSON.stringify(records).includes("guess"));
  });
});

describe("jwtAuth()", () => {
  const secret = "0123456789abcdef0123456789abcdef";
  const now = () => Math.floor(Date.now() / 1000);
  const claims = (more) => ({ sub: "7", iss: "us", aud: "shop", exp: now() + 60, ...more });
  const part = (data) => base64(JSON.stringify(data)).replace(/=/g, "");
  function setUp(options) {
    const { app, records } = testApp();
    const findUser = ({ sub }) => sub === "7" ? { id: 7 } : undefined;
    app.get(
      "/",
      jwtAuth({ secret, findUser, issuer: "us", audience: "shop", ...options }),
      (c) => c.json(c.var.user),
    );
    return { app, records };
  }

  it("admits a good token, though its signer's clock is ahead", async () => {
    const { app, records } = setUp({ secret: () => secret });
    const token = await sign(claims({ iat: now() + 5 }), secret);
    assertEquals((await ask(app, "/", as(`bearer ${token}`))).body, { id: 7 });
    assertEquals(records[0].fields.userId, 7);
  });

  /** A token with a header of its own, which Hono's `sign` cannot make. */
  async function signed(header, claims) {
    const url = (text) => text.replace(/=/g, "").replaceAll("+", "-").replaceAll("/", "_");
    const bytes = (text) => new TextEncoder().encode(text);
    const text = url(`${part({ alg: "HS256", ...header })}.${part(claims)}`);
    const hmac = { name: "HMAC", hash: "SHA-256" };
    const key = await crypto.subtle.importKey("raw", bytes(secret), hmac, false, ["sign"]);
    const signature = new Uint8Array(await crypto.subtle.sign(hmac, key, bytes(text)));
    return `${text}.${url(btoa(String.fromCharCode(...signature)))}`;
  }

  it("lets in only a token that expires and is meant for it, and logs why not", async () => {
    const cases = [
      [{}, { exp: undefined }, {}, "no exp, and requireExpiry is on"],
      [{}, { exp: undefined }, { requireExpiry: false }],
      [{}, { exp: Date.now() - 3_600_000 }, {}, "exp is in milliseconds, and must be in seconds"],
      [{}, { exp: Date.now() + 60_000 }, {}, "exp is in milliseconds, and must be in seconds"],
      [{}, { exp: `${now() + 60}` }, {}, "JwtTokenExpired"],
      [{}, { aud: "reset" }, { audience: undefined }, 'aud is "reset", but no audience is set'],
      [{}, { aud: undefined }, { audience: undefined }],
      [{}, { nbf: now() + 2 }, {}],
      [{}, { nbf: "soon" }, {}, "JwtTokenNotBefore"],
      [{ typ: "at+jwt" }, {}, {}],
      [{ typ: "application/AT+JWT" }, {}, {}],
      [{ typ: "logout+jwt" }, {}, {}, "JwtHeaderInvalid"],
    ];
    for (const [header, more, options, reason] of cases) {
      const { app, records } = setUp(options);
      const { status } = await ask(app, "/", as(`Bearer ${await signed(header, claims(more))}`));
      assertEquals([status, records[0].fields.error?.context.reason], [reason ? 401 : 200, reason]);
    }
  });

  it("sends no member of the user that has a sensitive name, but lets each be read", async () => {
    const own = { totpSecret: "s1", resetToken: null, recoveryCodes: ["s2"], apiKey: "s3" };
    const plain = { id: 7, mustChangePassword: true, tokenCount: 2 };
    const nest = (member, depth) => depth ? { teams: [nest(member, depth - 1)] } : member;
    const row = { ...plain, ...own, ...nest({ name: "a", webhookSecret: "s4" }, 4) };
    for (const user of [row, Object.assign(new (class User {})(), row)]) {
      const { app } = testApp();
      app.get(
        "/",
        jwtAuth({ secret, audience: "shop", findUser: () => user }),
        (c) =>
          c.json([c.var.user, { ...c.var.user }, Object.keys(own).map((key) => c.var.user[key])]),
      );
      const sent = { ...plain, ...nest({ name: "a" }, 4) };
      const { body } = await ask(app, "/", as(`Bearer ${await sign(claims(), secret)}`));
      assertEquals(body, [sent, sent, Object.values(own)]);
    }
  });

  it("takes a user whose rows lead back to it", async () => {
    const user = { id: 7, apiKey: "s1", team: {} };
    user.team.owner = user;
    const { app } = testApp();
    const auth = jwtAuth({ secret, audience: "shop", findUser: () => user });
    app.get("/", auth, (c) => c.json(Object.keys(c.var.user.team.owner)));
    const { body } = await ask(app, "/", as(`Bearer ${await sign(claims(), secret)}`));
    assertEquals(body, ["id", "team"]);
  });

  it("takes a public key, and then no token that is signed with a secret", async () => {
    const keys = await crypto.subtle.generateKey({ name: "ECDSA", namedCurve: "P-256" }, true, [
      "sign",
      "verify",
    ]);
    const { app } = setUp({ secret: keys.publicKey, algorithm: "ES256" });
    assertEquals(
      (await ask(app, "/", as(`Bearer ${await sign(claims(), keys.privateKey, "ES256")}`))).status,
      200,
    );
    assertEquals((await ask(app, "/", as(`Bearer ${await sign(claims(), secret)}`))).status, 401);
  });

  const bad = {
    "is expired": () => sign(claims({ exp: now() - 1 }), secret),
    "is not valid yet": () => sign(claims({ nbf: now() + 60 }), secret),
    "is unsigned": () => `${part({ alg: "none" })}.${part(claims())}.`,
    "has no signature": () => `${part({ alg: "HS256" })}.${part(claims())}.`,
    "is of another algorithm": () => sign(claims(), secret, "HS512"),
    "is forged": () => sign(claims(), `${secret}!`),
    "is from another issuer": () => sign(claims({ iss: "them" }), secret),
    "is for another audience": () => sign(claims({ aud: "bank" }), secret),
    "names nobody": () => sign(claims({ sub: "8" }), secret),
    "has null for its claims": () => `${part({ alg: "HS256" })}.${part(null)}.abc`,
    "is none": () => "garbage.garbage",
  };
  for (const [name, make] of Object.entries(bad)) {
    it(`refuses a token that ${name}, and does not log it`, async () => {
      const { app, records } = setUp();
      const token = await make();
      const { status, headers } = await ask(app, "/", as(`Bearer ${token}`));
      assertEquals([status, headers.get("www-authenticate")], [
        401,
        'Bearer realm="api", error="invalid_token"',
      ]);
      assert(!JSON.stringify(records).includes(token.split(".")[1]));
    });
  }

  it("does not pass off a failing findUser as a 401", async () => {
    const { app } = setUp({ findUser: () => Promise.reject(new Error("database down")) });
    assertEquals((await ask(app, "/", as(`Bearer ${await sign(claims(), secret)}`))).status, 500);
  });

  it("refuses a short secret without showing it", () => {
    const { message } = assertThrows(() => jwtAuth({ secret: "hunter2" }), TypeError);
    assertEquals(
      message,
      "Cannot set up JWT authentication: secret is under 32 bytes; findUser is missing",
    );
  });
});
