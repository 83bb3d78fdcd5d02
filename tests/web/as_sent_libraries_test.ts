// Requests as browsers and other services send them, beside the real Zod, Valibot and ArkType.
import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { toStandardJsonSchema } from "@valibot/to-json-schema";
import { type } from "arktype";
import * as v from "valibot";
import { z } from "zod";
import { rules, validate } from "../../web/mod.ts";
import { ask, FORM, post, testApp } from "./support.ts";

function mirror(schema, target = "body") {
  return testApp().app.post(
    "/",
    validate(target, schema),
    (c) => c.json({ got: c.req.valid(target) }),
  );
}

async function outcome(app, path, init) {
  const { status, body } = await ask(app, path, init);
  return status === 200 ? body.got : [status, ...body.details?.map(({ field }) => field) ?? []];
}

/** Sends the same pairs as a query, URL-encoded and as multipart. */
async function assertReads(schema, text, expected) {
  const form = new FormData();
  for (const [name, value] of new URLSearchParams(text)) form.append(name, value);
  assertEquals(await outcome(mirror(schema, "query"), `/?${text}`, { method: "POST" }), expected);
  assertEquals(await outcome(mirror(schema), "/", post(text, FORM)), expected);
  assertEquals(await outcome(mirror(schema), "/", post(form, null)), expected);
}

describe("a name with a dot or a bracket", () => {
  const libraries = {
    Zod: (name) => z.strictObject({ [name]: z.string().default("lost"), at: z.date().optional() }),
    "a union of Zod": (name) =>
      z.discriminatedUnion("kind", [
        z.object({ kind: z.literal("a") }),
        z.object({ kind: z.undefined().optional(), [name]: z.string() }).meta({ id: "Hook" }),
      ]),
    Valibot: (name) => v.strictObject({ [name]: v.optional(v.string(), "lost") }),
    "Valibot with JSON Schema": (name) => toStandardJsonSchema(v.object({ [name]: v.string() })),
    ArkType: (name) => type({ [name]: "string = 'lost'" }),
    "ArkType with no JSON Schema": (name) => type({ [name]: "string", "at?": "Date" }),
  };
  for (const [library, schemaOf] of Object.entries(libraries)) {
    it(`stays as it is where ${library} declares it`, async () => {
      for (const name of ["hub.mode", "page[size]", "ids[]", "a[0].b"]) {
        await assertReads(schemaOf(name), `${name}=x`, { [name]: "x" });
      }
    });
  }

  it("may stand beside its own start, a list and a group", async () => {
    const text = z.string();
    const schema = z.object({
      ns: text,
      "ns.ax": text,
      "ids[]": text.array(),
      a: z.object({ b: text }),
    });
    await assertReads(schema, "ns=1&ns.ax=2&ids[]=3&a.b=4", {
      ns: "1",
      "ns.ax": "2",
      "ids[]": ["3"],
      a: { b: "4" },
    });
  });

  it("is a path in rules", async () => {
    const schema = rules({ "hub.mode": ["required"], "page.size": ["integer"] });
    await assertReads(schema, "hub.mode=x&page[size]=2", { hub: { mode: "x" }, page: { size: 2 } });
  });
});
