// Runs `deno bench` and prints its results as the tables of docs/performance.md.
// Arguments go to `deno bench`: a file's name runs that file alone.
import { allocation } from "./allocation.ts";
import { CALLS } from "./measure.ts";

/** A busy neighbour can double one measurement, so each figure is the best of several runs. */
const RUNS = 5;

async function run() {
  const { stdout, success } = await new Deno.Command(Deno.execPath(), {
    args: [
      "bench",
      "--json",
      "--no-check",
      "--allow-env",
      "--allow-sys",
      "--allow-read",
      ...Deno.args,
    ],
    stderr: "inherit",
  }).output();
  const output = new TextDecoder().decode(stdout);
  if (!success) throw new Error(`deno bench failed:\n${output}`);
  return JSON.parse(output);
}

const runs = [];
while (runs.length < RUNS) {
  console.error(`Run ${runs.length + 1} of ${RUNS}…`);
  runs.push(await run());
}
const [{ runtime, cpu, benches }] = runs;

/** Nanoseconds for one call, by case and then by contender. */
const cases = new Map<string, Record<string, number>>();
for (const [i, { group, name }] of benches.entries()) {
  const means = runs.map((run) => run.benches[i].results[0].ok.avg / CALLS);
  cases.set(group, { ...cases.get(group), [name]: Math.min(...means) });
}

console.log(`${runtime}, ${cpu}, ${navigator.hardwareConcurrency} cores`);
console.log("Nanoseconds a call. In brackets, the kit's throughput as a multiple of the peer's.");
for (const [table, rows] of Map.groupBy(cases, ([group]) => group.split(": ")[0])) {
  const names = Object.keys(rows[0][1]);
  const row = (label: string, cell: (name: string) => string) =>
    console.log(`| ${label} | ${names.map(cell).join(" | ")} |`);
  const isPeer = (name: string) => !name.startsWith("kit");
  console.log();
  row(table, (name) => name);
  row("---", () => "--:");
  for (const [group, times] of rows) {
    row(
      group.split(": ")[1],
      (name) =>
        times[name].toFixed(times[name] < 10 ? 1 : 0) +
        (isPeer(name) ? ` (${(times[name] / times.kit).toFixed(2)}×)` : ""),
    );
  }
  if (table !== "json") continue;
  const mean = (name: string) =>
    rows.reduce((product, [, times]) => product * times[name] / times.kit, 1) ** (1 / rows.length);
  row("geometric mean", (name) => isPeer(name) ? `${mean(name).toFixed(2)}×` : "");
}

const { disabled, control } = allocation();
console.log(
  `\nBytes allocated by a disabled call: ${disabled.toFixed(1)} (by a small object: ${
    control.toFixed(1)
  })`,
);
