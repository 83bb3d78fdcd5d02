import { assert, assertEquals, assertStringIncludes, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import { Hono } from "hono";
import * as v from "valibot";
import { z } from "zod";
import { createCatalog, parseLanguage } from "../../txt/mod.ts";
import { rules, validate } from "../../web/mod.ts";
import { awkwardText, holds } from "../support.ts";
import { ask, FORM, post, testApp } from "./support.ts";

const bytes = (text) => Uint8Array.from(text, (char) => char.charCodeAt(0));
const mirror = new Hono()
  .post("/", validate("body", z.unknown()), (c) => c.json(c.req.valid("body")))
  .get("/", validate("query", z.unknown()), (c) => c.json(c.req.valid("query")));
const multipart = (value, boundary = "b") =>
  bytes(
    `--${boundary}\r\nContent-Disposition: form-data; name="a"\r\n\r\n${value}\r\n--${boundary}--\r\n`,
  );

describe("validate()", () => {
  const libraries = {
    Zod: z.object({ id: z.coerce.number().int(), tags: z.array(z.string().min(2)).optional() }),
    Valibot: v.object({
      id: v.pipe(v.unknown(), v.transform(Number), v.integer()),
      tags: v.optional(v.array(v.pipe(v.string(), v.minLength(2)))),
    }),
    rules: rules({ id: ["required", "integer"], "tags.*": ["string", "min:2"] }),
  };
  for (const [name, schema] of Object.entries(libraries)) {
    it(`takes a schema of ${name} for each target`, async () => {
      const app = new Hono().post(
        "/:id",
        ...["params", "query", "body"].map((target) => validate(target, schema)),
        (c) =>
          c.json(["params", "param", "query", "body", "json"].map((name) => c.req.valid(name).id)),
      );
      assertEquals((await ask(app, "/1?id=2", post({ id: 3 }))).body, [1, 1, 2, 3, 3]);
      const fieldsOf = async (...request) => {
        const { body } = await ask(app, ...request);
        return [body.status, ...body.details.map((entry) => `${entry.in} ${entry.field}`)];
      };
      assertEquals(await fieldsOf("/x?id=2", post({})), [422, "params id"]);
      assertEquals(await fieldsOf("/1?id=x", post({})), [422, "query id"]);
      assertEquals(await fieldsOf("/1?id=2", post({ id: "x", tags: ["ok", "x"] })), [
        422,
        "body id",
        "body tags.1",
      ]);
    });
  }

  const good = [
    ["application/json", '{"a":"é"}'],
    ['Application/JSON; Charset="UTF-8"', '\ufeff{"a":"é"}'],
    ["application/merge-patch+json", '{"a":"é"}'],
    ["application/json;charset=iso-8859-1", bytes('{"a":"\xe9"}')],
    ["application/json; charset=utf-16", bytes('\xff\xfe{\0"\0a\0"\0:\0"\0\xe9\0"\0}\0')],
    ["APPLICATION/X-WWW-FORM-URLENCODED", "a=%C3%a9"],
    [FORM, "a=é&"],
    [`${FORM}; charset=windows-1252`, "a=%E9"],
    ['Multipart/Form-Data; charset=UTF-8; BOUNDARY="a b"', multipart("\xc3\xa9", "a b")],
  ];
  for (const [type, body] of good) {
    it(`reads a body of ${type}`, async () =>
      assertEquals((await ask(mirror, "/", post(body, type))).body, { a: "é" }));
  }

  const bad = [
    ["broken JSON", 400, '{"password":hunter2}', "application/json"],
    ["JSON in the wrong encoding", 400, bytes('{"a":"\xe9"}'), "application/json"],
    ["deep JSON", 400, "[".repeat(640) + "]".repeat(640), "application/json"],
    ["a form in the wrong encoding", 400, "a=%E9", FORM],
    ["a name that is a value and a group", 400, "a=1&a[b]=2", FORM],
    ["a name that is a group and a value", 400, "a.b=1&a=2", FORM],
    ["a deep name", 400, `a${"[b]".repeat(640)}=1`, FORM],
    ["too many fields", 400, "&a=1".repeat(100_000), FORM],
    ["multipart with no boundary", 400, multipart("x"), "multipart/form-data"],
    ["multipart that is cut", 400, multipart("x").slice(0, -8), "multipart/form-data; boundary=b"],
    ["multipart in the wrong encoding", 400, multipart("\xe9"), "multipart/form-data; boundary=b"],
    ["plain text", 415, "{}", "text/plain"],
    ["a body with no type", 415, bytes("{}"), null],
    ["an unknown charset", 415, "{}", "application/json; charset=klingon"],
    ["a compressed body", 415, "{}", "application/json", { "content-encoding": "gzip" }],
  ];
  for (const [name, want, ...request] of bad) {
    it(`answers ${name} with ${want}`, async () => {
      const { body } = await ask(mirror, "/", post(...request));
      assertEquals(body.status, want);
      assert(!body.detail.includes("hunter2"));
    });
  }

  const queries = [
    ["a=1&a=2&b[]=3&c", { a: ["1", "2"], b: ["3"], c: "" }],
    ["a[b][c]=1&a.d=x+y%2B", { a: { b: { c: "1" }, d: "x y+" } }],
    ["a[1][id]=2&a[0].id=1", { a: [{ id: "1" }, { id: "2" }] }],
    ["a[999999999]=1", { a: { 999999999: "1" } }],
    ["a[=1&.b=100%", { "a[": "1", ".b": "100%" }],
    [
      "__proto__[x]=1&constructor[prototype][x]=1",
      JSON.parse('{"__proto__":{"x":"1"},"constructor":{"prototype":{"x":"1"}}}'),
    ],
  ];
  for (const [query, want] of queries) {
    it(`reads the query ${query}`, async () => {
      assertEquals(JSON.stringify((await ask(mirror, `/?${query}`)).body), JSON.stringify(want));
      assertEquals({}.x, undefined);
    });
  }

  it("reads back what URLSearchParams wrote, and never fails with a 5xx", () =>
    holds(
      fc.asyncProperty(
        awkwardText,
        fc.stringMatching(/^[ab0[\].=&%]{0,20}$/),
        async (text, noise) => {
          const form = new URLSearchParams({ a: text });
          const a = form.get("a").replaceAll("\r\n", "\n");
          assertEquals((await ask(mirror, "/", post(`${form}`, FORM))).body, { a });
          assert((await ask(mirror, `/?${noise}`)).status < 500);
        },
      ),
      100,
    ));

  it("reads a body that a middleware has read, and leaves it readable", async () => {
    const form = new FormData();
    form.set("a", "1");
    for (
      const [reader, request] of [["json", post({ a: "1" })], ["formData", post(form, null)], [
        "parseBody",
        post("a=1", FORM),
      ]]
    ) {
      const app = new Hono().post(
        "/",
        async (c, next) => (await c.req[reader](), next()),
        validate("body", rules({ a: ["integer"] })),
        async (c) => (await c.req[reader](), c.json(c.req.valid("body"))),
      );
      assertEquals((await ask(app, "/", request)).body, { a: 1 }, reader);
    }
  });

  it("takes files, a list of one, and what a browser sends for empty inputs", async () => {
    const schema = rules({
      photos: ["required", "image", "count:1,2", "max:1"],
      manual: ["file"],
      "tags.*": ["string"],
      note: ["string"],
      email: ["email"],
      age: ["integer"],
      ends: ["date", "nullable"],
    });
    const app = new Hono().post("/", validate("body", schema), (c) => {
      const { photos, ...rest } = c.req.valid("body");
      return c.json({ ...rest, photos: photos.map(({ name }) => name) });
    });
    const send = async (...contents) => {
      const form = new FormData();
      for (const text of contents) {
        form.append("photos", new File([bytes(text)], "a.png", { type: "image/png" }));
      }
      for (const name of ["note", "email", "age", "ends"]) form.set(name, "");
      form.set("tags", "tea");
      form.set("manual", new File([], ""));
      const { body } = await ask(app, "/", post(form, null));
      return body.details?.map(({ field, rule }) => `${field} ${rule}`) ?? body;
    };
    const png = "\x89PNG\r\n\x1a\n";
    assertEquals(await send(png), { tags: ["tea"], note: "", ends: null, photos: ["a.png"] });
    assertEquals(await send("<svg/>", png.padEnd(1025), png), [
      "photos count",
      "photos.0 image",
      "photos.1 max",
    ]);
    assertEquals(await send(), ["photos required"]);
  });

  it("lists what is required of an empty body, and at most 1,000 faults", async () => {
    const app = new Hono().post(
      "/",
      validate("body", rules({ ids: ["required"], "ids.*": ["integer"] })),
      () => {},
    );
    assertEquals((await ask(app, "/", post(""))).body.details, [{
      in: "body",
      field: "ids",
      rule: "required",
      message: "ids is required.",
    }]);
    const { body } = await ask(app, "/", post({ ids: Array(10_000).fill("x") }));
    assertEquals(body.details.length, 1000);
    assertStringIncludes(body.detail, "only the first 1000");
  });

  it("keeps a password that another library quotes out of the log", async () => {
    const { app, records } = testApp();
    app.post(
      "/",
      validate("body", v.object({ password: v.pipe(v.string(), v.regex(/^\d+$/)) })),
      () => {},
    );
    assertEquals((await ask(app, "/", post({ password: "hunter2" }))).status, 422);
    assert(!JSON.stringify(records).includes("hunter2"));
  });

  it("refuses a wrong target or schema at once", () => {
    assertThrows(() => validate("json", z.string()), TypeError, "one of body, query, params");
    assertThrows(() => validate("body", { name: ["required"] }), TypeError, "a Standard Schema");
  });
});

describe("validation messages", () => {
  const es = parseLanguage({
    "rules.json": JSON.stringify({
      required: ":field es obligatorio.",
      min: {
        string: ":field: :min letras",
        numeric: ":field: mínimo :min",
        array: ":field: :min elementos",
      },
      "min.string.array": "cada una de :field: :min letras",
      "integer.array": ":field: solo enteros",
      same: ":field y :other difieren",
      even: ":field debe ser par",
    }),
    "fields.json": JSON.stringify({
      name: "el nombre",
      tags: "las etiquetas",
      "items.*.sku": "el código",
      price: { name: "el precio", rules: { min: "¡Nada es gratis!", too_small: "¡Muy poco!" } },
    }),
  });
  const schema = rules({
    name: ["string", "min:3"],
    alias: ["same:name"],
    price: ["numeric", "min:0.01"],
    stock: ["integer", "min:1"],
    n: ["integer", { name: "even", test: (n) => n % 2 === 0, message: ":field must be even." }],
    tags: ["array", "min:2"],
    "tags.*": ["string", "min:2"],
    "ids.*": ["integer"],
    "items.*.sku": ["required"],
    email: ["email"],
  });
  const data = {
    name: "a",
    alias: "b",
    price: 0,
    stock: 0,
    n: 1,
    tags: ["x"],
    ids: ["x"],
    items: [{}],
    email: "x",
  };
  async function messages(defaultLanguage, language, against = schema) {
    const { app } = testApp({
      catalog: createCatalog({ defaultLanguage, languages: { es, en: {}, fr: {} } }),
    });
    app.post("/", validate("body", against), () => {});
    const { body } = await ask(app, "/", post(data, undefined, { "accept-language": language }));
    return body.details.map(({ message }) => message);
  }
  const spanish = [
    "el nombre: 3 letras",
    "alias y el nombre difieren",
    "¡Nada es gratis!",
    "stock: mínimo 1",
    "n debe ser par",
    "las etiquetas: 2 elementos",
    "cada una de las etiquetas: 2 letras",
    "ids.0: solo enteros",
    "el código es obligatorio.",
    "email must be an email address.",
  ];

  it("come from the reader's language, then the default, then the built-in lines", async () => {
    assertEquals(await messages("en", "es"), spanish);
    assertEquals(await messages("es", "fr"), spanish);
  });

  it("are the built-in ones for an English reader, whatever the default language", async () => {
    assertEquals(await messages("es", "en-GB"), [
      "name must have at least 3 characters.",
      "alias must be the same as name.",
      "price must be at least 0.01.",
      "stock must be at least 1.",
      "n must be even.",
      "tags must have at least 2 items.",
      "tags.0 must have at least 2 characters.",
      "ids.0 must be a whole number.",
      "items.0.sku is required.",
      "email must be an email address.",
    ]);
  });

  it("replace another library's only for one field", async () => {
    const zod = z.object({ price: z.number().min(1), stock: z.number().min(1, "own words") });
    assertEquals(await messages("en", "es", zod), ["¡Muy poco!", "own words"]);
  });
});
