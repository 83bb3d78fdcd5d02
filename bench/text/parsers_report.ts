// How the time of each parser grows, on the slowest text that repeats one or two of its parts.
import { answer, parsers, repetitions } from "../../tests/hardening/parsers.ts";

async function time(parser, text: string, runs: number): Promise<number> {
  let best = Infinity;
  for (let i = 0; i < runs; i++) {
    const start = performance.now();
    await answer(parser, text);
    best = Math.min(best, performance.now() - start);
  }
  return best;
}

console.log("| parser, slowest input, ms | 100,000 units | 1,000,000 |\n| --- | --: | --: |");
for (const [name, parser] of Object.entries(parsers)) {
  let [slowest, most] = ["", 0];
  for (const [unit, text] of repetitions(parser, 20_000, true)) {
    const taken = await time(parser, text, 2);
    if (taken > most) [slowest, most] = [unit, taken];
  }
  const times = [];
  for (const size of [1e5, 1e6]) {
    const [[, text]] = repetitions({ parts: [slowest] }, size);
    times.push(await time(parser, text, 5));
  }
  console.log(
    `| ${name} | ${times[0].toFixed(2)} | ${times[1].toFixed(1)} (${
      (times[1] / times[0]).toFixed(0)
    }×) |`,
  );
}
