import { assertEquals, assertRejects } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { readCatalog } from "../../txt/mod.ts";

function read(files, defaultLanguage = "en") {
  return readCatalog("lang/", {
    defaultLanguage,
    readFile: (path) => new TextEncoder().encode(files[path.slice("lang/".length)]),
    readDir(path) {
      const prefix = path.slice("lang/".length);
      if (prefix in files) throw Object.assign(new Error("a file"), { code: "ENOTDIR" });
      const inside = Object.keys(files).filter((name) => name.startsWith(prefix));
      return new Set(inside.map((name) => name.slice(prefix.length).split("/").find(Boolean)));
    },
  });
}

describe("readCatalog()", () => {
  it("reads folders and single files, and passes over the rest", async () => {
    const catalog = await read({
      "en/locale.json": '\ufeff{ "hi": "Hello", }\r\n',
      "en/._locale.json": "\0",
      "es.json": '{ "hi": "Hola" }',
      ".DS_Store": "\0",
      "README": "words",
      "notes.md": "words",
    });
    assertEquals(["en", "es"].map((tag) => catalog.translate(tag, "hi")), ["Hello", "Hola"]);
  });

  it("names a broken file, and a default that is missing", async () => {
    await assertRejects(() => read({ "en/locale.json": "{\n,,}" }), SyntaxError, "lang/en/locale");
    await assertRejects(() => read({ "es.json": "{}" }), TypeError, "it has es");
  });
});
