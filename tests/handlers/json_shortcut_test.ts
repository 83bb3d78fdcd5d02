// A bare `jsonHandler` writes a call without making its record. No one may be able to tell.
import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import { jsonHandler } from "../../handlers/mod.ts";
import { JSON_SHORTCUT } from "../../internal/record/record_of.ts";
import { isoTime } from "../../internal/time.ts";
import { anyCall, anyFields, maybe } from "../calls.ts";
import { SECRET_TEXTS } from "../secret_samples.ts";
import { awkwardText, holds, syncSink, testLogger } from "../support.ts";

/** The lines from the shortcut, and from the record. It fails if the shortcut was not taken. */
function bothWays(options, work) {
  return [true, false].map((isBare) => {
    const { sink, text } = syncSink();
    const json = jsonHandler(sink);
    const shortcut = json.handle[JSON_SHORTCUT];
    let taken = false;
    json.handle[JSON_SHORTCUT] = (...args) => (taken = true, shortcut(...args));
    const handler = isBare ? json : { handle: (record) => json.handle(record) };
    const { log, failures } = testLogger({ ...options, handler, now: () => 7 });
    // The writer searches a string while it copies it only once the search has its table.
    log.with({ warm: " ".repeat(3000) }).info("");
    work(log);
    assertEquals([taken, failures], [isBare, []]);
    return text().replace(/.*\n/, "");
  });
}

