// The kit beside pino and others, with the npm build on Node, Deno and Bun, and in workerd.
// An argument is the name of a runtime, or a part of a row's label, "table: row". In the first
// table that is "record: column: row". With none of a kind, all of that kind are run.
//   npm run bench bench/logging/runtimes_report.ts node bun "set up: an access" fastify
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { bun, bundle, workerd } from "../../scripts/tools.mjs";
import { RECORDS, USUAL } from "./corpus/call_sites.ts";
import { FOLDER, racePrograms, raceStarts, raceWorkers } from "./processes.ts";
import { columns, peers, setups } from "./setups.ts";

const COMMANDS = {
  Node: [Deno.env.get("KIT_NEW_NODE") ?? "node"],
  Deno: [Deno.execPath(), "run", "-A", "--no-config", "--node-modules-dir=manual"],
  Bun: [bun],
  workerd: [workerd],
};
const run = ([command, ...args], ...more) =>
  execFileSync(command, [...args, ...more], { encoding: "utf8" }).trim();

const words = Deno.args.filter((arg) => !arg.startsWith("-")).map((arg) => arg.toLowerCase());
const named = Object.keys(COMMANDS).filter((name) => words.includes(name.toLowerCase()));
const parts = words.filter((word) => !named.some((name) => name.toLowerCase() === word));
const chosen = named.length > 0 ? named : Object.keys(COMMANDS);
const runtimes = chosen.filter((name) => name !== "workerd");
const isWanted = (label: string) =>
  parts.length === 0 || parts.some((part) => label.toLowerCase().includes(part));

/** Builds the package if the source has changed, and installs it as a user would have it. */
async function prepare() {
  const changed = (file: string) => fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const source = fs.globSync(["mod.ts", "scripts/*", "{internal,txt,errors,log,handlers}/**/*.ts"]);
  const isStale = source.some((file) => changed(file) > changed("dist/mod.js"));
  if (isStale) run(["node"], "scripts/build.mjs");
  fs.rmSync(FOLDER, { recursive: true, force: true });
  for (const name of ["dist", "package.json"]) {
    fs.cpSync(name, `${FOLDER}/node_modules/@scope/kit/${name}`, { recursive: true });
  }
  fs.writeFileSync(`${FOLDER}/package.json`, '{ "type": "module" }');
  const entryPoints = ["bench/logging/race.ts", "bench/logging/program.ts"];
  await bundle({ entryPoints, outdir: FOLDER, write: true, packages: "external", plugins: [] });
}

const race = (runtime: string, ...args: string[]) =>
  run(COMMANDS[runtime], `${FOLDER}/race.js`, ...args).split("\n").map((line) => JSON.parse(line));
const printRow = (...cells: string[]) => console.log(`| ${cells.join(" | ")} |`);
const printHead = (title: string, names: string[]) =>
  console.log(`\n| ${title} | ${names.join(" | ")} |\n| --- |${" --: |".repeat(names.length)}`);

function recordsTable() {
  const rows = {};
  for (const column in columns) {
    const records = Object.keys(RECORDS).filter((record) =>
      isWanted(`record: ${column}: ${RECORDS[record]}`)
    );
    if (records.length === 0) continue;
    for (const { record, ratio } of runtimes.flatMap((name) => race(name, column, ...records))) {
      ((rows[record] ??= {})[column] ??= []).push(ratio);
    }
  }
  const used = Object.keys(columns).filter((name) => Object.values(rows).some((row) => row[name]));
  if (used.length > 0) printHead(`Record, ${runtimes.join(" / ")}`, used);
  const cell = (ratios) => ratios?.map((ratio) => ratio.toFixed(2)).join(" / ");
  for (const [record, cells] of Object.entries(rows)) {
    printRow(RECORDS[record], ...used.map((column) => cell(cells[column])));
  }
  if (!USUAL.every((record) => used.every((column) => rows[record]?.[column]))) return;
  const mean = (column, at) =>
    USUAL.reduce((all, record) => all * rows[record][column][at] ** (1 / USUAL.length), 1);
  const means = used.map((column) => cell(runtimes.map((_, at) => mean(column, at))));
  if (used.length > 0) printRow("The geometric mean of the first six", ...means);
}

/** `measure` gets a row's value and a runtime. A cell has the ratio, and the kit's own cost. */
async function table(title: string, rows: object, measure, names = runtimes) {
  const wanted = Object.keys(rows).filter((row) => names.length && isWanted(`${title}: ${row}`));
  if (wanted.length > 0) printHead(title, names);
  for (const row of wanted) {
    const cells = [];
    for (const name of names) {
      const { ratio, ours } = await measure(rows[row], name);
      cells.push(`${ratio.toFixed(2)} (${ours.toFixed(0)})`);
    }
    printRow(row, ...cells);
  }
}

await prepare();
const version = (name) => run([COMMANDS[name][0]], "--version").match(/\d[\d.-]+/)[0];
console.log(chosen.map((name) => `${name} ${version(name)}`).join(", "));
console.log("Throughput as a multiple of the peer's. In brackets, the kit's own time.");

const racing = (table: object, record: string) =>
  Object.fromEntries(Object.keys(table).map((name) => [name, [name, record]]));
const raceRow = (args: string[], name: string) => race(name, ...args)[0];

recordsTable();
await table("Whole program (µs)", {
  "`setup(process)` to a file": "plain",
  "The same with `batch: true`": "batch",
  "Fastify with `asPino`": "fastify",
}, (mode, name) => racePrograms(COMMANDS[name], mode));
const inWorker = { [RECORDS.access]: "access", [RECORDS.request]: "request" };
await table("Worker (µs)", inWorker, raceWorkers, chosen.filter((name) => name === "workerd"));
await table("Set-up (ns)", racing(setups, "access"), raceRow);
await table("Peer (ns)", {
  ...racing(peers, "request"),
  "pino, at a disabled level": ["As set up", "disabled"],
}, raceRow);
await table("Start-up (ms)", { "One record": null }, (_, name) => raceStarts(COMMANDS[name]));
