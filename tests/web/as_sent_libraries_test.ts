// Requests as browsers and other services send them, beside the real Zod, Valibot and ArkType.
import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { toStandardJsonSchema } from "@valibot/to-json-schema";
import { type } from "arktype";
import * as v from "valibot";
import { z } from "zod";
import { createCatalog } from "../../txt/mod.ts";
import { openApi, rules, validate } from "../../web/mod.ts";
import { ask, FORM, post, testApp } from "./support.ts";

function mirror(schema, target = "body") {
  return testApp().app.post(
    "/",
    validate(target, schema),
    (c) => c.json({ got: c.req.valid(target) }),
  );
}

async function outcome(app, path, init) {
  const { status, body } = await ask(app, path, init);
  return status === 200 ? body.got : [status, ...body.details?.map(({ field }) => field) ?? []];
}

/** Sends the same pairs as a query, URL-encoded and as multipart. */
async function assertReads(schema, text, expected) {
  const form = new FormData();
  for (const [name, value] of new URLSearchParams(text)) form.append(name, value);
  assertEquals(await outcome(mirror(schema, "query"), `/?${text}`, { method: "POST" }), expected);
  assertEquals(await outcome(mirror(schema), "/", post(text, FORM)), expected);
  assertEquals(await outcome(mirror(schema), "/", post(form, null)), expected);
}

describe("a name with a dot or a bracket", () => {
  const libraries = {
    Zod: (name) => z.strictObject({ [name]: z.string().default("lost"), at: z.date().optional() }),
    "a union of Zod": (name) =>
      z.discriminatedUnion("kind", [
        z.object({ kind: z.literal("a") }),
        z.object({ kind: z.undefined().optional(), [name]: z.string() }).meta({ id: "Hook" }),
      ]),
    Valibot: (name) => v.strictObject({ [name]: v.optional(v.string(), "lost") }),
    "Valibot with JSON Schema": (name) => toStandardJsonSchema(v.object({ [name]: v.string() })),
    ArkType: (name) => type({ [name]: "string = 'lost'" }),
    "ArkType with no JSON Schema": (name) => type({ [name]: "string", "at?": "Date" }),
  };
  for (const [library, schemaOf] of Object.entries(libraries)) {
    it(`stays as it is where ${library} declares it`, async () => {
      for (const name of ["hub.mode", "page[size]", "ids[]", "a[0].b"]) {
        await assertReads(schemaOf(name), `${name}=x`, { [name]: "x" });
      }
    });
  }

  it("may stand beside its own start, a list and a group", async () => {
    const text = z.string();
    const schema = z.object({
      ns: text,
      "ns.ax": text,
      "ids[]": text.array(),
      a: z.object({ b: text }),
    });
    await assertReads(schema, "ns=1&ns.ax=2&ids[]=3&a.b=4", {
      ns: "1",
      "ns.ax": "2",
      "ids[]": ["3"],
      a: { b: "4" },
    });
  });

  it("is one key inside brackets", async () => {
    const schema = z.object({ filter: z.object({ "author.name": z.string() }).optional() });
    await assertReads(schema, "filter[author.name]=x", { filter: { "author.name": "x" } });
  });

  it("is a path in rules", async () => {
    const schema = rules({ "hub.mode": ["required"], "page.size": ["integer"] });
    await assertReads(schema, "hub.mode=x&page[size]=2", { hub: { mode: "x" }, page: { size: 2 } });
  });
});

describe("a request with no body", () => {
  const zod = z.object({ a: z.string() });
  const valibot = v.object({ a: v.string() });
  const cases = {
    "Zod's optional": [zod.optional(), undefined],
    "Zod's nullish": [zod.nullish(), undefined],
    "Zod's default": [zod.partial().default({ a: "x" }), { a: "x" }],
    "Zod's nullable": [zod.nullable(), [422, "a"]],
    "a field's default": [z.object({ a: z.string().default("x") }).nullable(), { a: "x" }],
    "a step that needs an object": [z.preprocess(({ b }) => ({ a: b }), zod), [422, "a"]],
    "Valibot's optional": [toStandardJsonSchema(v.optional(valibot)), undefined],
    "Valibot's default": [toStandardJsonSchema(v.nullish(valibot, { a: "x" })), { a: "x" }],
    "optional rules": [rules({ a: ["string"] }), {}],
    "required rules": [rules({ a: ["required"] }), [422, "a"]],
  };
  for (const [name, [schema, expected]] of Object.entries(cases)) {
    it(`is answered as the document says, under ${name}`, async () => {
      const app = mirror(schema);
      for (const kind of [null, FORM, "application/json"]) {
        assertEquals(await outcome(app, "/", post(undefined, kind)), expected);
      }
      const { requestBody } = openApi(app, { title: "Shop", version: "1" }).paths["/"].post;
      assertEquals(requestBody.required, Array.isArray(expected));
      assertEquals(Object.keys(requestBody.content), ["application/json", FORM]);
    });
  }

  it("is not one that sends an empty object", async () => {
    for (const schema of [zod.optional(), type({ a: "string" }).or("undefined")]) {
      assertEquals(await outcome(mirror(schema), "/", post(undefined)), undefined);
      assertEquals((await outcome(mirror(schema), "/", post({})))[0], 422);
    }
  });
});

