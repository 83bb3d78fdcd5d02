import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Hono } from "hono";
import { basicAuth } from "hono/basic-auth";
import { bodyLimit } from "hono/body-limit";
import { cors } from "hono/cors";
import { NotFoundError } from "../../errors/mod.ts";
import { createApp, logRequests } from "../../web/mod.ts";
import { executionContext, withWorker } from "../worker_support.ts";
import { chunks } from "./support.ts";

const APPS = {
  "a Hono app": () => new Hono(),
  "a Hono app with logRequests": () => new Hono().use(logRequests()),
  createApp: () => createApp(),
};

const ask = (worker, path, init) =>
  worker.fetch(
    new Request(`http://shop${path}`, init),
    { API_KEY: "hono-value-1" },
    executionContext(),
  );
const shown = (records) =>
  records.map(({ message, fields }) => [message, fields.status, fields.error?.message]);

describe("wrapWorker()", () => {
  for (const [name, make] of Object.entries(APPS)) {
    it(
      `gives each request of ${name} one record, with its error`,
      withWorker(async ({ wrap, records }) => {
        const app = make().use(cors());
        const worker = wrap(app);
        app.get("/", (c) => c.text("ok"));
        app.get("/gone", () => Promise.reject(new NotFoundError("no order")));
        app.get("/private", basicAuth({ username: "a", password: "b" }));
        app.post("/", bodyLimit({ maxSize: 9 }), (c) => Promise.reject(new Error(c.env.API_KEY)));

        assertEquals(await (await ask(worker, "/")).text(), "ok");
        const gone = await ask(worker, "/gone");
        assertEquals((await gone.json()).requestId, gone.headers.get("x-request-id"));
        assertEquals(gone.headers.get("access-control-allow-origin"), "*");
        assertEquals((await ask(worker, "/private")).headers.has("www-authenticate"), true);
        await ask(worker, "/", { method: "POST", body: chunks("a"), duplex: "half" });
        assertEquals(shown(records), [
          ["request", 200, undefined],
          ["request", 404, "no order"],
          ["request", 401, "Unauthorized"],
          ["request", 500, "[REDACTED]"],
        ]);
      }),
    );

    it(
      `hides a sensitive parameter in the path of ${name}`,
      withWorker(async ({ wrap, records }) => {
        await ask(wrap(make().get("/reset/:token", (c) => c.text("ok"))), "/reset/t0k3n");
        assertEquals(records.map(({ fields }) => fields.path), ["/reset/[REDACTED]"]);
      }),
    );
  }

  it(
    "hides the secrets in the error that an app prints, if it is given only the app's fetch",
    withWorker(async ({ wrap }) => {
      const app = new Hono().get("/", (c) => Promise.reject(new Error(`no ${c.env.API_KEY}`)));
      const [{ error }, printed] = [console, []];
      console.error = ({ message }) => printed.push(message);
      try {
        await ask(wrap({ fetch: app.fetch }), "/");
      } finally {
        console.error = error;
      }
      assertEquals(printed, ["no [REDACTED]"]);
    }),
  );

  it(
    "leaves the answer to an app's own onError",
    withWorker(async ({ wrap, records }) => {
      const app = new Hono().get("/", () => Promise.reject(new Error("down")));
      app.onError((_error, c) => c.text("sorry", 503));
      assertEquals(await (await ask(wrap(app), "/")).text(), "sorry");
      assertEquals(shown(records), [["request", 503, "down"]]);
    }),
  );
});
