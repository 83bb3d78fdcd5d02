// Language files as Laravel, i18next and translation tools write them.
import { assertEquals, assertRejects, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { KitError, toResponse } from "../../errors/mod.ts";
import { createCatalog, parseLanguage, readCatalog } from "../../txt/mod.ts";

function read(files, options) {
  const under = (path) => Object.keys(files).filter((name) => `lang/${name}`.startsWith(path));
  return readCatalog("lang", {
    defaultLanguage: "en",
    readFile: (path) => JSON.stringify(files[path.slice("lang/".length)]),
    readDir: (path) =>
      new Set(under(`${path}/`).map((name) => name.split("/")[path.split("/").length - 1])),
    ...options,
  });
}

describe("a placeholder's letter case", () => {
  const cases = [
    ["nl", ":Name toevoegen", { name: "klant" }, "Klant toevoegen"],
    ["nl", ":NAME, :Name, :name", { name: "de mcKlant" }, "DE MCKLANT, De mcKlant, de mcKlant"],
    ["nl", ":Name :NAME", { name: "a", Name: "b", NAME: "c" }, "b c"],
    ["en", ":UserName :USERNAME :Username", { userName: "ada" }, "Ada ADA :Username"],
    ["en", ":name :NaMe :Names", { Name: "a" }, ":name :NaMe :Names"],
    ["en", ":Count :Name.", { count: 3, name: "" }, "3 ."],
    ["en", ":Name", { name: ":other $&", other: "x" }, ":other $&"],
    ["en", ":Constructor :TOSTRING", {}, ":Constructor :TOSTRING"],
    ["fr", ":État", { état: "éteint" }, "Éteint"],
    ["tr", ":Name :NAME", { name: "isim" }, "İsim İSİM"],
    ["el", ":Name", { name: "όνομα" }, "Όνομα"],
    ["ka", ":Name", { name: "სახელი" }, "სახელი"],
  ];
  for (const [language, line, values, want] of cases) {
    it(`makes "${want}" of "${line}" in ${language}`, () => {
      const languages = { [language]: { line } };
      const catalog = createCatalog({ defaultLanguage: language, languages });
      assertEquals(catalog.translate(language, "line", values), want);
    });
  }
});

const translated = (line, values, options) =>
  createCatalog({ defaultLanguage: "en", languages: { en: { line } }, ...options })
    .translate("en", "line", values);

describe("a placeholder in braces", () => {
  const cases = [
    ["Hi {name}, { name }, {{name}}, {{  name  }}", { name: "Ada" }, "Hi Ada, Ada, Ada, Ada"],
    [
      "{0} {user.id} {first-name} {名前}",
      { 0: "a", user: { id: 7 }, "first-name": "b", 名前: "c" },
      "a 7 b c",
    ],
    ["{other} {{other}} {} {toString} {a.b}", { a: 1 }, "{other} {{other}} {} {toString} {a.b}"],
    ["{a} {{b}} :c", { a: "{b} :c", b: "{{a}} $&", c: "{a}" }, "{b} :c {{a}} $& {a}"],
    ["{:id} {{:id}} { id: :id }", { id: 1 }, "{1} {{1}} { id: 1 }"],
    ["%{n} ${n}", { n: 5 }, "%5 $5"],
  ];
  for (const [line, values, want] of cases) {
    it(`makes "${want}" of "${line}"`, () => assertEquals(translated(line, values), want));
  }
});

it("the colon of host:port is text where placeholders have braces", () => {
  const values = { port: 80 };
  const i18next = { syntax: "i18next" };
  const want = "Enter host:port (default 80)";
  assertEquals(translated("Enter host:port (default {{port}})", values, i18next), want);
  assertEquals(translated(":port :Port {port}", values, i18next), ":port :Port {port}");
  assertEquals(translated("Enter host:port (default {{port}})", values), want);
  assertEquals(translated("Enter host:port (default {port})", values), want);
  assertEquals(translated("{1} v:version", { version: 2 }), "{1} v2");
});

describe("an ICU line", () => {
  for (
    const line of [
      "{count, plural, one {# item} other {# items}}",
      "You have {\n  count,plural,offset:1 other {#}}",
      "{who, select, other {{name}}}",
      "{n, selectordinal, other {#th}}",
      "{n, number} of { n , number , ::percent }",
      "{0, date, short}",
      "{at, time}",
    ]
  ) {
    it(`is an error without format: ${JSON.stringify(line)}`, () => {
      for (const values of [undefined, { count: 1, n: 1 }]) {
        const { message } = assertThrows(
          () => translated(line, values),
          TypeError,
          "a format function",
        );
        assertEquals(message.split(" {")[0], `Cannot translate "line": its line in en has ICU's`);
      }
    });
  }

  it("is not seen in other braces, or in a value", () => {
    const line = "{a, b} {id, numbers} {{n, number}} {n}";
    assertEquals(translated(line, { n: "{n, date}" }), "{a, b} {id, numbers} {n, date} {n, date}");
  });

  it("goes to format, as every line does, with the language that has it", async () => {
    const files = { "en.json": { a: "{n, number}" }, "es.json": { a: "", b: ":n" } };
    const catalog = await read(files, { format: (...given) => JSON.stringify(given) });
    assertEquals(catalog.translate("es-MX", "a", { n: 1 }), '["{n, number}",{"n":1},"en"]');
    assertEquals(catalog.translate("es-MX", "b"), '[":n",{},"es"]');
    assertEquals(catalog.translate("es-MX", "c"), "c");
    await assertRejects(() => read(files, { format: "icu" }), TypeError, "format must be");
  });

  it("leaves an error's response its own message", async () => {
    const languages = { en: { errors: { GONE: "{n, plural, other {# gone}}" } } };
    const response = toResponse(new KitError("gone", { code: "GONE", status: 410 }), {
      catalog: createCatalog({ defaultLanguage: "en", languages }),
    });
    assertEquals([response.status, (await response.json()).detail], [410, "gone"]);
  });
});

describe("an empty line", () => {
  const languages = {
    "en": { save: "Save", open: "Open", unit: "", items: { one: "1 item", other: ":count items" } },
    "en-GB": { unit: "kg" },
    "de": { save: "", open: "Öffnen", unit: "", items: { one: "", other: ":count Dinge" } },
    "de-AT": { open: "" },
  };
  const calls = [["save"], ["open"], ["unit"], ["items", { count: 1 }], ["items", { count: 2 }]];
  const linesOf = (catalog) => calls.map((call) => catalog.translate("de-AT", ...call));

  it("is a line, if fallbackOnEmpty is false", () => {
    const catalog = createCatalog({ defaultLanguage: "en", languages, fallbackOnEmpty: false });
    assertEquals(linesOf(catalog), ["", "", "", "", "2 Dinge"]);
  });

  it("is missing by default, but for the default language's", async () => {
    const files = Object.entries(languages).map(([tag, lines]) => [`${tag}.json`, lines]);
    const catalog = await read(Object.fromEntries(files));
    assertEquals(linesOf(catalog), ["Save", "Öffnen", "", "1 item", "2 Dinge"]);
    assertEquals(catalog.has("de", "save"), true);
    assertEquals(catalog.has("de", "save", { fallback: false }), false);
  });
});

describe("a language with two codes", () => {
  const cases = [
    ["nb-NO", "no", "no"],
    ["nn", "no", "no"],
    ["no", "nn nb", "nb"],
    ["no", "nn", "nn"],
    ["no", "nb no-NO", "no-NO"],
    ["nb-NO", "no-NO nb", "nb"],
    ["nn", "nb", "en"],
    ["iw-IL", "he", "he"],
    ["id", "in", "id"],
    ["tl-PH", "fil", "fil"],
    ["cmn-Hant", "zh zh-TW", "zh-TW"],
    ["kmr", "ku", "ku"],
    ["sh", "sr-Latn", "sr-Latn"],
    ["mo", "ro", "ro"],
  ];
  for (const [asked, tags, want] of cases) {
    it(`gives ${want} for ${asked}, among ${tags}`, () => {
      const languages = Object.fromEntries(["en", ...tags.split(" ")].map((tag) => [tag, {}]));
      const catalog = createCatalog({ defaultLanguage: "en", languages });
      for (const tag of catalog.languages) catalog.load(tag, { own: tag });
      assertEquals([catalog.detect(asked), catalog.translate(asked, "own")], [want, want]);
    });
  }
});

describe("a folder of languages", () => {
  const en = { "en.json": { hi: "Hello" } };

  it("may have kab-KAB.json, and a file of each language's progress", async () => {
    const files = { "kab-KAB.json": { hi: "Azul" }, "percentages.json": { "kab-KAB": 80 } };
    const catalog = await read({ ...en, ...files });
    assertEquals(catalog.languages, ["en", "kab"]);
    assertEquals(["kab", "kab-KAB"].map((tag) => catalog.translate(tag, "hi")), ["Azul", "Azul"]);
  });

  for (
    const [name, advice] of [
      ["en-USA.json", 'lang/en-USA.json: "en-USA" is no language tag: name it "en", or start'],
      ["messages_pt_BR.json", 'name it "pt-BR"'],
      ["de copy/common.json", 'lang/de copy/common.json: "de copy" is no language tag'],
      ["portuguese.json", 'name it as in "en" or "pt-BR"'],
    ]
  ) {
    it(`says what to call ${name}`, async () => {
      await assertRejects(() => read({ ...en, [name]: { hi: "x" } }), TypeError, advice);
    });
  }

  for (
    const [plain, name, tag, asked] of [
      ["ca", "ca@valencia", "ca-valencia", "ca-ES-valencia"],
      ["ca_ES", "ca@valencia", "ca-valencia", "ca_ES.UTF-8@valencia"],
      ["sr", "sr@latin", "sr-Latn", "sr_RS@latin"],
      ["sr", "sr@Latn", "sr-Latn", "sr-Latn-RS"],
      ["uz", "uz@cyrillic", "uz-Cyrl", "uz_UZ@cyrillic"],
      ["sr@latin", "sr@ijekavianlatin", "sr-Latn-x-ijekavia-n", "sr_BA@ijekavianlatin"],
      ["fr", "fr@quot", "fr-x-quot", "fr_FR@quot"],
      ["de", "de-x-formal", "de-x-formal", "de-AT-x-formal"],
    ]
  ) {
    it(`keeps ${name}.json apart from ${plain}.json`, async () => {
      const files = {
        [`${plain}.json`]: { a: "plain", b: "plain" },
        [`${name}.json`]: { a: "own" },
      };
      const catalog = await read({ ...en, ...files });
      assertEquals([catalog.languages.length, catalog.languages.includes(tag)], [3, true]);
      const linesOf = (language) => ["a", "b"].map((key) => catalog.translate(language, key));
      for (const language of [name, tag, asked]) assertEquals(linesOf(language), ["own", "plain"]);
      assertEquals(linesOf(plain), ["plain", "plain"]);
      assertEquals(linesOf(plain.replace("_ES", "")), ["plain", "plain"]);
    });
  }

  for (
    const [first, second] of [
      ["pt-BR.json", "pt_BR.json"],
      ["de_DE.json", "de_DE@euro.json"],
      ["sr-Latn.json", "sr@latin.json"],
      ["es/locale.json", "es.json"],
    ]
  ) {
    it(`joins ${first} and ${second}, and names both if they disagree`, async () => {
      const files = { ...en, [first]: { a: "1", b: "2", c: "" } };
      const catalog = await read({ ...files, [second]: { a: "1", b: "", c: "3" } });
      assertEquals(["a", "b", "c"].map((key) => catalog.translate(catalog.languages[1], key)), [
        "1",
        "2",
        "3",
      ]);
      await assertRejects(
        () => read({ ...files, [second]: { b: "two" } }),
        TypeError,
        `lang/${first} and lang/${second} are both ${catalog.languages[1]}, and disagree on "b"`,
      );
    });
  }

  it("may have i18next's layout", async () => {
    const catalog = await read({
      "en/common.json": { save: "Save", open: "Open" },
      "de/common.json": { save: "Speichern" },
      "de/userProfile.JSON": { form: { title: "Profil" } },
      "de/de.json": { hi: "Hallo" },
      "de/rules.json": { min: "kurz" },
    });
    assertEquals(
      ["common.save", "common.open", "userProfile.form.title", "hi", "validation.rules.min"]
        .map((key) => catalog.translate("de", key)),
      ["Speichern", "Open", "Profil", "Hallo", "kurz"],
    );
  });
});

it("parseLanguage() puts any other file's lines under its name, unless that is a language", () => {
  const text = '{ "a": "b" }';
  assertEquals(parseLanguage({ "common.json": text, "lang\\de\\nav.json": text }), {
    "common.a": "b",
    "nav.a": "b",
  });
  assertThrows(() => parseLanguage({ "lang/pt-BR.json": text }), TypeError, "named as a language");
  assertThrows(() => parseLanguage({ "de/common.yaml": text }), TypeError, "end in .json");
});

it("i18next's plurals are read only when that syntax is asked for", () => {
  const en = {
    hi: "{{name}} {{- name}} {{ user.id }} {{n, number}}x {{other}} :name",
    items_one: "an item",
    items_other: "{{count}} items",
  };
  const linesOf = (syntax) => {
    const catalog = createCatalog({ defaultLanguage: "en", languages: { en }, syntax });
    return [
      catalog.translate("en", "hi", { name: "{{n}}", user: { id: 7 }, n: 2 }),
      ...[1, 2].map((count) => catalog.translate("en", "items", { count })),
      catalog.translate("en", "items_one"),
    ];
  };
  assertEquals(linesOf("i18next"), [
    "{{n}} {{n}} 7 2x {{other}} :name",
    "an item",
    "2 items",
    "an item",
  ]);
  assertEquals(linesOf(), ["{{n}} {{n}} 7 2x {{other}} {{n}}", "items", "items", "an item"]);
  assertThrows(() => linesOf("icu"), TypeError, "syntax must be one of i18next");
});

it("i18next's plurals need no other form, and its lists are lines by number", async () => {
  const ru = { n_one: "штука", n_few: "штуки", n_many: "штук", days: ["пн", "вт"] };
  const en = { n: "item", n_other: "items", old: "key", old_plural: "keys" };
  const catalog = await read({ "en.json": en, "ru.json": ru }, { syntax: "i18next" });
  const forms = (tag, key) => [1, 2, 5].map((count) => catalog.translate(tag, key, { count }));
  assertEquals(forms("ru", "n"), ["штука", "штуки", "штук"]);
  assertEquals(forms("en", "n"), ["item", "items", "items"]);
  assertEquals(forms("en", "old"), ["key", "keys", "keys"]);
  assertEquals(catalog.translate("ru", "days.1"), "вт");
});

it("a key that is a sentence is its own line, and any other stays as it is", () => {
  const catalog = createCatalog({ defaultLanguage: "en" });
  assertEquals(catalog.translate("es", "The :name is bad.", { name: "age" }), "The age is bad.");
  assertEquals(catalog.translate("es", "form:name", { name: "age" }), "form:name");
});
