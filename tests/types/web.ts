// What the compiler must infer, and must refuse. `deno task check` compiles this; nothing runs it.
import { type Kysely, sql } from "kysely";
import {
  type AppEnv,
  basicAuth,
  controller,
  createApp,
  jwtAuth,
  type OutputOf,
  resource,
  rules,
  serve,
  validate,
} from "@scope/kit/web";
import { loadConfig } from "@scope/kit/web/config";
import { hc } from "hono/client";
import * as v from "valibot";
import { z } from "zod";
import { serve as nodeServer } from "@hono/node-server";
import type { Context, Hono } from "hono";
import process from "node:process";

type Equal<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true
  : false;
const is = <Want>() => <Got>(_: Got, ..._same: Equal<Got, Want> extends true ? [] : [never]) => {};

const schema = rules({
  name: ["required", "string", "between:3,50"],
  price: ["numeric", "nullable"],
  size: ["required", "in:S, M"],
  "tags.*": ["required", "email"],
  "home.since": ["required", "date"],
  work: [],
  "work.open": ["required", "boolean"],
  lines: ["required", "array"],
  "lines.*.id": ["integer", { name: "even", test: (id: number) => id % 2 === 0 }],
});
is<{
  name: string;
  price?: number | null;
  size: "S" | "M";
  tags?: string[];
  home: { since: Date };
  work?: { open: boolean };
  lines: { id?: number }[];
}>()({} as OutputOf<typeof schema>);
// @ts-expect-error: no such rule
rules({ name: ["requierd"] });

const greeter = controller((router, services: { greeting: string }) =>
  router.get("/:name", (c) => c.json({ text: services.greeting + c.req.param("name") }))
);
// @ts-expect-error: a service is missing
greeter(createApp({ services: { other: 1 } }).services);

const app = createApp({ services: { greeting: "hi" } });
const routes = app
  .route("/greet", greeter(app.services))
  .get("/basic", basicAuth({ findUser: () => ({ id: 1, passwordHash: "" }) }), (c) => {
    // @ts-expect-error: it is left out
    return c.json([c.var.user.id, c.var.user.passwordHash]);
  })
  .post(
    "/:id",
    jwtAuth({ secret: "", findUser: () => Promise.resolve({ id: "1", admin: true }) }),
    validate("params", v.object({ id: v.pipe(v.string(), v.transform(Number)) })),
    validate("query", rules({ page: ["integer"] })),
    validate("body", z.object({ n: z.number() })),
    (c) => {
      is<{ id: number }>()(c.req.valid("param"));
      is<{ page?: number }>()(c.req.valid("query"));
      is<string>()(c.var.services.greeting);
      return c.json({ n: c.req.valid("json").n, admin: c.var.user.admin }, 201);
    },
  )
  .post("/", validate("body", rules({ photos: ["required", "image", "count:1,3"] })), (c) => {
    is<File[]>()(c.req.valid("json").photos);
    return c.text("ok");
  });

const client = hc<typeof routes>("");
is<{ text: string }>()(await (await client.greet[":name"].$get({ param: { name: "a" } })).json());
const response = await client[":id"].$post({ param: { id: "1" }, json: { n: 1 } });
is<{ n: number; admin: boolean }>()(await response.json());
// @ts-expect-error: the body's type is the schema's
client[":id"].$post({ param: { id: "1" }, json: { n: "1" } });
client.index.$post({ form: { photos: [new File([], "a")] } });

// Authentication for the whole app, and handlers that only set a status.
const guarded = createApp();
guarded.use(jwtAuth({ secret: { kty: "RSA", n: "" }, findUser: () => ({ id: 1 }) }));
guarded.use(jwtAuth({ secret: {} as JsonWebKey, findUser: () => ({ id: 1 }) }));
guarded.use(jwtAuth({ secret: {} as CryptoKey, findUser: () => ({ id: 1 }) }));
guarded.get("/me", (c) => c.json([c.var.user.id.toString(), c.get("user").id.toString()]));
guarded.get("/:id", (c) => {
  is<string>()(c.req.param("id"));
  c.status(202);
}).put("/", (c) => c.status(202));
guarded.on("PURGE", "/", (c) => c.status(202));
guarded.post("/", validate("body", schema), (c) => {
  is<string>()(c.req.valid("json").name);
  c.status(202);
});
// @ts-expect-error: text is no response
guarded.get("/", () => "text");
controller((router) => {
  router.get("/", (c) => c.status(c.var.user.id ? 202 : 403));
  return resource(router, { delete: (c) => c.status(c.req.param("id") ? 202 : 404) });
});
const plain: Hono<AppEnv> = guarded;
const idOf = (c: Context<AppEnv>) => c.var.requestId;
guarded.get("/", (c) => c.text(idOf(c)));
plain.route("/", guarded);

await serve(guarded, { server: Deno.serve, signals: process });
await serve(guarded, { server: nodeServer, signals: false });
await serve(guarded, {
  server: (options) => Deno.serve({ ...options, cert: "", key: "" }),
  signals: false,
});

const config = loadConfig({}, {
  entries: {
    "shop.currency": { type: "string", allowed: ["EUR", "USD"], default: "EUR" },
    "shop.sizes": { type: "integer[]" },
  },
});
is<number>()(config.get("server.port"));
is<"EUR" | "USD">()(config.get("shop.currency"));
is<readonly number[] | undefined>()(config.get("shop").sizes);
is<"off" | "require" | "verify">()(config.get("database").tls.mode);
createApp({ config });
// @ts-expect-error: no such entry
config.get("server.prot");
// @ts-expect-error: not allowed
config.set("shop.currency", "GBP");

// What the manual and the error of `requireWhere` tell people to write.
export const emptied = (db: Kysely<{ notes: { text: string } }>) =>
  db.deleteFrom("notes").where(sql<boolean>`1 = 1`);
