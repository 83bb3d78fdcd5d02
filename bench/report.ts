// Runs the benchmarks, and prints as tables the figures that docs/performance.md gives.
// With files as arguments, it runs those alone. Flags go to Deno, and other words to a report.
//
// The method:
// - The corpus in logging/corpus/ is made from a seed. It has 5,000 requests, 2,000 bodies, and
//   3,000 errors with real stacks, thrown in async code. An access line has a UUID, a URL with a
//   query, an address and a user agent. A request has a sentence among its four records, and one
//   in 25 has an error.
// - Each logger has its own copy of the call sites, and meets every kind of record before any is
//   timed. The kit is the npm build. evlog has no children, so each call gives it the bound fields.
// - The cost is the process's CPU time. The two contenders take 21 turns, and the ratio is the
//   median of the turns'. A Worker's clock stands still, so its answers are timed from outside.
// - Every logger delivers UTF-8 bytes to a sink that counts and discards them, and is flushed after
//   every 100 records. The kit uses a WritableStream. The peers have their cheapest route: they
//   gather 16 KB, and `encodeInto` one reused buffer. pino leaves out its pid and hostname. A case
//   fails if no bytes arrive, or if the kit drops a record.
// - pino hides nothing, but does the same work where it has the feature: `mixin`, `redact`,
//   `formatters.log` and `serializers`. A shipper's `fetch` answers at once, and sending is timed.
// - A whole program is a process of its own, whose standard output is a file, and whose lines are
//   counted. It logs one request in each turn of the event loop, beside a default `pino()`.
//   Start-up is importing `setup` and writing one record. Fastify serves 10 loopback connections.
// - The web apps serve 16 loopback connections through `Deno.serve`, and write a request id and the
//   same fields to a file at once. They take 101 turns of 100 ms, and the ratio is the median.
// - The log readers run from a file to a file, and the ratio is the median of five rounds.
// - The times for errors and text are `deno bench`'s mean, from the best of five runs, after half a
//   second of warming up. The reports in text/ on long input start at 100,000 units, and each
//   hostile text ends in a credential, so that it gets the whole search.
// - A Worker's start is counted by valgrind, which must be installed.
// - Allocation is the heap's growth over 10,000 calls with a ready-made fields object, as the median
//   of 21 rounds.
import { CALLS } from "./sink.ts";

/** A busy neighbour can double one measurement, so each figure is the best of several runs. */
const RUNS = Number(Deno.env.get("RUNS") ?? 5);

const flags = Deno.args.filter((arg) => arg.startsWith("-"));
const named = Deno.args.filter((arg) => !arg.startsWith("-") && arg.endsWith(".ts"));
const words = Deno.args.filter((arg) => !flags.includes(arg) && !named.includes(arg));
const files = named.length > 0
  ? named
  : [...Deno.readDirSync("bench")].filter(({ isDirectory }) => isDirectory).flatMap((folder) =>
    Array.from(Deno.readDirSync(`bench/${folder.name}`), ({ name }) =>
      `bench/${folder.name}/${name}`)
  ).sort();

async function deno(command: string[], files: string[], stdout = "piped") {
  const result = await new Deno.Command(Deno.execPath(), {
    args: [...command, "--no-check", "--allow-all", ...flags, ...files],
    stdout,
    stderr: "inherit",
  }).output();
  const output = stdout === "piped" ? new TextDecoder().decode(result.stdout) : "";
  if (!result.success) throw new Error(`deno ${command[0]} failed:\n${output}`);
  return output;
}

const timed = files.filter((file) => file.endsWith("_bench.ts"));
const runs = [];
while (timed.length > 0 && runs.length < RUNS) {
  console.error(`Run ${runs.length + 1} of ${RUNS}…`);
  runs.push(JSON.parse(await deno(["bench", "--json"], timed)));
}
const { runtime, cpu, benches = [] } = runs[0] ?? {};

/** Nanoseconds for one call, by case and then by contender. */
const cases = new Map<string, Record<string, number>>();
for (const [i, { group, name }] of benches.entries()) {
  const means = runs.map((run) => run.benches[i].results[0].ok.avg / CALLS);
  cases.set(group, { ...cases.get(group), [name]: Math.min(...means) });
}

if (runs.length > 0) {
  console.log(`${runtime}, ${cpu}, ${navigator.hardwareConcurrency} cores`);
  console.log("Nanoseconds a call. In brackets, the kit's throughput as a multiple of the peer's.");
}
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
}

// What `deno bench` cannot measure has a program of its own.
for (const file of files.filter((file) => file.endsWith("_report.ts"))) {
  console.log();
  await deno(["run", "--v8-flags=--expose-gc"], [file, ...flags, ...words], "inherit");
}
