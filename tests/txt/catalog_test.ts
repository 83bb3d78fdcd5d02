import { assert, assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import { createCatalog, terms, translate } from "../../txt/mod.ts";
import { holds } from "../support.ts";

/** A catalog whose line `tag` is each language's own tag. The first is the default. */
const tagged = (...tags) =>
  createCatalog({
    defaultLanguage: tags[0],
    languages: Object.fromEntries(tags.map((tag) => [tag, { tag }])),
  });
const english = (en) => createCatalog({ defaultLanguage: "en", languages: { en } });

it("has() can leave the default language out", () => {
  const languages = { en: { a: "a", b: "b" }, es: { a: "á" } };
  const catalog = createCatalog({ defaultLanguage: "en", languages });
  assertEquals(["a", "b"].map((key) => catalog.has("es-MX", key, { fallback: false })), [
    true,
    false,
  ]);
  assertEquals(catalog.has("es-MX", "b"), true);
});

describe("a catalog's lines", () => {
  it("fall back to a variety, the default language, and the key", () => {
    const catalog = createCatalog({
      defaultLanguage: "en-US",
      languages: {
        "en-US": { a: { b: "en", c: "en", d: "en" } },
        "pt": { "a.b": "pt", "a.c": "pt" },
        "pt_br": { "a.b": "br" },
      },
    });
    assertEquals(
      ["a.b", "a.c", "a.d", "a.e", "a", "toString"].map((key) => catalog.translate("PT-br", key)),
      ["br", "pt", "en", "a.e", "a", "toString"],
    );
    assertEquals(
      ["fr", "?", undefined, "pt_PT.UTF-8"].map((tag) => catalog.translate(tag, "a.b")),
      ["en", "en", "en", "pt"],
    );
    assertEquals([catalog.has("pt", "a.d"), catalog.has("pt", "a")], [true, false]);
    assertEquals(catalog.languages, ["en-US", "pt", "pt-BR"]);
  });

  it("have every whole placeholder replaced, once", () => {
    const catalog = english({
      line: ":user :username :user_id :user. :año :user你 12:30 :constructor",
    });
    assertEquals(
      catalog.translate("en", "line", { user: ":año$&", año: 1, a: 2 }),
      ":año$& :username :user_id :año$&. 1 :año$&你 12:30 :constructor",
    );
    assertEquals(catalog.translate("en", ":user", { user: 1 }), ":user");
  });

  it("take the plural rules of the language that has them", () => {
    const forms = Object.fromEntries(["one", "few", "many", "other"].map((form) => [form, form]));
    const catalog = english({ n: forms, m: forms }).load("ru", { n: forms }).load("tlh", {
      n: forms,
    });
    const pick = (language, key, counts) =>
      counts.map((count) => catalog.translate(language, key, { count })).join();
    assertEquals(
      pick("ru", "n", [1, 21, 3, 5, 0, 1.5, 10n ** 30n + 1n]),
      "one,one,few,many,many,other,one",
    );
    assertEquals(pick("ru", "m", [21, 3]), "other,other");
    assertEquals(
      pick("en", "n", [1, "1", "1.0", 1.0001, undefined, "x", 10n ** 30n + 1n]),
      "one,one,other,other,other,other,other",
    );
    assertEquals(pick("tlh", "n", [1, 2]), "one,other");
  });

  it("use zero for 0 in any language, and other for a missing form", () => {
    const catalog = english({ n: { zero: "none", other: ":count left" } });
    assertEquals([0, 1].map((count) => catalog.translate("en", "n", { count })), [
      "none",
      "1 left",
    ]);
  });

  it("are overridden by later loads, plural or not", () => {
    const catalog = english({ a: "1", b: "1", n: { one: "1", other: "1" }, m: "1" });
    assertEquals(catalog.translate("fr", "a"), "1");
    catalog.load("EN", { b: "2", n: "2", m: { other: "2" } }).load("fr", { a: "3" });
    for (const values of [undefined, { count: 1 }]) {
      assertEquals(["a", "b", "n"].map((key) => catalog.translate("en", key, values)), [
        "1",
        "2",
        "2",
      ]);
    }
    assertEquals([catalog.translate("en", "m", { count: 1 }), catalog.translate("fr", "a")], [
      "2",
      "3",
    ]);
  });

  it("are checked all at once, and a bad load changes nothing", () => {
    const loop = { a: "" };
    loop.self = loop;
    const { message } = assertThrows(
      () =>
        createCatalog({
          language: "en",
          languages: { "e n": {}, es: { a: { b: 1 }, "c.d": "", c: { d: "" } }, fr: loop, de: "x" },
        }),
      TypeError,
    );
    for (
      const part of [
        'option "language"',
        "defaultLanguage is missing",
        'not "e n"',
        'in es, "a.b" must be',
        '"c.d" is given twice',
        "contains itself",
        "lines of de",
      ]
    ) {
      assert(message.includes(part), part);
    }
    const catalog = english({ a: "1" });
    assertThrows(() => catalog.load("en", { a: "2", b: null }), TypeError, '"b"');
    assertEquals(catalog.translate("en", "a"), "1");
  });
});

describe("detect()", () => {
  const catalog = tagged("en-US", "en-GB", "fr", "pt-BR", "zh", "zh-Hant");
  const cases = [
    [null, "en-US"],
    ["", "en-US"],
    ["de", "en-US"],
    ["FR-ca", "fr"],
    ["en", "en-US"],
    ["en-gb", "en-GB"],
    ["pt", "pt-BR"],
    ["zh-TW", "zh-Hant"],
    ["zh-CN", "zh"],
    ["en;q=0.5, de, fr ; Q=0.8", "fr"],
    ["fr-CH, en;q=0.9, fr;q=0.8", "fr"],
    ["pt;q=0.5,fr;q=0.5", "pt-BR"],
    ["de, *;q=0.1", "en-US"],
    ["en;q=0.1, *", "fr"],
    ["*, en", "en-US"],
    ["*;q=0.5, pt;q=0.5", "pt-BR"],
    ["en;q=0", "fr"],
    ["en;q=0, en-GB;q=0.1", "en-GB"],
    ["en, en-US;q=0", "en-GB"],
    ["en, en-US;q=0.1", "en-GB"],
    ["fr-CA, fr;q=0", "en-US"],
    ["*;q=0, fr;q=0.1", "fr"],
    ["zh;q=x, ;;, pt;q=7, __proto__, fr;q=0.2", "fr"],
    ["fr_FR.UTF-8", "fr"],
    ["fr_BE.ISO-8859-15@euro", "fr"],
    ["en_GB@rg=uszzzz", "en-GB"],
    ["zh_TW.Big5", "zh-Hant"],
    ["de_DE:pt_BR.utf8:fr", "pt-BR"],
    [":fr:en", "fr"],
    ["C", "en-US"],
    ["C.UTF-8", "en-US"],
    ["POSIX", "en-US"],
    ["de,".repeat(640) + "fr", "en-US"],
  ];
  for (const [header, want] of cases) {
    it(`picks ${want} for ${header?.slice(0, 50)}`, () =>
      assertEquals(catalog.detect(header), want));
  }

  it("answers any header with one of its languages", () => {
    const headers = fc.string({
      unit: fc.constantFrom(..."-_,;=* .01q@:", "latin", "en", "zh", "und", "x", "é"),
    });
    holds(
      fc.property(headers, (header) => catalog.languages.includes(catalog.detect(header))),
      1000,
    );
  });
});

describe("translate()", () => {
  it("has each term in nine languages, in their own scripts", () => {
    const scripts = {
      en: "Latin",
      es: "Latin",
      zh: "Han",
      hi: "Devanagari",
      ar: "Arabic",
      pt: "Latin",
      fr: "Latin",
      de: "Latin",
      ru: "Cyrillic",
    };
    assert(Object.keys(terms).length >= 60 && Object.isFrozen(terms));
    for (const term of Object.values(terms)) {
      assertEquals([Object.keys(term), Object.isFrozen(term)], [Object.keys(scripts), true]);
      for (const [tag, script] of Object.entries(scripts)) {
        assert(new RegExp(`^[\\p{scx=${script}} -]+$`, "u").test(term[tag]), term[tag]);
      }
    }
  });

  it("matches the language as a catalog does", () => {
    assertEquals(
      ["es", "ES-mx", "it", ""].map((tag) => translate(tag, terms.format, terms.invalid)),
      ["formato inválido", "formato inválido", "format invalid", "format invalid"],
    );
  });

  it("takes your own terms, and leaves other values alone", () => {
    const cart = { "en": "cart", "it-IT": "carrello" };
    assertEquals(
      translate("it", cart, { ...terms.empty, it: "vuoto" }, ":", "", "format", 3),
      "carrello vuoto: format 3",
    );
    assertEquals([translate("zh", terms.field, "id", terms.value, terms.empty), translate("es")], [
      "字段 id 值为空",
      "",
    ]);
  });
});
