// The CPU time in which Deno runs a script, beside an empty one.
import { takeTurns } from "../turns.ts";
import { ENVIRONMENT } from "./known.ts";

const kit = (path: string) => JSON.stringify(import.meta.resolve(`../../${path}`));
const running = (runtime: string) =>
  `import { runScript } from ${kit("handlers/hosts/script/mod.ts")};
  await runScript(${runtime}, ({ log }) => log.info("hi", { files: 3 }));`;
const scripts = {
  "`runScript(Deno, …)` and one record": [running("Deno")],
  "The same after `deno bundle`": [running("Deno"), true],
  "`runScript(process, …)`": [`import process from "node:process"; ${running("process")}`],
  "`runScript(Deno, …)`, with `clientFetch` from `/client`": [
    `import ${kit("handlers/requests/client/mod.ts")}; ${running("Deno")}`,
  ],
  "`setup(Deno)` from the root": [
    `import { setup } from ${kit("mod.ts")}; setup(Deno).info("hi");`,
  ],
};

const folder = Deno.makeTempDirSync();
let count = 0;
const env = { PATH: Deno.env.get("PATH"), HOME: Deno.env.get("HOME"), ...ENVIRONMENT };
const clean = ["-i", ...Object.entries(env).map((pair) => pair.join("="))];

function output(command: string, args: string[]): string {
  const { success, stdout, stderr } = new Deno.Command(command, { args }).outputSync();
  if (!success) throw new Error(new TextDecoder().decode(stderr));
  return new TextDecoder().decode(stdout);
}

/** Saves a script, and gives a function that runs it and says how many milliseconds that took. */
function timed(code: string, isBundled = false): () => number {
  const source = `${folder}/${count++}.ts`;
  const path = isBundled ? `${source}.js` : source;
  Deno.writeTextFileSync(source, code);
  if (isBundled) output(Deno.execPath(), ["bundle", "--no-config", "-o", path, source]);
  // Bash's `times` gives the CPU time of a whole process, to the millisecond.
  const script = '"$0" run --no-config -E "$1" && times';
  return () => {
    const times = output("env", [...clean, "bash", "--norc", "-c", script, Deno.execPath(), path]);
    const [user, system] = times.match(/[\d.]+(?=s)/g)!.slice(-2);
    return (Number(user) + Number(system)) * 1000;
  };
}

try {
  console.log("| start-up on Deno | ms | an empty script's ms | times that |");
  console.log("| --- | --: | --: | --: |");
  for (const [name, script] of Object.entries(scripts)) {
    const { ours, peer, ratio } = await takeTurns([timed(...script), timed("")], {
      warmUps: 3,
      count: 41,
    });
    console.log(
      `| ${name} | ${ours.toFixed(0)} | ${peer.toFixed(0)} | ${(1 / ratio).toFixed(1)} |`,
    );
  }
} finally {
  Deno.removeSync(folder, { recursive: true });
}
