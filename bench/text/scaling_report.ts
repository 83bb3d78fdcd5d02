// How the time of each txt function grows with its input, on input chosen to be hard for it.
import * as txt from "@scope/kit/txt";

const { createCatalog, formatAs, text } = txt;
const catalog = createCatalog({ defaultLanguage: "en", languages: { "en": {}, "en-GB": {} } });

/** Each is repeated to the size under test: prose, then what makes naive scanners go back. */
const INPUTS = [
  "The quick brown fox, parseHTTPResponse. ",
  "Größe 日本語 👩‍👩‍👧 e\u0301 ",
  "\u0301\u0323",
  "🇪",
  " ",
  "A",
  "0",
  "1,",
  "/",
  "{",
  "%0",
  ":a",
  '\\"',
];

const CALLS: Record<string, (input: string) => unknown> = {
  format: (s) => txt.format(s, 1, 2),
  fill: (s) => txt.fill(s + "}", { a: 1 }),
  formatAs: (s) => formatAs(txt.Hex, s),
  sprintf: (s) => txt.sprintf(s + "%9s", s),
  sscanf: (s) => txt.sscanf(s, "%s%f"),
  between: (s) => txt.between(s, "", "="),
  substring: (s) => txt.substring(s, -s.length / 20, 10),
  truncate: (s) => txt.truncate(s, s.length / 2),
  ellipsize: (s) => txt.ellipsize(s, s.length / 20),
  truncateName: (s) => txt.truncateName(s, 3, s.length / 20),
  count: (s) => txt.count(s, s.slice(0, 2)),
  trimPrefix: (s) => txt.trimPrefix(s, s.slice(0, -2)),
  trimSuffix: (s) => txt.trimSuffix(s, s.slice(-2)),
  ...Object.fromEntries(
    ("words camelCase pascalCase snakeCase constantCase kebabCase capitalize deburr squish quote " +
      "escapeHtml toInt toUint toFloat toBigInt toBool round thousands keyValue pathBase pathExt " +
      "pathJoin messageType").split(" ").map((name) => [name, txt[name]]),
  ),
  "toFloat, locale": (s) => txt.toFloat(s, { locale: "de" }),
  tagValue: (s) => txt.tagValue(`a:"${s}"`, "a"),
  idKind: (s) => txt.idKind(s, s),
  "text().split": (s) => text(s).split(s.slice(0, 2)),
  detect: (s) => catalog.detect(s),
  "a catalog's line": (s) => catalog.load("en", { s }).translate("en", "s", { a: 1 }),
  parseLanguage: (s) => txt.parseLanguage({ "locale.json": `{"a":"${s}"}` }),
  random: (s) => txt.random(s.length),
};

/** The best of five, in milliseconds. Refusing the input counts as an answer. */
function time(call: (input: string) => unknown, input: string): number {
  let best = Infinity;
  for (let i = 0; i < 5; i++) {
    const start = performance.now();
    try {
      call(input);
    } catch (error) {
      if (!error.message.startsWith("Cannot ")) throw error;
    }
    best = Math.min(best, performance.now() - start);
  }
  return best;
}

const sized = (unit: string, size: number) =>
  Array(Math.ceil(size / unit.length)).fill(unit).join("");

console.log("| txt, slowest input, ms | 100,000 units | 1,000,000 | 10,000,000 |");
console.log("| --- | --: | --: | --: |");
for (const [name, call] of Object.entries(CALLS)) {
  for (const unit of INPUTS) time(call, sized(unit, 1e5)); // lets the compiler finish
  const times = INPUTS.map((unit) => time(call, sized(unit, 1e5)));
  const small = Math.max(...times);
  const slowest = INPUTS[times.indexOf(small)];
  const [medium, large] = [1e6, 1e7].map((size) => time(call, sized(slowest, size)));
  const grown = (time: number, from: number) => `${time.toFixed(1)} (${(time / from).toFixed(0)}×)`;
  console.log(
    `| ${name} | ${small.toFixed(2)} | ${grown(medium, small)} | ${grown(large, medium)} |`,
  );
}

console.log("\n| first 10 graphemes | of 1,000 units, µs | of 10,000,000 units, µs |");
console.log("| --- | --: | --: |");
for (const [name, unit] of [["ASCII", INPUTS[0]], ["mixed", INPUTS[1]]]) {
  const cut = (
    s: string,
  ) => [txt.substring(s, 0, 10), txt.ellipsize(s, 10), txt.sprintf("%.10s", s)];
  const times = [1e3, 1e7].map((size) => (time(cut, sized(unit, size)) * 1000).toFixed(0));
  console.log(`| ${name} | ${times.join(" | ")} |`);
}
