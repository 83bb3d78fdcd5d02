// The manual's recipe for ICU messages, run as it is written on the real intl-messageformat.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { root } from "../../scripts/install.mjs";
import { bundle, toolPath } from "../../scripts/tools.mjs";

const page = readFileSync(join(root, "docs/txt.md"), "utf8");
const [, contents] = /^### ICU messages$[^]*?^```ts\n([^]*?)^```/m.exec(page);
const code = await bundle({
  stdin: { contents, loader: "ts", resolveDir: root },
  nodePaths: [toolPath(".")],
});
const { catalog } = await import(`data:text/javascript,${encodeURIComponent(code)}`);

test("the recipe's line has the plural rules of its own language", () => {
  assert.equal(catalog.translate("en", "items", { count: 1200 }), "1,200 items");
  assert.equal(catalog.translate("ru", "items", { count: 21 }), "21 items");
});

const cases = [
  ["ru", "{n, plural, one {# штука} few {# штуки} other {# штук}}", { n: 21 }, "21 штука"],
  ["en", "{who, select, she {Her} other {Their}} cart", { who: "she" }, "Her cart"],
  ["en", "{n, selectordinal, one {#st} two {#nd} other {#th}}", { n: 22 }, "22nd"],
  ["de", "{n, number}", { n: 1234.5 }, "1.234,5"],
  ["sr@latin", "{n, plural, few {# dana} other {?}}", { n: 3 }, "3 dana"],
  ["en", "<b>It''s</b> '{'here'}'", undefined, "<b>It's</b> {here}"],
  ["en", "{a} {b}", { a: "{b} :b", b: "{n, number}" }, "{b} :b {n, number}"],
  ["en", "at {url}.", { url: new URL("https://a.example/") }, "at https://a.example/."],
];
for (const [language, line, values, want] of cases) {
  test(`the recipe makes "${want}" of "${line}"`, () => {
    assert.equal(catalog.load(language, { line }).translate(language, "line", values), want);
  });
}
