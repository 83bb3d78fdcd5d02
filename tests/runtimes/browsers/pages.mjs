// What only a real page shows: its events, its network, and its closing.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { once } from "node:events";
import { copyFileSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { pathToFileURL } from "node:url";
import { getRequestListener } from "@hono/node-server";
import { root } from "../../../scripts/install.mjs";
import { bundle } from "../../../scripts/tools.mjs";
import { until } from "../../collector.ts";

// The example's server reads its files from the working folder.
const folder = mkdtempSync(join(tmpdir(), "kit-page-"));
process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
copyFileSync(join(root, "examples/browser/index.html"), join(folder, "index.html"));
writeFileSync(
  join(folder, "page.js"),
  await bundle({ entryPoints: ["examples/browser/page.ts"], minify: true }),
);
const serverSource = `export { default as example } from "./examples/browser/server.ts";
  export { memoryHandler } from "@scope/kit/handlers";
  export { configure } from "@scope/kit/log";`;
writeFileSync(
  join(folder, "server.mjs"),
  await bundle({ stdin: { contents: serverSource, resolveDir: root }, platform: "node" }),
);
const { example, memoryHandler, configure } = await import(
  pathToFileURL(join(folder, "server.mjs"))
);
process.chdir(folder);

const contents = `import * as errors from "@scope/kit/errors";
  import { httpHandler } from "@scope/kit/handlers";
  import { createLogger } from "@scope/kit/log";
  import { setupPage } from "@scope/kit/page";
  Object.assign(globalThis, { errors, httpHandler, createLogger, setupPage });`;
const script = await bundle({ stdin: { contents, resolveDir: root }, format: "iife" });

/** Beside the example's routes: a page with the kit in globals, and a body that is cut short. */
const ROUTES = {
  "/blank": (response) =>
    response.setHeader("content-type", "text/html")
      .end('<!DOCTYPE html><meta charset="utf-8"><script src="kit.js"></script><body>'),
  "/kit.js": (response) => response.setHeader("content-type", "text/javascript").end(script),
  "/cut": (response) =>
    response.writeHead(200, { "content-length": 99_999 })
      .write(Buffer.alloc(9999, 32), () => setTimeout(() => response.socket.end(), 100)),
};

/** Runs the example's server for one test. While `isDown`, it drops each connection. */
async function serve(context) {
  const handler = memoryHandler();
  configure({ handler });
  const listener = getRequestListener((request) => example.fetch(request), {
    overrideGlobalObjects: false,
  });
  const site = {
    isDown: false,
    refused: [],
    received: () =>
      handler.records.filter(({ name }) => name === "client")
        .map(({ message, fields }) => ({ message, ...fields.client.fields })),
  };
  const server = createServer((request, response) => {
    if (site.isDown) {
      site.refused.push(request.url);
      request.socket.destroy();
    } else if (ROUTES[request.url]) ROUTES[request.url](response);
    else listener(request, response);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  context.after(() => server.close().closeAllConnections());
  return Object.assign(site, { url: `http://127.0.0.1:${server.address().port}` });
}

/** Runs a function in a tab, from its source. */
const call = (tab, work, ...args) => tab.evaluate(`(${work})(...${JSON.stringify(args)})`);

async function blankPage(context, openTab) {
  const [site, tab] = [await serve(context), await openTab()];
  await tab.go(`${site.url}/blank`);
  return { site, tab };
}

/** Closes tabs that hold 400 records, which is 50 KB. Firefox stops a script in many of them. */
const closing = (makeLogger, { mayRepeat = false } = {}) => async (context, openTab) => {
  for (let round = 0; round < 5; round++) {
    const { site, tab } = await blankPage(context, openTab);
    // All the servers share one log, and a repeat may come after its round has ended.
    const received = () => site.received().filter((record) => record.round === round);
    await tab.evaluate(`(() => {
      // No timer fires, so all is still waiting when the tab closes.
      globalThis.setTimeout = () => 0;
      const log = (${makeLogger})();
      for (let i = 0; i < 400; i++) log.info("line", { i, round: ${round} });
    })()`);
    assert.equal(received().length, 0);
    await tab.close();
    await until(() => new Set(received().map(({ i }) => i)).size === 400);
    if (!mayRepeat) assert.equal(received().length, 400);
    site.isDown = true;
  }
};

/** Each gets a test's context, and a function that opens a tab. */
export const PAGE_TESTS = {
  async "the example's records reach its server, through an outage and as it closes"(
    context,
    openTab,
  ) {
    const [site, tab] = [await serve(context), await openTab()];
    async function find(id, shown) {
      await call(tab, (id) => {
        document.querySelector("input").value = id;
        document.querySelector("button").click();
      }, id);
      await until(async () =>
        await call(tab, () => document.querySelector("output").textContent) === shown
      );
    }
    await tab.go(site.url);
    await find("7", "Total: 42");
    await find("8", "order 8 not found. Check the id on your receipt.");
    await until(() => site.received().length === 2);

    site.isDown = true;
    await find("7", "Try again in a moment.");
    await call(tab, () => document.getElementById("throw").click());
    await call(tab, () => document.getElementById("reject").click());
    await until(() => site.refused.includes("/logs"));
    await new Promise((resolve) => setTimeout(resolve, 200)); // a browser retries by itself at first
    site.isDown = false;
    await until(() => site.received().length === 5);

    await tab.close();
    await until(() => site.received().length === 6);
    const received = site.received();
    assert.deepEqual(received.map(({ message, error }) => [message, error?.name]), [
      ["opened", undefined],
      ["no such order", "OrderNotFound"],
      ["cannot load order", "TypeError"],
      ["uncaught exception", "Error"],
      ["unhandled rejection", "Error"],
      ["closed", undefined],
    ]);
    assert.ok(received.every(({ release }) => release === "1.4.2"));
    assert.equal(received[3].source.file, `${site.url}/page.js`);
  },

  "setupPage loses and repeats nothing when its tab closes": closing(() =>
    setupPage({ url: "/logs", handler: { handle() {} } })
  ),

  "a shipper loses nothing when its tab closes": closing(() =>
    createLogger({
      handler: httpHandler({ url: new URL("/logs", location.href), encode: JSON.stringify }),
    }), { mayRepeat: true }),

  async "setupPage bounds a loop of uncaught errors, and sends as the user moves on"(
    context,
    openTab,
  ) {
    const { site, tab } = await blankPage(context, openTab);
    await call(tab, () => {
      setupPage({ url: "/elsewhere" }); // a module that is then reloaded
      setupPage({ url: "/logs" });
      const script = document.createElement("script");
      script.text = "document.body.onclick = () => { throw 'again'; }";
      document.body.append(script);
      for (let i = 0; i < 50; i++) document.body.click();
    });
    await tab.go(`${site.url}/blank`);
    await until(() => site.received().length >= 11);
    assert.deepEqual(
      site.received().map(({ error, count }) => error ?? count),
      [...new Array(10).fill("again"), 40],
    );
    await tab.close();
  },

  async "setupPage logs a script that fails to load, and not an image"(context, openTab) {
    const { site, tab } = await blankPage(context, openTab);
    await call(tab, async () => {
      const log = setupPage({ url: "/logs" });
      for (const name of ["img", "script"]) {
        await new Promise((onerror) =>
          document.body.append(Object.assign(document.createElement(name), { src: "/no", onerror }))
        );
      }
      await log.flush();
    });
    assert.deepEqual(site.received(), [
      { message: "cannot load", error: { type: "error", target: '<script src="/no">' } },
    ]);
    await tab.close();
  },

  async "a body that is cut short is retryable, however it is read"(context, openTab) {
    const { tab } = await blankPage(context, openTab);
    const verdicts = await call(tab, async () => {
      const readers = ["text", "json", "arrayBuffer", "blob"].map((name) => (got) => got[name]());
      readers.push(({ body }) => body.pipeTo(new WritableStream()));
      const verdicts = [];
      for (const read of readers) {
        const error = await fetch("/cut").then(read).catch((error) => error);
        verdicts.push(errors.isRetryable(error) || `${error}`);
      }
      const stop = new AbortController();
      const { signal } = stop;
      const aborted = await fetch("/cut", { signal }).then((got) => (stop.abort(), got.text()))
        .catch((error) => error);
      return [...verdicts, errors.isRetryable(aborted)];
    });
    assert.deepEqual(verdicts, [true, true, true, true, true, false]);
    await tab.close();
  },

  async "real events and elements are written for what they say"(context, openTab) {
    const { site, tab } = await blankPage(context, openTab);
    const [click, key, image, failed, closed, nodes] = await call(tab, async () => {
      const records = [];
      const log = createLogger({ handler: { handle: ({ fields }) => records.push(fields) } });
      const next = (target, type) =>
        new Promise((resolve) =>
          target.addEventListener(type, (event) => resolve(log.info(event)))
        );
      document.body.innerHTML = '<input id="pin" type="password" value="1234"><img alt="private">';
      const [input, img] = document.body.children;
      for (
        const event of [
          new MouseEvent("click", { view: window, clientX: 5, shiftKey: true }),
          new KeyboardEvent("keydown", { key: "q", code: "KeyQ", keyCode: 81 }),
        ]
      ) {
        next(input, event.type);
        input.dispatchEvent(event);
      }
      img.src = "/none.png?token=abc";
      await next(img, "error");
      const socket = new WebSocket(`ws://${location.host}/none`);
      await Promise.all([next(socket, "error"), next(socket, "close")]);
      log.info("nodes", {
        input,
        document,
        file: new File(["abc"], "a.txt", { type: "text/plain" }),
      });
      return records;
    });
    const input = '<input id="pin" type="password">';
    const { type, target, clientX, shiftKey } = click;
    assert.deepEqual([type, target, clientX, shiftKey], ["click", input, 5, true]);
    assert.ok(Object.keys(click).length < 10, JSON.stringify(click));
    assert.equal(key.key, "[REDACTED]");
    assert.doesNotMatch(JSON.stringify(key), /q|81/i);
    assert.deepEqual(image, { type: "error", target: '<img src="/none.png?token=[REDACTED]">' });
    const address = `${site.url.replace("http", "ws")}/none`;
    assert.deepEqual(failed, { type: "error", target: address });
    assert.deepEqual(closed, { type: "close", code: 1006, wasClean: false, target: address });
    assert.deepEqual(nodes, {
      input,
      document: "<#document>",
      file: { name: "a.txt", size: 3, type: "text/plain" },
    });
    await tab.close();
  },
};
