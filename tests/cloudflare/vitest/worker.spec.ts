import { testHandler } from "@scope/kit/handlers";
import { configure } from "@scope/kit/log";
import { env, exports } from "cloudflare:workers";
import { expect, it } from "vitest";

it("books a seat, and logs no error", async () => {
  const handler = testHandler();
  configure({ handler });
  await env.DB.exec("create table if not exists bookings (seat text, sent integer)");
  const response = await exports.default.fetch("http://shop/seats/7", { method: "POST" });
  expect(response.status).toBe(201);
  expect(handler.records.map(({ message }) => message)).toContain("seat held");
  handler.verify(); // throws if an error was logged
});
