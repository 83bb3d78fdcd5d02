// `kit-logs --maps` on a real Vite build and a real Wrangler bundle, with the events of a Tail Worker.
// It needs the npm build, which scripts/test_cloudflare.mjs makes.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { createServer } from "node:http";
import { dirname, join } from "node:path";
import process from "node:process";
import { text } from "node:stream/consumers";
import { after, before, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import vm from "node:vm";
import { root } from "../../scripts/install.mjs";
import { requireCloudflare } from "../../scripts/tools.mjs";
import { chromium } from "../runtimes/browsers/chromium.mjs";

const { Miniflare, convertV4MiniflareOptions } = requireCloudflare("miniflare");
const tools = join(root, "scripts/cloudflare/node_modules");
const DATE = "2026-12-01";

const PROJECT = {
  "package.json": '{ "type": "module" }',
  "wrangler.json": JSON.stringify({
    name: "shop",
    main: "worker/index.ts",
    compatibility_date: DATE,
    compatibility_flags: ["nodejs_compat"],
  }),
  "worker/cart.ts": `import { DurableObject } from "cloudflare:workers";
import { wrapClass } from "@scope/kit/handlers";

export const Cart = wrapClass(
  class extends DurableObject {
    async total(coupon: string): Promise<number> {
      const found = await this.ctx.storage.get<{ percent: number }>(coupon);
      return 100 - found!.percent;
    }
  },
);`,
  "worker/index.ts": `import { receiveLogs, withIds, wrapWorker } from "@scope/kit/handlers";
import { log } from "@scope/kit/log";
export { Cart } from "./cart.ts";

export default wrapWorker({
  async fetch(request, env) {
    if (request.url.endsWith("/logs")) return receiveLogs(log)(request);
    return Response.json(await withIds(env.CART.getByName("one")).total("SPRING"));
  },
});`,
  "index.html": '<script type="module" src="/page/main.ts"></script>',
  "page/main.ts": `import { showTotal } from "./checkout.ts";
Object.assign(globalThis, { pay: (answer: object) => showTotal(answer) + 1 });`,
  "till/index.html":
    '<button id="pay">Pay 42 €</button><script type="module" src="./main.ts"></script>',
  "till/main.ts": `import { clientFetch } from "@scope/kit/client";
import { setupPage } from "@scope/kit/page";

setupPage({ url: "/logs" });
const api = clientFetch();
document.querySelector("#pay")!.addEventListener("click", async () => {
  await api("/pay", { method: "POST" });
});`,
  "page/checkout.ts": `export function showTotal(answer: { total?: number }): string {
  if (answer.total === undefined) {
    throw new RangeError("the answer has no total");
  }
  return answer.total.toFixed(2);
}`,
};

const TAIL = `const lines = [];
  export default {
    tail: (events) => void lines.push(...events.map((event) => JSON.stringify(event))),
    fetch: () => Response.json(lines),
  };`;

fs.mkdirSync(join(root, ".cache"), { recursive: true });
const cwd = fs.mkdtempSync(join(root, ".cache/maps-"));
after(() => fs.rmSync(cwd, { recursive: true, force: true }));
const env = { ...process.env, TZ: "UTC", NO_COLOR: "1", WRANGLER_SEND_METRICS: "false" };

function run(program, args) {
  // Wrangler's banner would ask the registry for a newer version.
  const quiet = { WRANGLER_HIDE_BANNER: "true", WRANGLER_LOG_PATH: join(cwd, "wrangler.log") };
  execFileSync(process.execPath, [join(tools, program), ...args], {
    cwd,
    env: { ...env, ...quiet },
  });
}

function kitLogs(...args) {
  const program = join(cwd, "node_modules/@scope/kit/dist/cli/mod.js");
  const { stdout, stderr, status } = spawnSync(process.execPath, [program, ...args], {
    cwd,
    env,
    encoding: "utf8",
  });
  assert.deepEqual([stderr, status], ["", 0]);
  return stdout;
}

before(() => {
  for (const [path, text] of Object.entries(PROJECT)) {
    fs.mkdirSync(dirname(join(cwd, path)), { recursive: true });
    fs.writeFileSync(join(cwd, path), text);
  }
  for (const name of ["dist", "package.json"]) {
    fs.cpSync(join(root, name), join(cwd, "node_modules/@scope/kit", name), { recursive: true });
  }
  const page = ["--sourcemap", "hidden", "--outDir", "dist/page"];
  run("vite/bin/vite.js", ["build", ...page]);
});

/** The error that the minified page throws, with V8's own stack. */
function pageError() {
  const name = fs.readdirSync(join(cwd, "dist/page/assets")).find((name) => name.endsWith(".js"));
  const code = fs.readFileSync(join(cwd, "dist/page/assets", name), "utf8");
  const link = { relList: { supports: () => true } };
  const page = vm.createContext({ document: { createElement: () => link } });
  vm.runInContext(code, page, { filename: `https://shop.test/assets/${name}` });
  try {
    page.pay({});
  } catch ({ name, message, stack }) {
    return { name, message, stack: stack.split("\n").slice(0, 3).join("\n") };
  }
}

/** Runs the Worker's bundle as it is. `events` gives lines of JSON, once `count` of them have come. */
function startShop(context) {
  const common = { compatibilityDate: DATE };
  const outdir = join(cwd, "dist/worker");
  const miniflare = new Miniflare(convertV4MiniflareOptions({
    host: "127.0.0.1",
    cf: false,
    telemetry: { enabled: false },
    handleStructuredLogs() {},
    workers: [{
      ...common,
      name: "shop",
      modulesRoot: outdir,
      modules: [{ type: "ESModule", path: join(outdir, "index.js") }],
      compatibilityFlags: ["nodejs_compat"],
      durableObjects: { CART: "Cart" },
      tails: ["tail"],
    }, { ...common, name: "tail", modules: true, script: TAIL }],
  }));
  context.after(() => miniflare.dispose());
  async function events(count) {
    const tail = await miniflare.getWorker("tail");
    for (let waited = 0; waited < 30_000; waited += 50) {
      const lines = await (await tail.fetch("http://tail/")).json();
      if (lines.length >= count) return lines;
      await sleep(50);
    }
    throw new Error("The events of the object and of the two requests did not come");
  }
  async function post(path, body, headers) {
    const init = { method: "POST", headers, body };
    const response = await miniflare.dispatchFetch(`http://shop${path}`, init);
    return { status: response.status, headers: [...response.headers], text: await response.text() };
  }
  return { events, post };
}

async function eventsOfOneFailure(context) {
  const { events, post } = startShop(context);
  assert.equal((await post("/pay", undefined, { "x-request-id": "r7" })).status, 500);
  const fields = { error: pageError() };
  const record = { time: Date.now(), level: "error", name: "", message: "uncaught", fields };
  assert.equal((await post("/logs", JSON.stringify([record]))).status, 204);
  return await events(3);
}

for (const flags of [[], ["--minify"]]) {
  test(`a page's and a Durable Object's errors are found in their source: ${flags}`, async (context) => {
    run("wrangler/bin/wrangler.js", ["deploy", "--dry-run", "--outdir", "dist/worker", ...flags]);
    const lines = await eventsOfOneFailure(context);
    fs.writeFileSync(join(cwd, "tail.log"), `${lines.join("\n")}\n`);
    assert.doesNotMatch(kitLogs("tail.log"), /cart\.ts|checkout\.ts/);

    const groups = kitLogs("--errors", "--json", "--maps", "dist", "tail.log").trim().split("\n")
      .map((line) => JSON.parse(line));
    assert.deepEqual(groups.map(({ count, name, place }) => [count, name, place]).sort(), [
      [1, "RangeError", "page/checkout.ts:3:15"],
      [1, "TypeError", "worker/cart.ts:8:27"],
    ]);
    assert.equal(groups.find(({ name }) => name === "TypeError").id, "r7");

    const trace = kitLogs("--trace", "r7", "--maps", "dist", "tail.log");
    assert.match(trace, /POST \/pay +500 .*█.*\n.*job .*total +failed .*█/);
    assert.match(trace, /worker\/cart\.ts:8:27 │ return 100 - found!\.percent;/);

    // `wrangler tail --format json` prints each event with `JSON.stringify(event, null, 4)`.
    const indented = lines.map((line) => JSON.stringify(JSON.parse(line), null, 4));
    fs.writeFileSync(join(cwd, "indented.log"), indented.join("\n"));
    assert.equal(kitLogs("--trace", "r7", "--maps", "dist", "indented.log"), trace);
  });
}

test("a click in Chromium is traced to a line of a Durable Object", async (context) => {
  run("vite/bin/vite.js", [
    "build",
    "till",
    "--sourcemap",
    "hidden",
    "--outDir",
    "../dist/till",
    "--emptyOutDir",
  ]);
  run("wrangler/bin/wrangler.js", ["deploy", "--dry-run", "--outdir", "dist/worker", "--minify"]);
  const { events, post } = startShop(context);
  let posts = 0;
  // It serves the page, and passes the page's posts on to the Worker.
  const server = createServer(async (request, response) => {
    if (request.method === "POST") {
      const answer = await post(request.url, await text(request), {
        "x-request-id": `r${++posts}`,
      });
      for (const [name, value] of answer.headers) {
        if (/^(content-type|x-request-id)$/.test(name)) response.setHeader(name, value);
      }
      return response.writeHead(answer.status).end(answer.text);
    }
    const path = join(cwd, "dist/till", request.url === "/" ? "index.html" : request.url);
    if (!fs.existsSync(path)) return response.writeHead(404).end();
    const type = path.endsWith(".js") ? "text/javascript" : "text/html; charset=utf-8";
    response.setHeader("content-type", type).end(fs.readFileSync(path));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  context.after(() => server.close().closeAllConnections());

  const tab = await (await chromium(context))();
  await tab.go(`http://127.0.0.1:${server.address().port}/`);
  await tab.click("#pay");
  fs.writeFileSync(join(cwd, "drill.log"), (await events(3)).join("\n"));

  const groups = kitLogs("--errors", "--json", "--maps", "dist", "drill.log").trim().split("\n");
  assert.equal(groups.length, 1);
  const trace = kitLogs("--trace", JSON.parse(groups[0]).id, "--maps", "dist", "drill.log");
  assert.match(trace, /click +<button id="pay">\n.*fetch +POST \/pay +500 .*this trace/);
  assert.match(trace, /POST \/pay +500 .*█.*\n.*job .*total +failed .*█/);
  assert.match(trace, /worker\/cart\.ts:8:27 │ return 100 - found!\.percent;/);
  assert.match(trace, /till\/main\.ts:7:\d+/);
  assert.doesNotMatch(trace, /Pay 42/);
  // For the README's picture, which scripts/picture.ts draws.
  Object.assign(env, { FORCE_COLOR: "1", NO_COLOR: undefined });
  const coloured = kitLogs("--trace", "r1", "--maps", "dist", "drill.log");
  fs.writeFileSync(join(root, ".cache/trace.txt"), coloured.split("\n\n").slice(1, 4).join("\n\n"));
});
