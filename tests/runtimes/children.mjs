// Programs in processes of their own, on each of Node, Bun and Deno. They use the npm build.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { root } from "../../scripts/install.mjs";
import { bun, deno } from "../../scripts/tools.mjs";

mkdirSync(join(root, ".cache"), { recursive: true });
export const scratch = mkdtempSync(join(root, ".cache/children-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

export const RUNTIMES = {
  Node: `"${process.execPath}"`,
  Bun: `"${bun}"`,
  Deno: `"${deno()}" run --no-config -A`,
};

/** Each runtime, with what a program there can pass to `setup` and `runScript`. */
export const HOSTS = [
  ...Object.entries(RUNTIMES).map((runtime) => [...runtime, "process"]),
  ["Deno", RUNTIMES.Deno, "Deno"],
];

let count = 0;

/** Saves a program, which has `process`, `fs`, `setup` and `handlers`, and gives its path. */
export function program(code) {
  const path = join(scratch, `${count++}.mjs`);
  const imports = `import process from "node:process"; import fs from "node:fs";
    import { handlers, setup } from "../../dist/mod.js";`;
  writeFileSync(path, `${imports}\n${code}`);
  return path;
}

/** Starts a line of the shell. `ended` gives its output and how it ended. */
export function shell(line, env = {}) {
  const child = spawn("bash", ["-o", "pipefail", "-c", line], {
    cwd: scratch,
    env: {
      PATH: process.env.PATH,
      HOME: process.env.HOME,
      TZ: "UTC",
      DENO_NO_UPDATE_CHECK: "1",
      ...env,
    },
    stdio: ["ignore", "pipe", "pipe"],
    timeout: 60_000,
    killSignal: "SIGKILL",
  });
  const output = { out: "", err: "" };
  child.stdout.setEncoding("utf8").on("data", (text) => output.out += text);
  child.stderr.setEncoding("utf8").on("data", (text) => output.err += text);
  const ended = once(child, "close").then(([code, signal]) => ({ ...output, code, signal }));
  return { child, output, ended };
}
