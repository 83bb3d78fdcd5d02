// The log reader beside pino-pretty on Node, and its memory on a file of 1 GB.
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { tmpdir } from "node:os";
import pino from "pino";
import { error, flat, nested } from "../logging/data.ts";

const LINES = 200_000;
const ROUNDS = 5;

execFileSync("node", ["scripts/build.mjs"]);
const folder = fs.mkdtempSync(`${tmpdir()}/kit-bench-`);
function seconds(program: string): number {
  const started = performance.now();
  const { status } = spawnSync("sh", [
    "-c",
    `node ${program} < "${folder}/in" > "${folder}/out"`,
  ]);
  const taken = (performance.now() - started) / 1000;
  const shown = fs.readFileSync(`${folder}/out`, "utf8").match(/\b(INFO|ERROR)\b/g)?.length;
  if (status !== 0 || shown !== LINES) throw new Error(`${program} showed ${shown} records`);
  return taken;
}

try {
  const lines: string[] = [];
  let time = Date.now();
  const log = pino({ timestamp: () => `,"time":${time += 3}` }, {
    write: (line) => lines.push(line),
  });
  for (let i = 0; i < LINES; i++) {
    if (i % 50 === 0) log.error(error, "query failed");
    else log.info(i % 5 === 0 ? nested(i) : flat(i), "request served");
  }
  const text = lines.join("");
  fs.writeFileSync(`${folder}/in`, text);

  const rounds = Array.from(
    { length: ROUNDS },
    () => ["dist/cli/mod.js", "node_modules/pino-pretty/bin.js"].map(seconds),
  );
  const [kit, peer] = rounds.sort((a, b) => a[1] / a[0] - b[1] / b[0])[ROUNDS >> 1];
  console.log("| seconds | kit-logs | pino-pretty |\n| --- | --: | --: |");
  console.log(
    `| 200,000 lines of pino | ${kit.toFixed(2)} | ${peer.toFixed(2)} (${
      (peer / kit).toFixed(2)
    }×) |\n`,
  );

  for (let size = 0; size < 1e9; size += text.length) fs.appendFileSync(`${folder}/large`, text);
  const child = spawn("node", ["dist/cli/mod.js", `${folder}/large`], { stdio: "ignore" });
  const samples: number[] = [];
  const timer = setInterval(() => {
    const kib = Number(spawnSync("ps", ["-o", "rss=", "-p", `${child.pid}`]).stdout);
    if (kib > 0) samples.push(Math.round(kib / 1024));
  }, 500);
  const [code] = await once(child, "exit");
  clearInterval(timer);
  if (code !== 0) throw new Error("The reader failed on the large file");
  const fifths = [1, 2, 3, 4, 5].map((fifth) => samples[Math.ceil(samples.length * fifth / 5) - 1]);
  console.log(
    `| memory | MiB at each fifth |\n| --- | --- |\n| a file of 1 GB | ${fifths.join(", ")} |`,
  );
} finally {
  fs.rmSync(folder, { recursive: true });
}
