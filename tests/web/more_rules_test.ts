// The rules that look at other fields, at a whole list, or at an upload's kind.
import { assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { rules, validate } from "../../web/mod.ts";
import { ask, FORM, post, testApp } from "./support.ts";

const messages = async (set, data) =>
  (await rules(set)["~standard"].validate(data)).issues?.map(({ message }) => message) ?? [];
const file = (bytes, name = "f", type = "") =>
  new File([Uint8Array.from(bytes, (char) => char.charCodeAt(0))], name, { type });

describe("required_if and required_with", () => {
  it("require a field for some values of another, compared as that one's type", async () => {
    const set = {
      vat: ["required_if:kind,company,charity", "nullable", "digits"],
      kind: ["string"],
    };
    for (const vat of [undefined, null, " "]) {
      assertEquals(await messages(set, { kind: "charity", vat }), [
        "vat is required when kind is charity.",
      ]);
    }
    for (const data of [{}, { kind: "person", vat: null }, { kind: "company", vat: "1" }]) {
      assertEquals(await messages(set, data), []);
    }
    const typed = {
      gift: ["boolean"],
      count: ["integer"],
      any: [],
      note: ["required_if:gift,true", "required_if:count,2", "required_if:any,7"],
    };
    for (
      const [data, count] of [
        [{ gift: "on" }, 1],
        [{ gift: false }, 0],
        [{ count: "2" }, 1],
        [{ count: 3 }, 0],
        [{ any: 7 }, 1],
        [{ any: [7] }, 0],
      ]
    ) {
      assertEquals((await messages(typed, data)).length, count, JSON.stringify(data));
    }
  });

  it("require a field when any of some others is given", async () => {
    const set = { city: ["required_with:street,zip"], street: ["nullable"], zip: [] };
    assertEquals(await messages(set, { street: "a", zip: 0 }), [
      "city is required when street is given.",
    ]);
    assertEquals(await messages(set, { zip: 0 }), ["city is required when zip is given."]);
    assertEquals(await messages(set, { street: null, zip: "" }), []);
  });

  it("look at the same element of a list, and into a group that is absent", async () => {
    const set = { "items.*.kind": ["string"], "items.*.size": ["required_if:items.*.kind,shoe"] };
    assertEquals(await messages(set, { items: [{ kind: "tea" }, { kind: "shoe" }] }), [
      "items.1.size is required when items.1.kind is shoe.",
    ]);
    for (const group of [{}, { address: [] }, { address: ["nullable"] }]) {
      const order = { post: ["boolean"], ...group, "address.city": ["required_if:post,true"] };
      assertEquals(await messages(order, { post: true }), [
        "address.city is required when post is true.",
      ]);
      assertEquals(await messages(order, { post: false }), []);
    }
  });

  it("take a form's empty input as missing", async () => {
    const { app } = testApp();
    const set = rules({ a: ["string"], b: ["nullable", "required_with:a", "email"] });
    app.post("/", validate("body", set), (c) => c.json(c.req.valid("json")));
    assertEquals((await ask(app, "/", post("a=&b=", FORM))).body, { a: "", b: null });
    assertEquals((await ask(app, "/", post("a=1&b=", FORM))).body.details.map(({ rule }) => rule), [
      "required_with",
    ]);
  });

  it("are about the list, and not each file, beside count", async () => {
    const set = { a: [], scans: ["required_with:a", "mimes:pdf", "count:1,2"] };
    assertEquals(await messages(set, { a: 1 }), ["scans is required when a is given."]);
    assertEquals(await messages(set, { scans: [file("%PDF-1"), file("no")] }), [
      "scans.1 must be a file of type: pdf.",
    ]);
  });
});

it("not_in refuses some values, in any spelling of the field's type", async () => {
  const set = {
    name: ["string", "not_in:admin, root"],
    port: ["integer", "not_in:22"],
    any: ["not_in:0"],
  };
  assertEquals(await messages(set, { name: "root", port: "022", any: 0 }), [
    "name must not be one of: admin, root.",
    "port must not be one of: 22.",
    "any must not be one of: 0.",
  ]);
  assertEquals(await messages(set, { name: "ada", port: 80, any: {} }), []);
});

describe("distinct", () => {
  it("compares a list's elements as they are once converted", async () => {
    const twice = ["a must not have an item twice."];
    assertEquals(await messages({ a: ["distinct"], "a.*": ["integer"] }, { a: [1, "1"] }), twice);
    assertEquals(
      await messages({ a: ["distinct"] }, { a: [{ x: 1, y: 2 }, { y: 2, x: 1 }] }),
      twice,
    );
    assertEquals(await messages({ a: ["distinct"] }, { a: [1, "1", [1], "A", "a"] }), []);
    assertEquals(await messages({ a: ["distinct"] }, { a: "a" }), ["a must be a list."]);
    const many = Array.from({ length: 30_000 }, (_, i) => i);
    assertEquals(await messages({ a: ["distinct"] }, { a: [...many, 7] }), twice);
  });

  it("compares a field with its like in the nearest list, and names the repeat", async () => {
    const set = { "rows.*.id": ["integer", "distinct"], "rows.*.tags.*": ["distinct"] };
    const rows = [{ id: 1, tags: ["a", "b"] }, { tags: ["a", "c", "c"] }, {}, { id: "1" }];
    assertEquals(await messages(set, { rows }), [
      "rows.1.tags.2 is the same as an earlier one.",
      "rows.3.id is the same as an earlier one.",
    ]);
  });
});

describe("a rule for an upload's kind", () => {
  const png = "\x89PNG\r\n\x1a\n....";
  const zip = "PK\x03\x04....";
  const cases = [
    ["mimes:png,PDF", [file(png, "a.exe", "text/plain"), file("%PDF-1.7")], [
      file("MZ\0", "a.png", "image/png"),
      file("", "a.pdf"),
      "a.png",
    ]],
    ["mimes:image/*", [file(png), file("\xff\xd8\xff\xe0")], [
      file("<svg/>", "a.svg", "image/svg+xml"),
      file("%PDF-"),
    ]],
    ["mimes:image/jpg", [file("\xff\xd8\xff\xe0")], [file(png, "a.jpg", "image/jpeg")]],
    // Windows declares a CSV file as Excel's, and Excel saves one with a mark or as UTF-16.
    ["mimes:csv", [
      file("a,b\r\n", "a.CSV", "application/vnd.ms-excel"),
      file("\xef\xbb\xbfa", "blob", "text/csv"),
      file("\xff\xfea\0", "a.csv"),
    ], [file(png, "a.csv", "text/csv"), file("a,b", "a.html")]],
    ["mimes:docx", [file(zip, "a.docx")], [file(zip, "a.zip"), file("text", "a.docx")]],
    ["mimes:model/stl", [file("solid", "a", "model/stl")], [file("solid", "a.stl")]],
    ["extension:jpg,.tar.gz", [file("", "a.JPG"), file("", "a.tar.gz")], [
      file("", "jpg"),
      file("", "a.jpg.exe"),
      file("", "a.gz"),
      "a.jpg",
    ]],
  ];
  for (const [rule, taken, refused] of cases) {
    it(rule, async () => {
      for (const [files, count] of [[taken, 0], [refused, 1]]) {
        for (const f of files) {
          assertEquals((await messages({ f: [rule] }, { f })).length, count, f.name ?? f);
        }
      }
    });
  }
});

it("a mistake in one of these rules is found when it is defined", () => {
  const cases = [
    [{ a: ["required_if:b"], b: [] }, "it takes at least 2 parameters"],
    [{ a: ["required_if:knid,x"], kind: [] }, 'it names "knid", which has no rules'],
    [{ a: ["required_if:b,x"], b: ["integer"] }, '"x" is not of the field\'s type, numeric'],
    [{ a: ["required_if:b,x"], b: ["array"] }, "has no value to compare"],
    [{ a: ["required_with:b.*"], "b.*": [] }, "which is in another list"],
    [{ a: ["required_with"] }, "it takes at least 1 parameter"],
    [{ a: ["array", "not_in:x"] }, 'put it on "field.*"'],
    [{ a: ["string", "distinct"] }, "distinct is for a list"],
    [{ a: ["mimes:pgn"] }, '"pgn" is not a known kind of file'],
    [{ a: ["string", "extension:png"] }, "extension does not fit a field of type string"],
  ];
  for (const [set, message] of cases) assertThrows(() => rules(set), TypeError, message);
});

it("rules() lists faults of every kind in the order of the rule set", async () => {
  const late = { name: "late", test: () => Promise.resolve(false) };
  const schema = rules({
    items: ["max:1"],
    "items.*.a": ["integer", late],
    "items.*.b": ["required", "integer", "min:1"],
    last: ["required"],
  });
  const { issues } = await schema["~standard"].validate({ items: [{ a: 1 }, { a: "x", b: 0 }] });
  assertEquals(issues.map(({ path }) => path.join(".")), [
    "items",
    "items.0.a",
    "items.0.b",
    "items.1.a",
    "items.1.b",
    "last",
  ]);
});
