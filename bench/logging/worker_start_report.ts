// What loading the kit and a first request cost a Worker, in instructions. A Worker's clock stands
// still, so valgrind counts the whole of workerd, and each figure is the difference of two runs.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { bundle, workerd } from "../../scripts/tools.mjs";
import { ENVIRONMENT } from "./known.ts";

const WORKERS = {
  "`console`": `const worker = { fetch(request) {
    console.log({ message: "loading", order: 7 });
    return Response.json({ url: request.url });
  } };`,
  "`wrapWorker`": `import { requestLogger, wrapWorker } from "@scope/kit/handlers";
    const worker = wrapWorker({ fetch(request) {
      requestLogger(request).info("loading", { order: 7 });
      return Response.json({ url: request.url });
    } });`,
};

const folder = Deno.makeTempDirSync();
const bindings = Object.entries(ENVIRONMENT)
  .map(([name, value]) => `(name = "${name}", text = "${value}")`);
fs.writeFileSync(
  `${folder}/config.capnp`,
  `using Workerd = import "/workerd/workerd.capnp";
  const config :Workerd.Config = (services = [(name = "main", worker = (
    modules = [(name = "main", esModule = embed "main.js")],
    compatibilityDate = "2026-12-01", bindings = [${bindings}]))]);`,
);

/** The millions of instructions of a run that serves some requests. */
async function count(code: string, requests: number): Promise<number> {
  const contents = `${code}
    export default { async test(_, env, ctx) {
      // The runtime's own first use of these is no part of a Worker's cost.
      console.log({}), crypto.randomUUID(), new Request("https://shop.test/"), await Response.json({}).text();
      for (let i = 0; i < ${requests}; i++) {
        await (await worker.fetch(new Request("https://shop.test/orders/7"), env, ctx)).text();
      }
    } };`;
  fs.writeFileSync(`${folder}/main.js`, await bundle({ stdin: { contents, resolveDir: "." } }));
  const flags = ["--tool=cachegrind", "--cache-sim=no", "--cachegrind-out-file=/dev/null"];
  const run = spawnSync("valgrind", [...flags, workerd, "test", `${folder}/config.capnp`]);
  const total = /I +refs: +([\d,]+)/.exec(`${run.stderr}`)?.[1];
  if (run.status !== 0 || !total) throw new Error(`valgrind failed: ${run.error ?? run.stderr}`);
  return Number(total.replaceAll(",", "")) / 1e6;
}

try {
  console.log("| millions of instructions | loading | the first request | the second |");
  console.log("| --- | --: | --: | --: |");
  const empty = await count("const worker = {};", 0);
  for (const [name, code] of Object.entries(WORKERS)) {
    const totals = [empty];
    for (const requests of [0, 1, 2]) totals.push(await count(code, requests));
    const steps = totals.slice(1).map((total, i) => (total - totals[i]).toFixed(1));
    console.log(`| ${name} | ${steps.join(" | ")} |`);
  }
} finally {
  Deno.removeSync(folder, { recursive: true });
}
