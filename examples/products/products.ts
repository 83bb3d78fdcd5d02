import { type AppEnv, controller, resource, rules, validate } from "@scope/kit/web";
import { contains, paginate } from "@scope/kit/web/db";
import { createFactory } from "hono/factory";
import { signedIn } from "./login.ts";
import type { Services } from "./services.ts";

const name = ["string", "between:3,50"] as const;
const price = ["numeric", "min:0.01"] as const;
const whole = rules({ name: ["required", ...name], price: ["required", ...price] });
const changes = rules({ name, price });
const search = rules({ q: ["string"], page: ["integer"], pageSize: ["integer"] });

const handlers = createFactory<AppEnv<Services>>().createHandlers;

export const products = controller((router, services: Services) => {
  router.on(["POST", "PUT", "PATCH", "DELETE"], "*", signedIn(services));
  return resource(router, {
    index: handlers(validate("query", search), async (c) => {
      const { db } = c.var.services;
      const { q = "", ...page } = c.req.valid("query");
      const query = db.selectFrom("products").selectAll().where(contains("name", q)).orderBy("id");
      const found = await paginate(db, query, { ...page, transaction: true });
      return c.json({ summary: c.var.translate("found", { count: found.total }), ...found });
    }),

    // A name that is taken is a 409, and a product that is missing a 404, with no code for either.
    create: handlers(validate("body", whole), async (c) => {
      const insert = c.var.services.db.insertInto("products").values(c.req.valid("json"));
      return c.json(await insert.returningAll().executeTakeFirstOrThrow(), 201);
    }),

    show: async (c) => {
      const query = c.var.services.db.selectFrom("products").where("id", "=", +c.req.param("id"));
      return c.json(await query.selectAll().executeTakeFirstOrThrow());
    },

    update: handlers(validate("body", changes), async (c) => {
      const id = Number(c.req.param("id"));
      const update = c.var.services.db.updateTable("products").set({ id, ...c.req.valid("json") });
      return c.json(await update.where("id", "=", id).returningAll().executeTakeFirstOrThrow());
    }),

    upsert: handlers(validate("body", whole), async (c) => {
      const product = { id: Number(c.req.param("id")), ...c.req.valid("json") };
      await c.var.services.db.insertInto("products").values(product)
        .onConflict((conflict) => conflict.column("id").doUpdateSet(product)).execute();
      return c.json(product);
    }),

    // With nothing to say, it is a 204.
    delete: async (c) => {
      await c.var.services.db.deleteFrom("products").where("id", "=", +c.req.param("id"))
        .returning("id").executeTakeFirstOrThrow();
    },
  }, { pattern: "[0-9]{1,9}" });
});
