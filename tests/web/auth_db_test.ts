import { assertEquals } from "@std/assert";
import { it } from "@std/testing/bdd";
import { sign } from "hono/jwt";
import { jwtAuth } from "../../web/mod.ts";
import { databases, withItems } from "./databases.ts";
import { ask, testApp } from "./support.ts";

for (const database of databases) {
  it(`a token whose subject does not fit the id column gets 401 on ${database.name}`, () =>
    withItems(database, ["ada"], async (db) => {
      const secret = "s".repeat(32);
      const findUser = ({ sub }) =>
        db.selectFrom("items").selectAll().where("id", "=", sub).executeTakeFirst();
      const app = testApp().app.get("/", jwtAuth({ secret, findUser }), () => {});
      const statuses = [];
      for (const sub of ["1", "abc", "99999999999999999999", "\0"]) {
        const headers = {
          authorization: `Bearer ${await sign({ sub, exp: Date.now() / 1000 + 60 }, secret)}`,
        };
        statuses.push((await ask(app, "/", { headers })).status);
      }
      assertEquals(statuses, [204, 401, 401, 401]);
    }));
}
