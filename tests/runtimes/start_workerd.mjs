import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { createInterface } from "node:readline";
import { oldWorkerd, workerd } from "../../scripts/tools.mjs";

const { path, lastDate } = process.env.KIT_OLD_WORKERD
  ? oldWorkerd()
  : { path: workerd, lastDate: "2026-12-01" };

/** Gives the main Worker the events that have no socket. Its body is `[kind, value]`. */
const DRIVER = `export default {
  async fetch(request, { MAIN, Shop, Cart }) {
    const [kind, value] = await request.json();
    const message = { id: "m1", timestamp: new Date(), attempts: 1, body: value };
    if (kind === "queue") return Response.json(await MAIN.queue("orders", [message]));
    if (kind === "scheduled") return Response.json(await MAIN.scheduled({ cron: value }));
    const stub = kind === "Shop" ? Shop : Cart.getByName("one");
    return Response.json(await stub.run(value).then(
      () => ({ outcome: "ok" }),
      ({ message, status }) => ({ outcome: "exception", message, status }),
    ));
  },
};`;

/**
 * Serves a Worker in real workerd, with no Node compatibility, until the test ends. It can reach
 * only loopback. `modules` has its code by name, the main one first. Each of its classes in
 * `entrypoints` and `objects` is bound under its own name, as a service or as Durable Objects.
 * `send(kind, value)` gives it a queue's message or a cron run, or calls `run` on one of those classes.
 */
export async function startWorkerd(
  context,
  modules,
  variables = {},
  { date = lastDate, entrypoints = [], objects = [], flags = [] } = {},
) {
  const folder = mkdtempSync(join(tmpdir(), "kit-workerd-"));
  const stubs = [
    ...entrypoints.map((name) =>
      `(name = "${name}", service = (name = "main", entrypoint = "${name}"))`
    ),
    ...objects.map((name) =>
      `(name = "${name}", durableObjectNamespace = (className = "${name}", serviceName = "main"))`
    ),
  ];
  const bindings = Object.entries(variables).map(([name, value]) =>
    typeof value === "string"
      ? `(name = "${name}", text = ${JSON.stringify(value)})`
      : `(name = "${name}", json = ${JSON.stringify(JSON.stringify(value))})`
  ).concat(stubs);
  writeFileSync(join(folder, "driver.js"), DRIVER);
  const namespaces = objects.map((name) => `(className = "${name}", uniqueKey = "${name}")`);
  const entries = [...modules].map(([name, code], i) => {
    writeFileSync(join(folder, `${i}.js`), code);
    return `(name = "${name}", esModule = embed "${i}.js")`;
  });
  writeFileSync(
    join(folder, "config.capnp"),
    `using Workerd = import "/workerd/workerd.capnp";
    const config :Workerd.Config = (
      services = [
        (name = "main", worker = (
          modules = [${entries}],
          compatibilityDate = "${date < lastDate ? date : lastDate}",
          compatibilityFlags = ${
      JSON.stringify(["no_nodejs_compat", "no_nodejs_compat_v2", ...flags])
    },
          bindings = [${bindings}],
          durableObjectNamespaces = [${namespaces}],
          durableObjectStorage = (inMemory = void),
        )),
        (name = "driver", worker = (
          modules = [(name = "driver.js", esModule = embed "driver.js")],
          compatibilityDate = "${lastDate}",
          compatibilityFlags = ["service_binding_extra_handlers"],
          bindings = [${[...stubs, '(name = "MAIN", service = "main")']}],
        )),
        (name = "internet", network = (allow = ["127.0.0.1/32"])),
      ],
      sockets = [
        (name = "main", address = "127.0.0.1:0", http = (), service = "main"),
        (name = "driver", address = "127.0.0.1:0", http = (), service = "driver"),
      ],
    );`,
  );
  const child = spawn(path, ["serve", "config.capnp", "--control-fd=3", "--experimental"], {
    cwd: folder,
    stdio: ["ignore", "pipe", "pipe", "pipe"],
  });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding("utf8").on("data", (text) => output += text);
  }
  const closed = once(child, "close");
  context.after(async () => {
    child.kill("SIGKILL");
    await closed;
    rmSync(folder, { recursive: true });
  });
  const urls = {};
  for await (const line of createInterface(child.stdio[3])) {
    const { socket, port } = JSON.parse(line);
    urls[socket] = `http://127.0.0.1:${port}`;
    if (urls.main && urls.driver) break;
  }
  if (!urls.driver) throw new Error(`workerd did not start:\n${await closed.then(() => output)}`);
  const send = async (...event) =>
    await (await fetch(urls.driver, { method: "POST", body: JSON.stringify(event) })).json();
  return { url: urls.main, send, output: () => output };
}
