// Whether the search for credentials is linear. Each text repeats two of the parts below, and the
// slowest ones are timed again at greater lengths.
import { createLogger } from "@scope/kit/log";
import { parsers, repetitions } from "../../tests/hardening/parsers.ts";

const log = createLogger({ handler: { handle() {} }, maxRecordBytes: 2 ** 26 });

function time(text: string, runs: number): number {
  let best = Infinity;
  for (let i = 0; i < runs; i++) {
    const start = performance.now();
    log.info(`${text} token=1`); // so that no text is passed over as clean
    best = Math.min(best, performance.now() - start);
  }
  return best;
}

const timed = Array.from(
  repetitions(parsers["text with credentials"], 30_000, true),
  ([unit, text]) => ({ unit, ms: time(text, 2) }),
).sort((a, b) => b.ms - a.ms);

console.log("| text that repeats, ms | 30,000 characters | 300,000 | 3,000,000 |");
console.log("| --- | --: | --: | --: |");
for (const unit of [...timed.slice(0, 3).map(({ unit }) => unit), "plain words "]) {
  const times = [3e4, 3e5, 3e6].map((size) => time(unit.repeat(size / unit.length), 3));
  const cells = times.map((ms, i) =>
    ms.toFixed(1) + (i ? ` (${(ms / times[i - 1]).toFixed(0)}×)` : "")
  );
  console.log(`| \`${JSON.stringify(unit)}\` | ${cells.join(" | ")} |`);
}
