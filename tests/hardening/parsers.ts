// Every parser that reads what a stranger may have written. `read` asserts that its result makes
// sense, or throws the parser's own error. Its inputs are made of `parts`. The benchmark times the
// same table, to show that each is linear.
import { assert, assertEquals } from "@std/assert";
import { Hono } from "hono";
import * as errors from "../../errors/mod.ts";
import { loggerOptions, memoryHandler, prettyLines, wrapFetch } from "../../handlers/mod.ts";
import { CARD_NUMBER, createLogger, EMAIL_ADDRESS } from "../../log/mod.ts";
import * as txt from "../../txt/mod.ts";
import { loadConfig } from "../../web/config/mod.ts";
import { rules, validate } from "../../web/mod.ts";

const words = (text) => [...text.split(" "), " "];
const JSON_PARTS = [...words('{ } [ ] " : , \\ "a": 1 null /* */ // é'), "\n"];
const catalog = txt.createCatalog({
  defaultLanguage: "en",
  languages: { "en-GB": {}, "zh-Hant": {} },
});
const TRACE = "0af7651916cd43dd8448eb211c80319c";

const texts = "email url uuid ip digits date numeric integer boolean".split(" ");
const everyRule = rules(Object.fromEntries(texts.map((rule) => [rule, [rule]])));
const app = new Hono().post(
  "/",
  validate("body", rules({ "a.*.b": ["string"] })),
  (c) => c.text("ok"),
);
async function post(type, body) {
  const response = await app.request("/", {
    method: "POST",
    body,
    headers: { "content-type": type },
  });
  await response.text();
  assert([200, 400, 415, 422].includes(response.status));
}

function isUsable(error) {
  assert(error instanceof Error && typeof error.message === "string");
  assert(errors.statusOf(error) >= 100 && JSON.stringify(error).length > 0);
}

