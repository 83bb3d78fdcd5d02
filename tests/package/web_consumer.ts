// A user's program with the optional peers, which scripts/test_package.mjs compiles and runs.
import { createLogger } from "@scope/kit";
import { createApp, jwtAuth, rules, validate } from "@scope/kit/web";
import { loadConfig } from "@scope/kit/web/config";
import { escapeLike } from "@scope/kit/web/db";

const app = createApp({ config: loadConfig(), logger: createLogger({ level: "silent" }) }).post(
  "/:id",
  validate("params", rules({ id: ["required", "integer"] })),
  validate("body", rules({ name: ["required", "string"] })),
  (c) => {
    // @ts-expect-error: no rule has this field
    c.req.valid("body").other;
    const id: number = c.req.valid("params").id;
    return c.json([id, escapeLike(c.req.valid("body").name), c.req.valid("json").name]);
  },
);

const guarded = createApp();
guarded.use(jwtAuth({ secret: "s".repeat(32), findUser: () => ({ id: 1 }) }));
guarded.get("/me", (c) => c.json(c.var.user.id));
guarded.put("/", (c) => {
  c.status(202);
});

const response = await app.request("/7", { method: "POST", body: new URLSearchParams("name=a_") });
const text = await response.text();
if (text !== '[7,"a\\\\_","a_"]') throw new Error(`The web layer answered ${text}`);
console.log("ok: the web layer is typed, and works");
