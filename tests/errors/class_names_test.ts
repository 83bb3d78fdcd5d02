// A minifier renames classes, so these have short names.
import { assertEquals, assertInstanceOf, assertThrows } from "@std/assert";
import { it } from "@std/testing/bdd";
import { deserialize, fromResponse, KitError, match, TimeoutError } from "../../errors/mod.ts";

const stored = { name: "Lost", message: "x" };

it("deserialize() and fromResponse() go by a static name, and run no code of the user's", async () => {
  let runs = 0;
  class a extends KitError {
    static name = "Lost";
    name = (runs++, "Lost");
  }
  assertInstanceOf(deserialize(stored, [a]), a);
  assertInstanceOf(await fromResponse(Response.json(stored, { status: 409 }), [a]), a);
  assertEquals(runs, 0);
});

it("match() finds the case of a class whose errors alone have its name", () => {
  class a extends KitError {
    name = "Lost";
  }
  const cases = { Lost: () => "lost", TimeoutError: () => "late" };
  assertEquals(match(new a("x"), [a, TimeoutError], cases), "lost");
  assertThrows(() => match(new Error("x"), [a], {}), TypeError, "a has no case");
  assertThrows(() => match(new a("x"), [a], { Lots() {} }), TypeError, "a has no case");
});

it("match() takes no parameter for the name of a class", () => {
  class Upstream extends KitError {
    constructor({ name = "TimeoutError" } = {}) {
      super(name);
    }
  }
  const cases = { Upstream: () => "upstream", TimeoutError: () => "late" };
  assertEquals(match(new Upstream(), [Upstream, TimeoutError], cases), "upstream");
});
