// The document, the guard and `rules` beside the real Zod, ArkType, Valibot, Yup, Ajv and hono-openapi.
import { assert, assertEquals, assertStringIncludes, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { toStandardJsonSchema } from "@valibot/to-json-schema";
import { scope, type } from "arktype";
import fc from "fast-check";
import { describeRoute, generateSpecs, resolver, validator } from "hono-openapi";
import * as v from "valibot";
import * as yup from "yup";
import { z } from "zod";
import { listOf, openApi, pageOf, responds, rules, validate } from "../../web/mod.ts";
import { holds } from "../support.ts";
import { jsonValidator, judged } from "./openapi_support.ts";
import { ask, post, testApp } from "./support.ts";

const ok = (c) => c.json({});
const info = { title: "Shop", version: "1.0" };
const responseAt = (
  path,
) => ["paths", path, "get", "responses", 200, "content", "application/json", "schema"];
const bodyAt = (
  path,
) => ["paths", path, "post", "requestBody", "content", "application/json", "schema"];

const zodTree = z.object({
  name: z.string(),
  get default() {
    return z.array(zodTree);
  },
});
const valibotTree = v.object({ name: v.string(), default: v.array(v.lazy(() => valibotTree)) });
const arkTree = scope({ tree: { name: "string", default: "tree[]" } }).export().tree;
const trees = [zodTree, toStandardJsonSchema(valibotTree), arkTree];

async function guarded(schema, data) {
  const { app, records } = testApp();
  app.get("/", responds(200, schema), (c) => c.json(data));
  const { status, body } = await ask(app, "/");
  return status === 200 ? body : records[0].fields.error.message;
}

describe("responds() with another library's schema", () => {
  it("drops unknown members, whether the library would drop, keep or refuse them", async () => {
    const schemas = [
      z.object({ a: z.array(z.object({ b: z.number() })) }),
      z.strictObject({ a: z.array(z.strictObject({ b: z.number() })) }),
      z.object({ a: z.tuple([z.object({ b: z.number() })]) }).and(z.object({})),
      z.preprocess(
        ({ list }) => ({ a: list }),
        z.object({ a: z.array(z.object({ b: z.number() })) }),
      ),
      v.object({ a: v.array(v.object({ b: v.number() })) }),
      type({ a: type({ b: "number" }).array() }),
      type({ a: type({ b: "number" }).pipe((item) => ({ ...item })).array() }),
      type({ a: type({ b: "number" }).narrow(() => true).array() }),
    ];
    const list = [{ b: 1, hash: "x" }];
    for (const [i, schema] of schemas.entries()) {
      assertEquals(await guarded(schema, { ...i === 3 ? { list } : { a: list }, hash: "x" }), {
        a: [{ b: 1 }],
      }, `${i}`);
    }
  });

  it("keeps what a schema leaves open, and sends its defaults and transforms", async () => {
    const schema = z.object({
      any: z.any(),
      loose: z.looseObject({}),
      byId: z.record(z.string(), z.object({ n: z.number() })),
      role: z.string().default("user"),
      name: z.string().transform((name) => name.length),
    });
    const open = { any: { a: { b: 1 } }, loose: { c: 1 } };
    assertEquals(
      await guarded(schema, { ...open, byId: { x: { n: 1, hash: "x" } }, name: "Ada" }),
      { ...open, byId: { x: { n: 1 } }, role: "user", name: 3 },
    );
  });

  it("sends only the members of a union's own branch", async () => {
    const unions = [
      z.discriminatedUnion("kind", [
        z.strictObject({ kind: z.literal("guest") }),
        z.strictObject({ kind: z.literal("staff"), pay: z.number() }),
      ]),
      type({ kind: "'guest'" }).or({ kind: "'staff'", pay: "number" }),
    ];
    for (const union of unions) {
      const people = [{ kind: "guest", pay: 1, hash: "x" }, { kind: "staff", pay: 2, hash: "x" }];
      assertEquals(await guarded(listOf(union), people), [{ kind: "guest" }, {
        kind: "staff",
        pay: 2,
      }]);
    }
  });

  it("follows a recursive schema", async () => {
    const tree = (depth, more) => ({
      name: "a",
      default: depth ? [tree(depth - 1, more)] : [],
      ...more,
    });
    for (const schema of trees) {
      assertEquals(await guarded(schema, tree(30, { hash: "x" })), tree(30));
    }
  });

  it("takes a Date for a schema that wants a date, and for one that wants its text", async () => {
    const at = new Date(0);
    const schemas = [
      z.object({ a: z.date(), b: z.iso.datetime() }),
      z.union([z.object({ a: z.date(), b: z.date() }), z.object({ other: z.string() })]),
      v.object({ a: v.date(), b: v.string() }),
      type({ a: "Date", b: "string" }),
    ];
    for (const schema of schemas) {
      assertEquals(await guarded(schema, { a: at, b: at, hash: "x" }), {
        a: at.toJSON(),
        b: at.toJSON(),
      });
    }
    assertStringIncludes(
      await guarded(schemas[0].refine(() => false, "too early"), { a: at, b: at }),
      "the body: too early",
    );
  });

  it("says which field does not fit, and refuses a schema that it cannot guard with", async () => {
    assertStringIncludes(
      await guarded(z.object({ a: z.array(z.number()) }), { a: [1, "2"] }),
      "a.1: Invalid input: expected number",
    );
    for (
      const [schema, data] of [[yup.object({ a: yup.number() }), { a: 1 }], [
        listOf(yup.object({})),
        [{}],
      ]]
    ) {
      assertStringIncludes(
        await guarded(schema, data),
        "its schema keeps members that it does not have",
      );
    }
  });
});

describe("openApi() with another library's schema", () => {
  it("keeps references whole: recursive, nested in a page, and with names that clash", async () => {
    const { app } = testApp();
    const other = z.object({
      size: z.number(),
      get next() {
        return other.optional();
      },
    });
    const all = [...trees, z.object({ name: z.string(), default: z.array(zodTree) })];
    for (const [i, schema] of all.entries()) {
      app.post(`/${i}`, validate("body", schema), ok).get(
        `/${i}`,
        responds(200, pageOf(listOf(schema))),
        ok,
      );
    }
    app.post("/other", validate("body", other), ok);
    const faults = await judged(openApi(app, info));
    const tree = (name) => ({
      name: "a",
      default: [{ name: "b", default: [{ name, default: [] }] }],
    });
    const page = (name) => ({
      records: [[tree(name)]],
      total: 1,
      page: 1,
      pageSize: 1,
      lastPage: 1,
    });
    for (const i of all.keys()) {
      assertEquals([faults(bodyAt(`/${i}`), tree("c")), faults(bodyAt(`/${i}`), tree(1))], [[], [
        "/default/0/default/0/name must be string",
      ]]);
      assertEquals([
        faults(responseAt(`/${i}`), page("c")).length,
        faults(responseAt(`/${i}`), page(1)).length,
      ], [0, 1]);
    }
    assertEquals(faults(bodyAt("/other"), { size: 1, next: { size: "" } }), [
      "/next/size must be number",
    ]);
  });

  it("shares a named schema, and reads parameters and uploads through a name", async () => {
    const { app } = testApp();
    const user = z.object({ name: z.string() }).meta({ id: "User" });
    const problem = z.object({ text: z.string() }).meta({ id: "Problem" });
    const search = z.object({ q: z.string(), n: z.coerce.number().optional() }).meta({
      id: "a/b c",
    });
    app.get("/a", validate("query", search), responds(200, listOf(user)), ok).get(
      "/b",
      responds(200, z.object({ user, problem })),
      ok,
    );
    app.post("/a", validate("body", user), ok).post(
      "/b",
      validate("body", z.object({ n: z.number() })),
      ok,
    );
    app.post("/c", validate("body", z.object({ file: z.file() }).meta({ id: "Upload" })), ok);
    const { paths, components, ...rest } = openApi(app, info);
    await judged({ paths, components, ...rest });
    assertEquals(Object.keys(components.schemas), [
      "Problem",
      "InvalidField",
      "a_b_c",
      "User",
      "ProblemOutput",
      "UserInput",
      "Upload",
    ]);
    assertEquals(paths["/a"].get.parameters.map(({ name, required }) => [name, required]), [[
      "q",
      true,
    ], ["n", undefined]]);
    // A form has only text, which `z.number()` refuses.
    assertEquals(
      ["/a", "/b", "/c"].map((path) => Object.keys(paths[path].post.requestBody.content)),
      [
        ["application/json", "application/x-www-form-urlencoded"],
        ["application/json"],
        ["multipart/form-data"],
      ],
    );
  });

  it("names the route of a schema that cannot be converted, and passes a library its options", () => {
    const { app } = testApp();
    app.get("/a/:id", responds(200, listOf(z.object({ at: z.date() }))), ok);
    assertThrows(
      () => openApi(app, info),
      TypeError,
      "in GET /a/:id, the 200 response: Date cannot be represented",
    );
    const date = { type: "string", format: "date-time" };
    const zod = { unrepresentable: ({ zodSchema }) => zodSchema.type === "date" ? date : "throw" };
    const found = openApi(app, { ...info, libraryOptions: { zod } });
    assertEquals(
      responseAt("/a/{id}").reduce((node, key) => node[key], found).items.properties.at,
      date,
    );
  });
});

describe("rules() as JSON Schema", () => {
  const convert = (set, side = "input", target = "draft-2020-12") =>
    rules(set)["~standard"].jsonSchema[side]({ target });

  it("takes the values that the rules take, and refuses the others", () => {
    const lists = [
      "string between:2,3",
      "required string greater_than:1 lower_than:4",
      "nullable string in:a,ab",
      "in:a,a",
      "string not_in:a",
      "integer min:1 max:3",
      "numeric greater_than:1 lower_than_equal:3",
      "nullable integer in:1,2",
      "numeric not_in:2",
      "required boolean",
      "digits:2",
      "digits min:2",
      "regex:b$ starts_with:a.,1",
      "array size:2",
      "count:1,2 distinct",
      "object",
      "required_if:b,x integer",
      "required_with:b string",
      "string min:1.5 min:2",
    ];
    const values = [
      undefined,
      null,
      true,
      0,
      1,
      1.5,
      2,
      3,
      4,
      "a",
      "ab",
      "a.b",
      "axb",
      "12",
      "abcd",
      "😀😀",
      [],
      [1],
      [1, 1],
      [1, 2],
      {},
    ];
    for (const list of lists) {
      const set = { a: list.split(" "), b: ["string"] };
      const [input, output] = ["input", "output"].map((side) =>
        jsonValidator({ strictSchema: true }).compile(convert(set, side))
      );
      holds(
        fc.property(fc.constantFrom(...values), fc.constantFrom(undefined, "x", "y"), (a, b) => {
          const data = JSON.parse(JSON.stringify({ a, b }));
          const { value, issues } = rules(set)["~standard"].validate(data);
          // The rules also take "12" for 12, which a client need not be told.
          if (issues || typeof value.a === typeof a) assertEquals(input(data), !issues, list);
          assert(issues || output(value), list);
        }),
        150,
      );
    }
  });

  it("describes formats, groups, confirmations, and in words what it has no keyword for", () => {
    const set = {
      "home.since": ["required", "date", "min:2020-01-01"],
      password: ["required", "string", "confirmed"],
      "mails.*": ["email"],
      photo: ["image", "max:500"],
      code: ["regex:/^a$/i", { name: "even", test: () => true }],
    };
    const password = { type: "string", minLength: 1 };
    assertEquals(convert(set), {
      type: "object",
      properties: {
        home: {
          type: "object",
          properties: {
            since: { type: "string", format: "date-time", description: "Rules: min:2020-01-01" },
          },
          required: ["since"],
        },
        password,
        password_confirmation: password,
        mails: { type: "array", items: { type: "string", format: "email" } },
        photo: { type: "string", format: "binary", description: "Rules: image; max:500" },
        code: { type: "string", description: "Rules: regex:/^a$/i; even" },
      },
      required: ["home", "password", "password_confirmation"],
    });
    assertEquals(convert(set, "output").required, ["home", "password"]);
  });

  it("writes for OpenAPI 3.0, and refuses a target that it does not know", () => {
    assertEquals(
      convert({ a: ["nullable", "numeric", "greater_than:0"] }, "input", "openapi-3.0").properties
        .a,
      { type: "number", minimum: 0, exclusiveMinimum: true, nullable: true },
    );
    assertThrows(() => convert({}, "input", "draft-04"), TypeError, 'not "draft-04"');
  });
});

it("hono-openapi reads rules(), and sees what is behind validate() and responds()", async () => {
  const { app } = testApp();
  const note = rules({ text: ["required", "string"] });
  const content = { "application/json": { schema: resolver(note) } };
  app.post("/theirs", validator("json", note), (c) => c.json(c.req.valid("json")));
  app.get("/theirs", describeRoute({ responses: { 200: { description: "A note", content } } }), ok);
  app.post("/ours", validate("body", note), ok).post("/tree", validate("body", zodTree), ok);
  app.get("/ours", validate("query", note), responds(200, note), ok);
  const requestBody = { content };
  app.post("/by-hand", describeRoute({ requestBody }), validate("body", v.object({})), ok);
  const found = await generateSpecs(app);
  const faults = await judged(JSON.parse(JSON.stringify(found)));
  for (
    const keys of [
      bodyAt("/theirs"),
      responseAt("/theirs"),
      bodyAt("/ours"),
      bodyAt("/by-hand"),
      responseAt("/ours"),
    ]
  ) {
    assertEquals([faults(keys, { text: "a" }), faults(keys, { text: 1 })], [[], [
      "/text must be string",
    ]]);
  }
  assertEquals(faults(bodyAt("/tree"), { name: "a", default: [{ name: 1, default: [] }] }), [
    "/default/0/name must be string",
  ]);
  assertEquals(found.paths["/ours"].get.parameters.map(({ name }) => name), ["text"]);
  assertEquals((await ask(app, "/theirs", post({ text: "a", more: 1 }))).body, { text: "a" });
});

it("hono-openapi gets a schema's own name, an upload's type, and why a response has no schema", async () => {
  const { app } = testApp();
  const same = z.object({ id: z.number() }).meta({ id: "Same" });
  app.get("/a", responds(200, same), ok).get("/b", responds(200, same), ok);
  app.post("/c", validate("body", rules({ a: ["image"] })), responds(201, z.date()), ok);
  const { components, paths } = await generateSpecs(app);
  assertEquals(Object.keys(components.schemas), ["Same"]);
  const { requestBody, responses } = paths["/c"].post;
  assertEquals(Object.keys(requestBody.content), ["multipart/form-data"]);
  assertStringIncludes(
    responses[201].content["application/json"].schema.description,
    "Date cannot be",
  );
});

describe("an intersection", () => {
  const named = (id, shape) => z.object(shape).meta({ id });
  const n = z.number();
  const user = named("User", { id: n, at: z.object({ x: n }), all: z.object({ x: n }).array() });
  const extra = named("Extra", {
    more: n,
    at: named("At", { y: n }),
    all: z.object({ y: n }).array(),
  });
  const plain = { id: 1, at: { x: 1 }, all: [{ x: 1 }] };
  const both = { id: 1, more: 2, at: { x: 1, y: 2 }, all: [{ x: 1, y: 2 }] };
  const more = z.object({ more: n });
  const cases = {
    "a component and an object": [user.and(more), { ...plain, more: 2 }],
    "components that share members": [user.and(extra), both],
    "three parts": [user.and(extra).and(named("Last", { z: n })), { ...both, z: 3 }],
    "a union": [z.union([user, named("Guest", { name: n })]).and(more), { ...plain, more: 2 }],
    "a list's items": [listOf(user.and(extra)), [both]],
    "a tree": [zodTree.and(more), { name: "a", default: [{ name: "b", default: [] }], more: 2 }],
    "a record": [user.and(z.record(z.string(), z.unknown())), { ...plain, more: 2 }],
  };
  for (const [name, [schema, data]] of Object.entries(cases)) {
    it(`of ${name} is described as it is sent`, async () => {
      const { app } = testApp();
      app.get("/", responds(200, schema), (c) => c.json(data));
      app.get("/alone", responds(200, named("Alone", { id: n })), ok);
      const problemsAt = await judged(openApi(app, info));
      assertEquals((await ask(app, "/")).body, data);
      assertEquals(problemsAt(responseAt("/"), data), []);
      assert(problemsAt(responseAt("/"), {}).length > 0);
      assertEquals(problemsAt(responseAt("/alone"), { id: 1, more: 2 }).length, 1);
    });
  }
});
