// A file has an isolate of its own, so here too the handler is configured before the first event.
import { testHandler, withIds, wrapClass } from "@scope/kit/handlers";
import { configure } from "@scope/kit/log";
import { createExecutionContext } from "cloudflare:test";
import { env, exports, WorkerEntrypoint } from "cloudflare:workers";
import { expect, it } from "vitest";

const handler = testHandler();
configure({ handler });

it("a test that should fail does", async () => {
  await env.DB.exec("drop table if exists bookings");
  expect((await exports.default.fetch("http://shop/seats/8", { method: "POST" })).status).toBe(500);
  expect(() => handler.verify()).toThrow(/no such table/);
});

it("an entrypoint's member can be taken from its prototype, as this pool does", async () => {
  const Shop = wrapClass(
    class extends WorkerEntrypoint {
      #price = 7;
      get price() {
        return this.#price;
      }
      total(count) {
        return count * this.#price;
      }
    },
  );
  const shop = new Shop(createExecutionContext(), env);
  expect(Reflect.get(Shop.prototype, "price", shop)).toBe(7);
  expect(await Reflect.get(Shop.prototype, "total", shop).call(shop, 2)).toBe(14);
  expect(await withIds(shop).total(3)).toBe(21);
  expect(handler.records.filter(({ fields }) => fields.job === "total").length).toBe(2);
});
