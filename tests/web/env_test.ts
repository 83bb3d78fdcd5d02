import { assert, assertEquals, assertRejects, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { loadConfig, parseEnv, readConfig } from "../../web/config/mod.ts";

describe("a config's variables", () => {
  const entries = { key: { type: "string", secret: true } };
  const keyOf = (key, env) => loadConfig({ key }, { entries, env }).get("key");

  it("have defaults, for unset and for empty", () => {
    assertEquals(
      [{ KEY: "real" }, {}, { KEY: "" }].map((env) => keyOf("${KEY:-change-me}", env)),
      ["real", "change-me", "change-me"],
    );
    assertEquals(loadConfig({ server: { port: "${PORT:-81}" } }).get("server.port"), 81);
    assertEquals(keyOf("$${KEY:-a}", {}), "${KEY:-a}");
  });

  it("have defaults that are variables", () => {
    assertEquals(
      [{ A: "a", B: "b" }, { B: "b" }, { A: "", B: " " }].map((env) => keyOf("${A:-${B:-x}}", env)),
      ["a", "b", "x"],
    );
    const server = { port: "${PORT:-${HTTP_PORT}}", host: "${A:-${B}}" };
    assertEquals(
      loadConfig({ server }, { env: { HTTP_PORT: "81", B: "h" } }).get("server.port"),
      81,
    );
    assertThrows(
      () => loadConfig({ server }, { env: { B: "h" } }),
      Error,
      "HTTP_PORT, which is not",
    );
    assertThrows(
      () => loadConfig({ server }, { env: { PORT: "1", B: "" } }),
      Error,
      "B, which is empty",
    );
  });

  it("are never left as text when they are not understood", () => {
    for (
      const text of [
        "${KEY-a}",
        "${KEY:?no}",
        "${ KEY }",
        "${}",
        "a${KEY:?no}",
        "a${KEY/b",
        "${env:KEY}",
      ]
    ) {
      assertThrows(() => keyOf(text, { KEY: "a", A: "a" }), Error, "key");
    }
  });

  it("do not make an empty host", () => {
    const load = () => loadConfig({ server: { host: "${HOST}" } }, { env: { HOST: "" } });
    assertThrows(load, Error, "empty");
    const server = { host: "${A}${B}" };
    assertThrows(() => loadConfig({ server }, { env: { A: "", B: "" } }), Error, "empty");
  });

  const env = { HOST: "a.example", N: 2, EMPTY: "", RAW: "${HOST} $${N} $&", host: "no", DB: {} };
  for (
    const [text, want] of [
      ["https://${HOST}/v${N}", "https://a.example/v2"],
      ["${HOST}${EMPTY}:${PORT:-80}", "a.example:80"],
      ["${URL:-https://${EMPTY:-${HOST}}/v1}", "https://a.example/v1"],
      ["a ${HOST:-${UNSET}}", "a a.example"],
      ["a ${RAW}", "a ${HOST} $${N} $&"],
      ["${UNSET:-${RAW}}", "${HOST} $${N} $&"],
      ["a $${HOST} $${A:-${B}} ${N} $${C", "a ${HOST} ${A:-${B}} 2 ${C"],
      [
        "a ${host} ${Host} $${host} ${1} $HOST $$ ${",
        "a ${host} ${Host} $${host} ${1} $HOST $$ ${",
      ],
    ]
  ) {
    it(`make ${want} of ${text}`, () => assertEquals(keyOf(text, env), want));
  }

  it("must be set inside text, and be no object", () => {
    assertThrows(() => keyOf("https://${A}/${B}", env), Error, "variable A, B, which is not set");
    assertThrows(() => keyOf("a ${DB}", env), Error, "variable DB inside text");
    assertThrows(() => keyOf("a${A:-".repeat(5000) + "}".repeat(5000), env), Error, "understood");
  });

  it("give text that is converted to the entry's type", () => {
    const source = {
      server: { port: "808${N}", maxUploadSize: "${N}KiB" },
      "log.redact": "a,${HOST}",
    };
    assertEquals(
      ["server.port", "server.maxUploadSize", "log.redact"].map(loadConfig(source, { env }).get),
      [8082, 2048, ["a", "a.example"]],
    );
  });

  it("stay secret inside other text", () => {
    const config = loadConfig({ url: "https://${HOST}/hooks/${HOOK_TOKEN}/send" }, {
      entries: { url: { type: "string" } },
      env: { ...env, HOOK_TOKEN: "inside-text-9" },
    });
    assertEquals(config.toJSON().url, "https://a.example/hooks/[REDACTED]/send");
  });
});

describe("readConfig()", () => {
  const only = (files) => (name) =>
    files[name] ?? Promise.reject(Object.assign(new Error("missing"), { code: "ENOENT" }));
  const plain = { "config.json": '{"app.name":"plain"}' };
  const nameIn = async (files, environment) =>
    (await readConfig(only(files), { environment })).get("app.name");

  it("lets development alone fall back to config.json", async () => {
    assertEquals(await nameIn(plain, "development"), "plain");
    const own = { ...plain, "config.development.json": '{"app.name":"own"}' };
    assertEquals(await nameIn(own, "development"), "own");
    await assertRejects(() => nameIn(plain, "production"), Error, "config.production.json");
  });
});

describe("parseEnv()", () => {
  const text = String.raw`# settings
export A=1
B = two words  # why
C='a # b $X \n'
D="say \"é\"\n" # why
URL=http://a/#top?x=1
EMPTY=
PEM="-----BEGIN-----
abc
-----END-----"
DIR=C:\new\temp
` + "BOTH=${A}-${NONE:-x}\n";
  const values = {
    A: "1",
    B: "two words",
    C: "a # b $X \\n",
    D: 'say "é"\n',
    URL: "http://a/#top?x=1",
    EMPTY: "",
    PEM: "-----BEGIN-----\nabc\n-----END-----",
    DIR: "C:\\new\\temp",
    BOTH: "1-x",
  };

  it("reads a file however it was saved", () => {
    const utf16 = Uint16Array.from(`\ufeff${text}`, (character) => character.charCodeAt(0));
    for (
      const contents of [
        text,
        text.trimEnd(),
        text.replaceAll("\n", "\r\n"),
        text.replaceAll("\n", "\r"),
        new TextEncoder().encode(`\ufeff${text}`),
        utf16,
      ]
    ) assertEquals(parseEnv(contents), values);
  });

  it("reads defaults inside defaults, as a shell does", () => {
    const cases = [
      ["${B:-${C:-x}}", {}, "x"],
      ["${B:-${C:-x}}", { C: "c" }, "c"],
      ["${B:-${C:-x}}", { B: "", C: "" }, "x"],
      ["${B:-${UNSET}}", { B: "b" }, "b"],
      ['"<${B:-http://${H:-h}:${P:-${Q:-80}}/a}>\\n"', { Q: "1" }, "<http://h:1/a>\n"],
      ["${B:-${C:-}}${B:-y}}", {}, "y}"],
      ['${B:-{"a":{"b":1}}}', {}, '{"a":{"b":1}}'],
      ["${B:-\\${C}}", {}, "${C}"],
      ["${B:-${C}}", { C: "${D}" }, "${D}"],
      ["'${B:-${C:-x}}'", {}, "${B:-${C:-x}}"],
    ];
    for (const [text, env, want] of cases) {
      assertEquals(parseEnv(`A=${text}`, { env }).A, want, text);
    }
    const refused = [
      ["${B:-${C}}", "in A, the variable in this ${…} is not set above: pass the real ones as env"],
      ["${B:-${C:-x}", "not understood"],
      ["${B:-${C:?x}}", "not understood"],
      ["${B:-".repeat(10_000) + "}".repeat(10_000), "64 deep"],
    ];
    for (const [text, why] of refused) assertThrows(() => parseEnv(`A=${text}`), SyntaxError, why);
  });

  it("gives way to the real environment", () => {
    assertEquals(parseEnv("A=1\nB=${A}", { env: { A: "2", C: "3" } }), { A: "2", B: "2", C: "3" });
  });

  it("names the line that it cannot read, and never the value", () => {
    for (const line of ["hunter2", 'B="hunter2', "B='a' hunter2", "B=${hunter2}", "B=“hunter2”"]) {
      const { message } = assertThrows(() => parseEnv(`A=1\n${line}\n`), SyntaxError, "line 2");
      assert(!message.includes("hunter2"), message);
    }
  });
});
