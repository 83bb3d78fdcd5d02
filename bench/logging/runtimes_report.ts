// The kit beside pino on Deno, Node and Bun: throughput, and the time to a first record. Node and
// Bun run the npm build, as their users do.
import { execFileSync } from "node:child_process";
import { bun, bundle } from "../../scripts/tools.mjs";

const STARTS = 21;

const runtimes = {
  Deno: [Deno.execPath(), "run", "-A", "--no-check", ...Deno.args],
  Node: ["node"],
  Bun: [bun],
};
const run = ([command, ...args], ...more) =>
  execFileSync(command, [...args, ...more], { encoding: "utf8" });

function table(title, rows) {
  const names = Object.keys(runtimes);
  const lines = [[title, ...names], ["---", ...names.map(() => "--:")], ...rows];
  console.log(lines.map((cells) => `| ${cells.join(" | ")} |`).join("\n") + "\n");
}

run(["node"], "scripts/build.mjs");
Deno.mkdirSync(".cache", { recursive: true });
const race = await bundle({
  entryPoints: ["bench/logging/race.ts"],
  packages: "external",
  plugins: [],
});
Deno.writeTextFileSync(".cache/race.mjs", race);
const results = Object.entries(runtimes).map(([name, command]) =>
  run(command, name === "Deno" ? "bench/logging/race.ts" : ".cache/race.mjs").trim().split("\n")
    .map((
      line,
    ) => JSON.parse(line))
);

const rowsOf = (group) =>
  results[0].flatMap((result, i) =>
    result.group !== group ? [] : [[
      result.name,
      ...results.map((all) => `**${all[i].ratio.toFixed(2)}×** (${all[i].kit.toFixed(0)})`),
    ]]
  );
const meanOf = (wanted) => [
  "geometric mean",
  ...results.map((all) => {
    const ratios = all.filter(({ group }) => group === wanted).map(({ ratio }) => ratio);
    return `**${(ratios.reduce((a, b) => a * b) ** (1 / ratios.length)).toFixed(2)}×**`;
  }),
];
table("beside pino (the kit's ns)", [...rowsOf("json"), meanOf("json")]);
table("set-ups", [...rowsOf("setup").reverse(), meanOf("setup"), ...rowsOf("shipper").reverse()]);
table("harder cases", rowsOf("other"));

const programs = {
  kit: `import { createLogger } from "@scope/kit/log";
    import { jsonHandler } from "@scope/kit/handlers";
    createLogger({ handler: jsonHandler({ writeSync: (bytes) => bytes.length }) }).info("up", { n: 1 });`,
  pino: `import pino from "pino";
    pino({}, { write() {} }).info({ n: 1 }, "up");`,
};
const rows = [];
for (const bundled of [true, false]) {
  for (const [name, contents] of Object.entries(programs)) {
    const prelude =
      `import { createRequire } from "node:module"; const require = createRequire(import.meta.url);`;
    const banner = { js: name === "pino" ? prelude : "" };
    const stdin = { contents, resolveDir: Deno.cwd() };
    const code = bundled
      ? await bundle({ stdin, platform: "node", minify: true, banner })
      : contents;
    Deno.writeTextFileSync(`.cache/${name}.mjs`, code);
  }
  // The name is not a literal, or Deno would load the modules before the clock starts.
  Deno.writeTextFileSync(
    ".cache/start.mjs",
    `const name = "./" + process.argv[2] + ".mjs", started = performance.now();
    await import(name);
    console.log(String(performance.now() - started));`,
  );
  rows.push([
    bundled ? "bundled and minified" : "module by module",
    ...Object.values(runtimes).map((command) => {
      const starts = Array.from(
        { length: STARTS },
        () => ["kit", "pino"].map((name) => +run(command, ".cache/start.mjs", name)),
      );
      const [kit, pino] = [0, 1].map((at) =>
        starts.map((pair) => pair[at]).sort((a, b) => a - b)[STARTS >> 1]
      );
      return `**${(pino / kit).toFixed(2)}×** (${kit.toFixed(1)})`;
    }),
  ]);
}
table("import and first record (the kit's ms)", rows);
