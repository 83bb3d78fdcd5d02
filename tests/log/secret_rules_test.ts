// The table of rules for text, and the quick test that is computed from it.
import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import { compileRedaction } from "../../internal/secrets/compile.ts";
import { credentialRules } from "../../internal/secrets/credentials.ts";
import { mask } from "../../internal/secrets/mask.ts";
import { knownValues } from "../../internal/secrets/text/known_values.ts";
import { plainSearch } from "../../internal/secrets/text/rule.ts";
import { searchOf } from "../../internal/secrets/text/search.ts";
import { table } from "../../internal/secrets/text/table.ts";
import {
  HIDDEN_KEYS,
  PLAIN_TEXTS,
  ROW_SAMPLES,
  SECRET_TEXTS,
  SHOWN_KEYS,
} from "../secret_samples.ts";
import { awkwardText, holds } from "../support.ts";

/** Asks every rule about every part of a text, whatever it needs. */
const withoutQuickTest = (rules) =>
  plainSearch(() => rules.map((rule) => ({ ...rule, needs: [""] })));

describe("each row of the table", () => {
  it("has a sample", () => {
    const names = (rows) => rows.map(({ name }) => name).sort();
    assertEquals(names(ROW_SAMPLES), names(table()));
  });

  it("hides its sample by itself", () => {
    for (const row of table()) {
      const { text, masked } = ROW_SAMPLES.find(({ name }) => name === row.name);
      assertEquals(mask(text, withoutQuickTest([row])), masked, row.name);
    }
  });
});

describe("the quick test changes no result", () => {
  function checker({ keys = [], values = [] }) {
    const { judge, inText } = compileRedaction({ keys, values });
    const rules = [...credentialRules(judge, keys), ...knownValues(values)];
    const [plain, withoutTable] = [withoutQuickTest(rules), plainSearch(() => rules)];
    inText(" ".repeat(10_000)); // by which it makes its table
    assert(searchOf(inText));
    return (text) => {
      for (const find of [inText, withoutTable]) {
        assertEquals(mask(text, find), mask(text, plain), JSON.stringify(text));
      }
    };
  }

  const joint = fc.constantFrom(
    ..."=:：>, ",
    ": ",
    '":"',
    '\\":\\"',
    " = ",
    "%3D",
    " => ",
    "\r\n\r\n",
  );
  const lead = fc.constantFrom("", ..."?&;<{'\" \n/_", "--", '{"', "%3F", '{"name":"', "é", "密");
  const value = fc.oneof(
    fc.stringMatching(/^[\w:./@$%-]{1,24}$/),
    fc.constantFrom("12:34abc", "1735689600:9f8e7d6c", "ada:hunter2", '","value":"abc123"'),
    awkwardText,
  );
  /** A name with some of its letters in capitals, URL-encoded, or after a separator. */
  const respelt = (names) =>
    fc.tuple(names, fc.array(fc.nat(24), { minLength: 12 })).map(([name, edits]) =>
      [...name].map((char, i) => {
        const encoded = [...new TextEncoder().encode(char)].map((byte) => `%${byte.toString(16)}`);
        return [
          char.toUpperCase(),
          `_${char}`,
          `-${char}`,
          `.${char}`,
          encoded.join(""),
        ][edits[i]] ?? char;
      }).join("")
    );
  const textOf = (names, ...others) =>
    fc.array(
      fc.oneof(fc.tuple(lead, fc.oneof(names, respelt(names)), joint, value), ...others),
      { minLength: 1, maxLength: 3 },
    ).map((parts) => parts.flat().join(""));

  it("on arbitrary names, separators and values", () => {
    const samples = fc.constantFrom(...SECRET_TEXTS.map(({ text }) => text), ...PLAIN_TEXTS);
    const piece = fc.tuple(samples, fc.nat(30), fc.nat(90)).map(([text, a, b]) =>
      text.slice(a, a + b)
    );
    const names = fc.constantFrom(...HIDDEN_KEYS, ...SHOWN_KEYS);
    return holds(fc.property(textOf(names, samples, piece), checker({})), 3000);
  });

  it("with a logger's own keys and values", () => {
    const key = fc.oneof(
      fc.stringMatching(/^[a-zA-Z\d_.-]{1,8}$/),
      fc.constantFrom("tax id", "número", "ΑΦΜ", "İl", "straße", "身份证", "$ref", "a:b"),
    );
    const known = fc.oneof(fc.string({ minLength: 6 }), awkwardText.map((text) => `${text}-+/=&é`))
      .map((text) => text.toWellFormed()).filter((text) => text.trim().length >= 6);
    const cases = fc.tuple(key, known).chain(([key, known]) => {
      const forms = fc.constantFrom(known, encodeURIComponent(known), JSON.stringify(known));
      return fc.tuple(
        fc.constant({ keys: [key], values: [known] }),
        fc.array(textOf(fc.constant(key), forms), { minLength: 10 }),
      );
    });
    return holds(fc.property(cases, ([options, texts]) => texts.forEach(checker(options))), 200);
  });
});