describe("the JSON shortcut", () => {
  it("writes the bytes that the record would, for any call and any limit", () => {
    const options = fc.record({
      maxRecordBytes: maybe(fc.integer({ min: 512, max: 2500 })),
      maxDepth: maybe(fc.integer({ min: 1, max: 3 })),
      redact: fc.constantFrom(
        undefined,
        false,
        { patterns: [/a+/] },
        { values: ["plain text"] },
        { keys: ["a", "value"] },
        { paths: ["*.0", "a", "*.*.b", "user.*"] },
        { paths: ["*.*"] },
        { paths: ["*"] },
      ),
    });
    return holds(
      fc.property(anyCall, maybe(anyFields), options, (call, scope, options) => {
        const [direct, plain] = bothWays({ ...options, name: call.name }, (log) => {
          const child = call.bound ? log.with(call.bound) : log;
          const write = () => child[call.level](call.first, call.second);
          // The later ones come from what the writer has kept.
          for (let i = 0; i < 3; i++) scope ? log.scope(scope, write) : write();
        });
        assertEquals(direct, plain);
        const size = new TextEncoder().encode(direct).length / 3;
        assert(size <= (options.maxRecordBytes ?? 256 * 1024));
      }),
      1000,
    );
  });

  it("does not count what is left out or hidden against the limit", () => {
    const [direct, plain] = bothWays({ maxRecordBytes: 512 }, (log) => {
      for (let size = 380; size < 460; size++) {
        for (const last of [undefined, { toJSON() {} }, `token=${"a".repeat(99)}`]) {
          log.info("", {
            text: "a".repeat(size),
            "a long key for a value that takes little room": last,
          });
        }
      }
    });
    assertEquals(direct.split("\n"), plain.split("\n"));
  });

  it("hides the same in every short piece of a secret's text", () => {
    const [direct, plain] = bothWays({}, (log) => {
      for (const { text } of SECRET_TEXTS) {
        for (const { index } of text.matchAll(/(?<![\w%.[\]-])./g)) {
          log.info("", {
            pieces: Array.from({ length: 60 }, (_, i) => text.slice(index, index + i + 4)),
          });
        }
      }
    });
    assertEquals(direct.split("\n"), plain.split("\n"));
  });

  it("finds a secret at any offset of a text of any length, among escapes", () => {
    const redact = { values: ["xq7-known"], keys: ["id"] };
    const [direct, plain] = bothWays({ redact }, (log) => {
      for (
        const secret of ["xq7-known", "pass_word=hunter2", " id=7", "a://b:c@d", "密码=hunter2"]
      ) {
        for (let size = 0; size < 80; size++) {
          for (const filler of ["a ", '"\\\n\x01\x7f ']) {
            const text = filler.repeat(80).slice(-size - 1) + secret;
            log.info(text, { text, before: `${secret} ${text}`.slice(0, size + 20) });
          }
        }
      }
    });
    assertEquals(direct.split("\n"), plain.split("\n"));
    assertEquals(direct.match(/"text":"[^\n]*(hunter2|known)","before/), null);
  });

  it("hides the copies of a hidden value, wherever in the line each stands", () => {
    const [direct, plain] = bothWays({}, (log) => {
      for (const token of ["hunter22", 'hunter"2\u2028', "hunter/2é", 220_220, "a-pass hunter2"]) {
        const [secret, copy] = [log.with({ token }), log.with({ copy: token })];
        for (let again = 0; again < 3; again++) {
          secret.info("clean", { n: again });
          secret.info(`sent ${token}`);
          secret.info(`password=${token}`);
          secret.info("", { url: `/${encodeURIComponent(token)}`, [token]: [token] });
          copy.info("", { user: { token } });
        }
      }
    });
    assertEquals([direct, direct.match(/hunter|220/)], [plain, null]);
  });

  it("marks another library's error as the record does", () => {
    const [direct, plain] = bothWays({}, (log) => {
      const error = Object.assign(new Error("refused"), { status: 401, stack: "" });
      log.error(error),
        log.info("", {
          deep: [new Error("", { cause: { status: 401 } })].map((e) => (e.stack = "", e)),
        });
    });
    assertEquals([direct, direct.match(/"foreign":true/g).length], [plain, 2]);
  });

  it("is the same where loggers with different rules share a stream", () => {
    const text = fc.oneof(
      awkwardText,
      fc.constantFrom(...SECRET_TEXTS.map(({ text }) => text), "xq7-known", "é😀密 \ud800", ""),
      fc.nat(40_000).map((size) => "é ".repeat(size >> 1) + "pass_word=hunter2"),
    );
    const calls = fc.array(fc.tuple(fc.nat(2), text, awkwardText, text), { maxLength: 30 });
    async function written(calls, isBare) {
      const chunks = [];
      const json = jsonHandler(new WritableStream({ write: (chunk) => void chunks.push(chunk) }));
      const handler = isBare ? json : { handle: (record) => json.handle(record) };
      const logs = [undefined, { values: ["xq7-known"] }, false]
        .map((redact) => testLogger({ handler, redact, now: () => 7 }).log);
      for (const log of logs) log.info(" ".repeat(3000));
      for (const [at, message, key, value] of calls) logs[at].info(message, { [key]: [value] });
      await json.flush();
      return (await new Blob(chunks).text()).split("\n");
    }
    return holds(
      fc.asyncProperty(
        calls,
        async (calls) => assertEquals(await written(calls, true), await written(calls, false)),
      ),
      150,
    );
  });

  it("keeps both lines whole when a getter logs", () => {
    const [direct, plain] = bothWays({}, (log) =>
      log.info("outer", {
        a: 1,
        get b() {
          return log.with({ c: 3 }).warn("inner"), 2;
        },
      }));
    assertEquals([direct, direct.match(/inner|"b":2/g)], [plain, ["inner", '"b":2']]);
  });
});

it("isoTime() gives what toISOString() does", () => {
  const edges = fc.constantFrom(0, -1, 951_782_400_000, 4_107_542_399_999, 253_402_300_800_000);
  const time = fc.oneof(
    edges,
    fc.double({ min: 0, max: 2.6e14, noNaN: true }),
    fc.integer({ min: 0, max: 2.6e14 }),
  );
  return holds(
    fc.property(time, (time) => assertEquals(isoTime(time), new Date(time).toISOString())),
    5000,
  );
});