export const parsers = {
  "sscanf's text": {
    parts: words('1 0x - . e " \\ true , 😀 a'),
    read: (text) =>
      assertEquals(txt.sscanf(text, "%f,%q %s").map((value) => typeof value), [
        "number",
        "string",
        "string",
      ]),
  },
  "sscanf's template": {
    parts: words("% %d %2s %% %c 1 a ,"),
    read: (template) => assert(Array.isArray(txt.sscanf("1 a,1", template))),
  },
  "sprintf's template": {
    parts: words("% %d %% - 0 9 . * # s x"),
    read: (template) => assertEquals(typeof txt.sprintf(template, 1, "a"), "string"),
  },
  "stack frames": {
    parts: [
      ...words("at async ( ) :1 : @ / * , file:///a.ts <anonymous> f"),
      "\n    at ",
      "eval at ",
      " line 1 > ",
    ],
    read(stack) {
      const error = Object.assign(new Error("m"), { stack });
      for (const { file, line, column } of errors.frames(error)) {
        assert(file !== "" && line >= 0 && column >= 0);
      }
      assert(errors.formatError(error).startsWith("Error: m"));
    },
  },
  "level specs": {
    parts: words("info WARNING = , / app db silent"),
    read(spec) {
      const log = createLogger({ name: "app" });
      log.setLevels(spec);
      assert(/^(info|warn|silent)$/.test(log.named("db").level));
    },
  },
  "time patterns": {
    parts: words("YYYY mm [ ] Z - x"),
    read: (time) => assert(loggerOptions({ format: "json", time }).handler),
  },
  "Accept-Language": {
    parts: words("en zh-TW * - _ , ; q= 0 . 1 GB"),
    read: (header) => assert(catalog.languages.includes(catalog.detect(header))),
  },
  "traceparent": {
    parts: words(`00 ff 01 - 00-${TRACE}- b7ad6b7169203331-01 0000000000000000 A`),
    async read(traceparent) {
      const handler = memoryHandler();
      const serve = wrapFetch(() => new Response(), { logger: createLogger({ handler }) });
      await serve(
        new Request("http://a/", { headers: { traceparent, "x-request-id": traceparent } }),
      );
      const { traceId = TRACE, requestId } = handler.records[0].fields;
      assert(/^(?!0+$)[\da-f]{32}$/.test(traceId) && /^\S{1,128}$/.test(requestId));
    },
  },
  "config files": {
    parts: [...JSON_PARTS, '"app":', '"name":', '"${A}"'],
    read: (text) =>
      assertEquals(typeof loadConfig(`{${text}}`, { env: { A: "a" } }).get("app.name"), "string"),
  },
  "config values": {
    parts: words("$ { } A , 1 [ http:// . -"),
    read(value) {
      const source = {
        app: { name: value, defaultLanguage: value },
        server: { proxyBaseUrl: value, port: "${A}" },
        [value]: 1,
      };
      assert(loadConfig(source, { env: { A: value } }));
    },
  },
  "language files": {
    parts: JSON_PARTS,
    read: (text) =>
      assert(
        Object.values(txt.parseLanguage({ "locale.json": `{${text}}` })).every((line) =>
          typeof line === "string"
        ),
      ),
  },
  "problem responses": {
    parts: [...JSON_PARTS, '"code":', '"detail":', '"status":', '"__proto__":', "<html>"],
    async read(text) {
      const headers = { "retry-after": text.replace(/[^ -~]/g, "") };
      const error = await errors.fromResponse(new Response(`{${text}}`, { status: 503, headers }));
      isUsable(error);
      assertEquals([error.status, errors.statusOf(error)], [503, 502]);
    },
  },
  "serialized errors": {
    parts: [...JSON_PARTS, '"cause":', '"errors":', '"$types":', '"bigint"', '"status":'],
    read: (text) => isUsable(errors.deserialize(`{"message":"m",${text}}`)),
  },
  "log lines": {
    parts: [...JSON_PARTS, '{"level":"info","msg":"m","time":0,', "\r"],
    async read(text) {
      const pretty = await new Response(new Response(`${text}a`).body.pipeThrough(prettyLines()))
        .text();
      assert(pretty.endsWith("\n"));
    },
  },
  "text with credentials": {
    parts: [
      ...words(
        `token password= --token "token": Cookie: : = :// a: @ %3D " \\ { ; & eyJ . - 1 Bearer`,
      ),
      "curl ",
      "?key=AA",
      "select $1 -- params: [",
      "$argon2id$v=19",
      "-----BEGIN PRIVATE" + " KEY-----",
      "insert into t (token) values (",
      "\n",
    ],
    read(text) {
      const handler = memoryHandler();
      const redact = { values: ["a:a:a:\\\\1"], patterns: [CARD_NUMBER, EMAIL_ADDRESS] };
      createLogger({ handler, redact, maxRecordBytes: 2 ** 26 }).info(`${text} ?token=a1`);
      assert(!handler.records[0].message.endsWith("token=a1"));
    },
  },
  "JSON bodies": { parts: JSON_PARTS, read: (body) => post("application/json", body) },
  "form bodies": {
    parts: words("a b 0 [ ] . = & % %E9 + [] a[0][b]="),
    read: (body) => post("application/x-www-form-urlencoded", body),
  },
  "content types": {
    parts: words('application/ json + ; charset= " utf-8 a multipart/form-data boundary='),
    read: (type) => post(type, "{}"),
  },
  "validated text": {
    parts: words("a @ . - 1 : / http:// 2026-01-31 T e"),
    read: (text) =>
      assert(
        everyRule["~standard"].validate(Object.fromEntries(texts.map((rule) => [rule, text])))
          .issues,
      ),
  },
};

/**
 * Reads some text. An error counts as an answer only if it is the kit's own, and says what it could
 * not do.
 */
export async function answer({ read }, text) {
  try {
    await read(text);
  } catch (error) {
    if (!/^Cannot (scan|format|set levels|read|load)\b/.test(error.message)) throw error;
  }
}

/** Texts of about one size that repeat each part, or each two: what makes a scanner go back. */
export function* repetitions({ parts }, size, pairs = false) {
  for (const first of parts) {
    for (const unit of pairs ? parts.map((second) => first + second) : [first]) {
      yield [unit, Array(Math.ceil(size / unit.length)).fill(unit).join("")];
    }
  }
}
