// One app, which each runtime serves with its own server.
import { sign } from "hono/jwt";
import { streamSSE } from "hono/streaming";
import { memoryHandler } from "../../handlers/mod.ts";
import { createLogger } from "../../log/mod.ts";
import { createCatalog } from "../../txt/mod.ts";
import { loadConfig } from "../../web/config/mod.ts";
import { basicAuth, createApp, hashPassword, jwtAuth, rules, validate } from "../../web/mod.ts";

const handler = memoryHandler();
const secret = "0123456789abcdef0123456789abcdef";
const es = { "validation.rules.required": "Falta :field." };
const upload = rules({ n: ["required", "integer"], file: ["file"] });

export default createApp({
  logger: createLogger({ handler }),
  config: loadConfig({ server: { maxUploadSize: "1000B" } }),
  catalog: createCatalog({ defaultLanguage: "en", languages: { es } }),
})
  .post("/upload", validate("body", upload), async (c) => {
    const { n, file } = c.req.valid("body");
    return c.json({ n, text: await file?.text() });
  })
  .get(
    "/token",
    basicAuth({ findUser: async () => ({ id: 7, passwordHash: await hashPassword("right") }) }),
    async (c) => c.text(await sign({ sub: "7", exp: Date.now() / 1000 + 60 }, secret)),
  )
  .get("/me", jwtAuth({ secret, findUser: ({ sub }) => ({ id: sub }) }), (c) => c.json(c.var.user))
  .delete("/me", () => {})
  .get("/broken", () => Promise.reject(new Error("secret")))
  .get("/events", (c) => streamSSE(c, (stream) => stream.writeSSE({ data: "one" })))
  .get("/records", (c) => c.json(handler.records));
