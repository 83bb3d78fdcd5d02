// What an error, a call and a library's logger do in a program that has no logger, and so no rules for
// secrets. Each program imports single files, which is what a bundler would leave of the kit.
import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { root, startDeno } from "./processes.ts";

const from = (path) => JSON.stringify(new URL(path, root).href);
const output = (code) => startDeno(["eval", "--no-check", code]).finished;

describe("a kit error", () => {
  const printing = (first = "") =>
    output(`import { KitError } from ${from("errors/kit_error.ts")};
      ${first}
      const context = { user: "ada", password: "plum-tuesday" };
      const error = new KitError("no such user", { status: 404, context });
      console.log(error, JSON.stringify(error));`);

  it("shows none of its context where nothing has the rules", async () => {
    const text = await printing();
    assertStringIncludes(text, "KitError: no such user");
    assertStringIncludes(text, '{"name":"KitError","status":404}');
    assert(!/ada|plum/.test(text), text);
  });

  const WRITERS = {
    "a logger": `import ${from("log/log.ts")};`,
    toResponse: `import ${from("errors/wire/to_response.ts")};`,
    formatError: `import { formatError } from ${from("errors/stack/format_error.ts")};
      formatError(new Error());`,
  };
  for (const [name, first] of Object.entries(WRITERS)) {
    it(`borrows them from ${name}`, async () => {
      const text = await printing(first);
      assertStringIncludes(text, '{ user: "ada", password: "[REDACTED]" }');
      assertStringIncludes(text, '"message":"no such user"');
    });
  }
});

it("a call hides what it has sent, with no rules to ask", async () => {
  const text = await output(`import { clientFetch } from ${from("handlers/requests/client/mod.ts")};
    const key = "plum/tuesday+41";
    const calls = [
      ["/a", { headers: { authorization: "Bearer " + key } }],
      ["/a", { headers: { authorization: "Basic " + btoa("ann:" + key) } }],
      ["/a", { headers: { "x-api-key": key } }],
      ["/a", { headers: { cookie: "theme=dark; sid=" + key } }],
      ["/a?author=Tolkien&access_token=" + encodeURIComponent(key), {}],
      ["/a", { method: "PUT", body: JSON.stringify({ name: "Tolkien", password: key }) }],
      ["/a", { method: "PUT", body: new URLSearchParams({ client_secret: key }) }],
    ];
    const api = clientFetch({ fetch: () => new Response(key + " is not Tolkien's", { status: 401 }) });
    const show = (error) => console.log(error.message, JSON.stringify(error.context));
    for (const [path, init] of calls) await api("http://shop" + path, init).catch(show);
    await api("http://ann:" + encodeURIComponent(key) + "@shop/hooks/qWeRtYuIoPaSdFgHjKlZxCvB1").catch(show);
    console.log(Symbol.for("@scope/kit.default.1") in globalThis &&
      globalThis[Symbol.for("@scope/kit.default.1")].findSecrets);`);
  const lines = text.trim().split("\n");
  assertEquals(lines.pop(), "undefined");
  assertEquals(lines.length, 8);
  for (const line of lines) assertStringIncludes(line, ": 401: [REDACTED] is not Tolkien's");
  assertStringIncludes(lines[7], "GET http://shop/hooks/[REDACTED]: ");
  assert(!/tuesday|ann|author/.test(text), text);
});

describe("a library's logger", () => {
  /** Runs a library's code before and after the application's set-up, and gives the records. */
  async function around(before, options, after) {
    const text = await output(`import { libraryLogger } from ${from("log/library_logger.ts")};
      import assert from "node:assert/strict";
      const log = libraryLogger("mailer");
      ${before}
      const { configure } = await import(${from("log/configure.ts")});
      const handler = { handle: ({ level, name, message, fields }) =>
        console.log(JSON.stringify([level, name, message, fields])) };
      configure({ handler, ${options} });
      ${after}`);
    return text.split("\n").filter(Boolean).map((line) => JSON.parse(line));
  }

  it("is silent and whole until the application has one", async () => {
    const before = `
      for (const logger of [log, log.with({ a: 1 }), log.if(true), log.ifError(new Error())]) {
        logger.error("unseen", () => assert.fail()), logger.log("fatal", "unseen");
      }
      assert.deepEqual([log.named("smtp").name, log.level, log.enabled("fatal"), log.written],
        ["mailer/smtp", "silent", false, 0]);
      assert.equal(log.scope({ a: 1 }, () => 7), 7);
      assert.equal(log.fail("no relay", { code: "RELAY" }).code, "RELAY");
      assert.throws(() => log.panic("no relay"), /no relay/);
      assert.throws(() => log.setLevel("loud"), /level must be one of/);
      await log.flush(), await log.close();`;
    assertEquals(await around(before, "", ""), []);
  });

  it("then writes, with the children, settings and detached methods that it had", async () => {
    const before = `const fields = { pool: 1 };
      const child = log.named("smtp").with(fields).group("mail");
      const { warn } = log;
      const paused = log.named("paused");
      fields.pool = 2;
      log.setLevel("debug"), paused.suspend();
      log.use((record) => void (record.fields.kept = true));
      log.use((record) => void (record.fields.removed = true))();`;
    const after = `child.debug("sent", { password: "plum-tuesday" });
      warn("detached"), paused.error("unseen"), log.if(false).error("unseen");`;
    assertEquals(await around(before, 'name: "shop"', after), [
      ["debug", "shop/mailer/smtp", "sent", {
        pool: 1,
        mail: { password: "[REDACTED]" },
        kept: true,
      }],
      ["warn", "shop/mailer", "detached", { kept: true }],
    ]);
  });

  it("lets the application's levels beat its own", async () => {
    const after = 'log.debug("seen")';
    const records = await around('log.setLevel("error")', 'levels: "mailer=debug"', after);
    assertEquals(records, [["debug", "mailer", "seen", {}]]);
  });

  it("names the library as a record's source, and as an error's first frame", async () => {
    const after =
      `function send() { log.info("sent"); return log.fail("no relay", { level: "silent" }); }
      assert.match(send().stack.split("\\n")[1], /at send /);`;
    const [[, , , { source }]] = await around("", "source: true", after);
    assertStringIncludes(JSON.stringify(source), "eval");
  });
});