describe("a line break", () => {
  it("counts once in a form", async () => {
    for (const schema of [rules({ a: ["max:3"] }), z.object({ a: z.string().max(3) })]) {
      await assertReads(schema, "a=a%0D%0Ab", { a: "a\nb" });
      await assertReads(schema, "a=a%0D%0Abc", [422, "a"]);
    }
  });

  it("stays as it is in JSON and in a file", async () => {
    assertEquals(await outcome(mirror(z.unknown()), "/", post({ a: "\r\n" })), { a: "\r\n" });
    const form = new FormData();
    form.append("a", new File(["\r\n"], "a.txt"));
    const text = z.object({ a: z.file().transform((file) => file.text()) });
    assertEquals(await outcome(mirror(text), "/", post(form, null)), { a: "\r\n" });
  });
});

describe("a checkbox with a hidden field", () => {
  const isOn = (text) => /^(1|on|true)$/.test(text);
  const libraries = {
    rules: rules({ ok: ["required", "boolean"] }),
    Zod: z.object({ ok: z.stringbool() }),
    Valibot: v.object({ ok: v.pipe(v.string(), v.transform(isOn)) }),
    ArkType: type({ ok: type("string").pipe(isOn) }),
  };
  for (const [name, schema] of Object.entries(libraries)) {
    it(`is true when ticked, under ${name}`, async () => {
      for (const text of ["ok=0&ok=1", "ok=off&ok=on", "ok=true&ok=false", "ok=&ok=1"]) {
        await assertReads(schema, text, { ok: true });
      }
      await assertReads(schema, "ok=0", { ok: false });
      await assertReads(schema, "ok=maybe&ok=1", [422, "ok"]);
      assertEquals(await outcome(mirror(schema), "/", post({ ok: ["0", "1"] })), [422, "ok"]);
    });
  }

  it("makes another field required", async () => {
    const schema = rules({ gift: ["boolean"], to: ["required_if:gift,true"] });
    await assertReads(schema, "gift=0&gift=1", [422, "to"]);
  });

  it("is not seen in a field of another type", async () => {
    for (const a of [z.string(), z.coerce.number(), z.string().array().max(1)]) {
      await assertReads(z.object({ a }), "a=0&a=1", [422, "a"]);
    }
    await assertReads(rules({ a: ["integer"] }), "a=0&a=1", [422, "a"]);
    await assertReads(rules({ "a.*": ["boolean"] }), "a=0&a=1", { a: [false, true] });
  });
});

it("a 422 is logged with its first faults and their count", async () => {
  for (const schema of [rules({ "a.*": ["integer"] }), z.object({ a: z.number().array() })]) {
    const { app, records } = testApp();
    app.post("/", validate("body", schema), (c) => c.json({}));
    const { body } = await ask(app, "/", post({ a: Array(1000).fill("x") }));
    assertEquals(body.details.length, 1000);
    const { details, context } = records[0].fields.error;
    assertEquals([details, context], [body.details.slice(0, 10), { faults: 1000 }]);
  }
});

it("the right value of a secret's field is in no 422 and no document", async () => {
  const right = "made-up-verify-99";
  const schemas = [
    z.object({ "hub.verify_token": z.literal(right), mode: z.enum(["on", "off"]) }),
    toStandardJsonSchema(
      v.object({ "hub.verify_token": v.literal(right), mode: v.picklist(["on", "off"]) }),
    ),
    rules({ "hub.verify_token": [`in:${right}`], mode: ["in:on,off"] }),
  ];
  for (const schema of schemas) {
    const app = mirror(schema, "query");
    const { status, body } = await ask(app, "/?hub.verify_token=wrong&mode=x", { method: "POST" });
    assertEquals([status, body.details.length], [422, 2]);
    for (const sent of [body, openApi(app, { title: "a", version: "1" })]) {
      const text = JSON.stringify(sent);
      assert(!text.includes(right) && text.includes("off"), text);
    }
  }
});

it("a line that cannot be formatted is logged, and the 422 is sent in English", async () => {
  const languages = { en: { "validation.rules.email": "{n, plural, other {bad}}" } };
  const { app, records } = testApp({
    catalog: createCatalog({ defaultLanguage: "en", languages }),
  });
  app.post("/", validate("query", rules({ to: ["email"] })), (c) => c.body(null));
  const { status, body } = await ask(app, "/?to=x", { method: "POST" });
  assertEquals([status, body.details[0].message], [422, "to must be an email address."]);
  assertEquals(records[0].message, "cannot translate a fault");
});
