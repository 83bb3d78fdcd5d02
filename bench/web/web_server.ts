// One JSON route, served by the kit or by Hono with pino, and logged to the file that is named.
import { Hono } from "hono";
import { requestId } from "hono/request-id";
import pino from "pino";
import { jsonHandler } from "@scope/kit/handlers";
import { createLogger } from "@scope/kit/log";
import { createApp } from "@scope/kit/web";

const [contender, path] = Deno.args;

// Both write each line to the file at once.
const apps = {
  kit: () =>
    createApp({
      logger: createLogger({ handler: jsonHandler(Deno.openSync(path, { write: true })) }),
    }),
  pino() {
    const logger = pino({ base: null }, pino.destination({ dest: path, sync: true }));
    return new Hono().use(requestId()).use(async (c, next) => {
      const started = performance.now();
      const log = logger.child({ requestId: c.var.requestId });
      c.set("log", log);
      await next();
      const durationMs = Math.round((performance.now() - started) * 100) / 100;
      log.info(
        { method: c.req.method, path: c.req.path, status: c.res.status, durationMs },
        "request",
      );
    });
  },
};

const app = apps[contender]().get(
  "/products/:id",
  (c) => c.json({ id: c.req.param("id"), name: "Tea", price: 3.5 }),
);
Deno.serve(
  { hostname: "127.0.0.1", port: 0, onListen: ({ port }) => console.log(`${port}`) },
  app.fetch,
);
