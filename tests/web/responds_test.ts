import { assert, assertEquals, assertStringIncludes, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Hono } from "hono";
import { compress } from "hono/compress";
import { cors } from "hono/cors";
import { NotFoundError } from "../../errors/mod.ts";
import { listOf, pageOf, responds, rules, validate } from "../../web/mod.ts";
import { ask, post, testApp } from "./support.ts";

const user = rules({
  id: ["required", "integer"],
  name: ["required", "string"],
  admin: ["boolean"],
  since: ["date"],
  "team.name": ["string"],
  "posts.*.title": ["string"],
});
const row = { id: 1, name: "Ada", password_hash: "hunter2" };
const sent = { id: 1, name: "Ada" };

async function answered(schema, handler, ...more) {
  const { app, records } = testApp();
  app.get(
    "/",
    responds(200, schema),
    ...more,
    typeof handler === "function" ? handler : (c) => c.json(handler),
  );
  return { ...await ask(app, "/"), records, reason: records.at(-1).fields.error?.message };
}

describe("responds()", () => {
  it("sends only what the schema has, at any depth, and as its types", async () => {
    const since = new Date("2026-01-31T09:30:00Z");
    const { body } = await answered(user, {
      ...row,
      id: "1",
      name: "",
      admin: 1,
      since,
      team: { name: "a", key: 1 },
      posts: [{ title: "b", draft: 1 }],
    });
    assertEquals(body, {
      id: 1,
      name: "",
      admin: true,
      since: since.toJSON(),
      team: { name: "a" },
      posts: [{ title: "b" }],
    });
  });

  it("sends an object whole only if a rule says so", async () => {
    for (const [list, a] of [[["required"], row], [["array"], [1, [row]]], [[], [row]]]) {
      assertStringIncludes((await answered(rules({ a: list }), { a })).reason, "a holds an object");
    }
    const open = { a: row, b: [row], c: [1, ["x"]], d: 1 };
    const schema = rules({ a: ["object"], "b.*": ["object"], c: ["array"], d: [] });
    assertEquals((await answered(schema, open)).body, open);
    assertEquals((await answered(rules({ a: ["object"], "a.id": [] }), open)).body, {
      a: { id: 1 },
    });
    assertStringIncludes((await answered(schema, { a: [] })).reason, "a must be an object");
  });

  it("with strict, refuses a success that is not declared", async () => {
    const { app, records } = testApp();
    app.get(
      "/:status",
      responds(201, user, { strict: true }),
      responds(202),
      (c) => c.json(row, +c.req.param("status")),
    );
    for (const [status, answer] of [[201, 201], [202, 202], [409, 409], [200, 500]]) {
      assertEquals((await ask(app, `/${status}`)).status, answer);
    }
    assertEquals(
      records.at(-1).fields.error.message,
      "The route answered 200, but declares only 201, 202",
    );
  });

  it("guards lists and pages", async () => {
    assertEquals((await answered(listOf(user), [row, row])).body, [sent, sent]);
    const page = { total: 1, page: 1, pageSize: 20, lastPage: 1, note: "n" };
    const schema = pageOf(user, { note: ["string"] });
    assertEquals((await answered(schema, { ...page, records: [row], sql: "…" })).body, {
      ...page,
      records: [sent],
    });
    assertStringIncludes(
      (await answered(schema, { ...page, records: [row, { id: 2 }] })).reason,
      "records.1.name is required",
    );
    assertStringIncludes((await answered(schema, [row])).reason, "must be an object");
    assertStringIncludes((await answered(listOf(user), row)).reason, "must be a list");
  });

  it("guards a response however it was made, and keeps its headers", async () => {
    const text = JSON.stringify(row);
    const headers = [["content-type", "application/json"], ["content-length", `${text.length}`], [
      "x-a",
      "1",
    ]];
    for (
      const handler of [
        () => new Response(text, { headers }),
        (c) => c.body(new Blob([text]).stream(), { headers }),
      ]
    ) {
      const response = await answered(user, handler);
      assertEquals([
        response.body,
        response.headers.get("x-a"),
        response.headers.get("content-length"),
      ], [sent, "1", null]);
    }
    assertEquals((await answered(user, (c) => c.json({ toJSON: () => row }))).body, sent);
  });

  it("answers 500 to a body that does not fit, and tells only the log why", async () => {
    const { app, records } = testApp();
    app.use(cors());
    app.post(
      "/",
      responds(201, user),
      (c) =>
        c.json({ ...row, id: "x", name: null }, 201, {
          location: "/1",
          "cache-control": "max-age=9",
        }),
    );
    const { status, headers, body } = await ask(app, "/", post({}));
    assertEquals([status, body.code, body.detail], [500, "INVALID_RESPONSE", undefined]);
    assertEquals(
      ["content-type", "access-control-allow-origin", "location", "cache-control"].map((name) =>
        headers.get(name)
      ),
      ["application/problem+json", "*", null, null],
    );
    assertEquals(records.map(({ level, fields }) => [level, fields.status, fields.error.message]), [
      [
        "error",
        500,
        "The 201 response does not fit its schema: id must be a whole number; name is required",
      ],
    ]);
    assert(!JSON.stringify(records).includes("hunter2"));
  });

  it("never lets through what it cannot read", async () => {
    const cases = [
      [(c) => c.text(JSON.stringify(row)), "and not JSON"],
      [
        (c) => c.body(new ReadableStream(), 200, { "content-type": "text/event-stream" }),
        "and not JSON",
      ],
      [
        (c) => c.body("{hunter2", 200, { "content-type": "application/json" }),
        "it is not valid JSON",
      ],
      [(c) => c.json(row, 200, { "content-encoding": "gzip" }), "put responds() after"],
      [(c) => c.json(null), "must be an object"],
    ];
    for (const [handler, words] of cases) {
      const { status, reason, headers } = await answered(user, handler);
      assertEquals([status, headers.get("content-encoding")], [500, null]);
      assertStringIncludes(reason, words);
    }
  });

  it("leaves other failures and problems alone", async () => {
    const { app } = testApp();
    app.get("/:status", responds(201, user), responds(202), responds(404, user), (c) => {
      const status = c.req.param("status");
      if (status === "thrown") throw new NotFoundError();
      return status === "bare" ? c.status(404) : c.json(row, +status);
    });
    for (const [path, body] of [["/201", sent], ["/202", row], ["/404", sent], ["/409", row]]) {
      assertEquals((await ask(app, path)).body, body, path);
    }
    for (const path of ["/thrown", "/bare"]) assertEquals((await ask(app, path)).body.status, 404);
  });

  it("guards an undeclared success with the declared one, or else answers 500", async () => {
    const whole = (c) => c.json(row);
    const csv = responds(200, undefined, { contentType: "text/csv" });
    const cases = [
      [[responds(201, user)], whole, 200, sent],
      [[responds(404, user), responds(201, user), responds(409)], whole, 200, sent],
      [[responds(201, user)], (c) => c.json({ password_hash: "hunter2" }), 500],
      [[responds(201, user)], () => new Response(JSON.stringify(row)), 500],
      [[responds(201, user), responds(202, user)], whole, 500],
      [[responds(204)], whole, 500],
      [[csv], (c) => c.json(row, 201), 500],
      [[csv], (c) => c.text("a,b", 206), 206, "a,b"],
      [[responds(200, user)], (c) => c.body(null, 204), 204, ""],
      [[responds(404, user)], whole, 200, row],
    ];
    for (const [i, [declared, handler, status, body]] of cases.entries()) {
      const answer = await ask(testApp().app.get("/", ...declared, handler), "/");
      assertEquals(answer.status, status, `case ${i}`);
      if (status === 500) assertEquals(answer.body.code, "INVALID_RESPONSE");
      else assertEquals(answer.body, body);
    }
  });

  it("works in a plain Hono app, under compress, and for HEAD", async () => {
    const app = new Hono().onError((error, c) => c.text(error.code, 500));
    app.use(compress());
    app.get("/good", responds(200, user), (c) => c.json(row));
    app.get("/bad", responds(200, user), (c) => c.json({}));
    assertEquals([(await ask(app, "/good")).body, (await ask(app, "/bad")).body], [
      sent,
      "INVALID_RESPONSE",
    ]);
    assertEquals((await ask(app, "/good", { method: "HEAD" })).status, 200);
  });

  it("lists all that is wrong with its arguments", () => {
    assertThrows(
      () => responds("200", { id: [] }),
      TypeError,
      'the status must be an integer from 100 to 599, not "200"; the schema must be',
    );
    assertThrows(() => responds(204, user), TypeError, "has no body");
    assertThrows(
      () => responds(200, user, { errors: ["CONFLICT"] }),
      TypeError,
      "a class of errors",
    );
    assertThrows(() => responds(200, user, { security: [cors()] }), TypeError, "made by jwtAuth()");
    assertThrows(() => pageOf(user, user), TypeError, "each member's list of rules");
  });
});

it("listOf() validates a request too", async () => {
  const { app } = testApp();
  app.post("/", validate("body", listOf(user)), (c) => c.json(c.req.valid("json")));
  assertEquals((await ask(app, "/", post([row]))).body, [sent]);
  assertEquals((await ask(app, "/", post([row, { id: 2, name: "" }]))).body.details, [
    { in: "body", field: "1.name", rule: "required", message: "1.name is required." },
  ]);
});
