// A body is read as it was meant, or refused.
import { assertEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import * as v from "valibot";
import { z } from "zod";
import { rules, validate } from "../../web/mod.ts";
import { ask, FORM, post, testApp } from "./support.ts";

const bytes = (text) => Uint8Array.from(text, (character) => character.charCodeAt(0));
function echo(schema, init, query = "") {
  const target = query ? "query" : "body";
  const { app } = testApp();
  app.all("/", validate(target, schema), (c) => c.json(c.req.valid(target)));
  return ask(app, `/${query}`, init);
}
const optional = rules({ name: ["string"], n: ["numeric"], i: ["integer"] });

describe("validate()", () => {
  it("refuses JSON that is sent as a form", async () => {
    for (const json of ['{"name":"a"}', '{"name":"a=b&c"}', ' [{"n":1}]', '{\n "n": 1\n}\n']) {
      const { status, body } = await echo(optional, post(json, FORM));
      assertEquals(status, 415);
      assertStringIncludes(body.detail, FORM);
    }
  });

  it("never changes a number's digits", async () => {
    for (const json of ['{"n":9007199254740993}', '{"i":-9007199254740993}', '{"n":1e999}']) {
      assertEquals((await echo(optional, post(json))).status, 422, json);
    }
    const safe = '{"n":9007199254740991,"name":"9007199254740993"}';
    assertEquals((await echo(optional, post(safe))).body, JSON.parse(safe));
  });

  it("reads windows-1252 alike on every runtime", async () => {
    for (const charset of ["windows-1252", "iso-8859-1"]) {
      const json = post(bytes('{"name":"\x80\x93"}'), `application/json; charset=${charset}`);
      const form = post("name=%80%93", `${FORM}; charset=${charset}`);
      for (const init of [json, form]) {
        assertEquals((await echo(optional, init)).body, { name: "€“" });
      }
    }
  });

  it("takes one value for a list, where another library's schema wants one", async () => {
    for (const { object, array, string } of [z, v]) {
      const schema = object({ tag: array(string()), q: string() });
      assertEquals((await echo(schema, undefined, "?tag=a&q=b")).body, { tag: ["a"], q: "b" });
      assertEquals((await echo(schema, post("tag=a&q=b", FORM))).body, { tag: ["a"], q: "b" });
      assertEquals((await echo(schema, post({ tag: "a", q: "b" }))).status, 422);
    }
  });
});

describe("Hono's own readers", () => {
  const read = (method, init) =>
    ask(testApp().app.post("/", async (c) => c.json(await c.req[method]())), "/", init);

  it("obey a declared charset, and refuse bytes that are not UTF-8", async () => {
    const body = bytes('"caf\xe9"');
    assertEquals((await read("json", post(body, "application/json; charset=latin1"))).body, "café");
    assertEquals((await read("json", post(body))).status, 400);
    assertEquals((await read("parseBody", post("a=caf%E9", `${FORM};charset=latin1`))).body, {
      a: "café",
    });
  });

  it("answer broken multipart with 400", async () => {
    for (const type of ["multipart/form-data; boundary=x", "multipart/form-data"]) {
      for (const method of ["parseBody", "formData"]) {
        assertEquals((await read(method, post("--x\r\nbroken", type))).status, 400);
      }
    }
  });
});
