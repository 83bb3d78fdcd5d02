// What only a real page shows: its events, its network, and its closing.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { once } from "node:events";
import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { pathToFileURL } from "node:url";
import { getRequestListener } from "@hono/node-server";
import { root } from "../../../scripts/install.mjs";
import { bundle, toolPath } from "../../../scripts/tools.mjs";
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
  import { clientFetch } from "@scope/kit/client";
  import { httpHandler } from "@scope/kit/handlers";
  import { createLogger } from "@scope/kit/log";
  import { setupPage } from "@scope/kit/page";
  Object.assign(globalThis, { errors, clientFetch, httpHandler, createLogger, setupPage });`;
const script = await bundle({ stdin: { contents, resolveDir: root }, format: "iife" });

const react = await bundle({
  stdin: {
    contents: `import * as React from "react";
      import { createRoot } from "react-dom/client";
      import * as query from "@tanstack/react-query";
      Object.assign(globalThis, { React, createRoot }, query);`,
    resolveDir: toolPath(".."),
  },
  format: "iife",
  minify: true,
});

/** The block of the manual that has this text. */
const recipe = (text) =>
  readFileSync(join(root, "docs/pages.md"), "utf8").split(/^```.*\n/m)
    .find((block, i) => i % 2 === 1 && block.includes(text));

const javascript = (code) => (response) =>
  response.setHeader("content-type", "text/javascript").end(code);

/** Beside the example's routes: a page with the kit in globals, scripts, and a body that is cut short. */
const ROUTES = {
  "/blank": (response) =>
    response.setHeader("content-type", "text/html")
      .end('<!DOCTYPE html><meta charset="utf-8"><script src="kit.js"></script><body>'),
  "/kit.js": javascript(script),
  "/react.js": javascript(react),
  "/worker.js": javascript(`importScripts("kit.js");
    setupPage({ url: "/logs", fields: { in: "worker" } });
    setTimeout(() => { throw new Error("with a logger"); });`),
  "/bare_worker.js": javascript('setTimeout(() => { throw new Error("with none"); });'),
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
    unanswered: [],
    records: () => handler.records.filter(({ name }) => name === "client"),
    requests: () => handler.records.filter(({ message }) => message === "request"),
    received: () =>
      site.records().map(({ message, fields }) => ({ message, ...fields.client.fields })),
  };
  const server = createServer((request, response) => {
    if (site.isDown) {
      site.refused.push(request.url);
      request.socket.destroy();
    } else if (request.url === "/unanswered") site.unanswered.push(request);
    else if (ROUTES[request.url]) ROUTES[request.url](response);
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

const load = (tab, src) =>
  call(
    tab,
    (src) =>
      new Promise((resolve) =>
        document.body.append(
          Object.assign(document.createElement("script"), { src, onload: () => resolve() }),
        )
      ),
    src,
  );

const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/**
 * Closes tabs that hold records. Firefox stops a script in many of them. 400 records nearly fill the
 * room for requests that outlive a page, and 200 leave room for a repeat.
 */
const closing = (makeLogger, { mayRepeat = false } = {}) => async (context, openTab) => {
  for (const [round, count] of [400, 200, 400, 200, 200].entries()) {
    const { site, tab } = await blankPage(context, openTab);
    // All the servers share one log, and a repeat may come after its round has ended.
    const received = () => site.received().filter((record) => record.round === round);
    await tab.evaluate(`(() => {
      // No timer fires, so all is still waiting when the tab closes.
      globalThis.setTimeout = () => 0;
      const log = (${makeLogger})();
      for (let i = 0; i < ${count}; i++) log.info("line", { i, round: ${round} });
    })()`);
    assert.equal(received().length, 0);
    await tab.close();
    await until(() => new Set(received().map(({ i }) => i)).size === count);
    if (!mayRepeat) {
      await pause(100);
      assert.equal(received().length, count);
    }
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

    await call(tab, () => document.getElementById("throw").click());
    await tab.close();
    await until(() => site.received().length === 6);
    const received = site.received();
    assert.deepEqual(received.map(({ message, error }) => [message, error?.name]), [
      ["opened", undefined],
      ["no such order", "OrderNotFound"],
      ["cannot load order", "TypeError"],
      ["uncaught exception", "Error"],
      ["unhandled rejection", "Error"],
      ["uncaught exception", "Error"],
    ]);
    assert.ok(received.every(({ release }) => release === "1.4.2"));
    assert.equal(received[3].source.file, `${site.url}/page.js`);
  },

  "setupPage loses and repeats nothing when its tab closes": closing(() =>
    setupPage({ url: "/logs", handler: { handle() {} } })
  ),

  "setupPage loses nothing if its script is stopped just before it sends": closing(() => {
    let end;
    const dawdle = (url, init) => {
      for (end ??= performance.now() + 30; performance.now() < end;);
      return fetch(url, init);
    };
    return setupPage({ url: "/logs", handler: { handle() {} }, fetch: dawdle });
  }, { mayRepeat: true }),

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

  async "an error has the click, the address and the request that led to it"(context, openTab) {
    const { site, tab } = await blankPage(context, openTab);
    await call(tab, () => {
      const log = setupPage({ url: "/logs" });
      document.body.innerHTML = `<main role="main"><input id="email" value="private">
        <div id="row">private</div><a href="/back?to=private#name=private">private</a>
        <button id="pay" value="private"><b>private</b></button></main>`;
      document.querySelector("a").onclick = () => false;
      document.querySelector("button").onclick = async (event) => {
        event.stopPropagation();
        history.pushState(null, "", "/shop?q=private#/checkout?email=private");
        log.debug("paying");
        await clientFetch()("/orders/8?q=private").catch((error) => log.error(error));
        history.pushState(null, "", "/home");
      };
    });
    for (const selector of ["input", "#row", "a", "b"]) {
      // Only Chromium's driver moves a real mouse.
      await (tab.click?.(selector) ??
        call(tab, (s) => document.querySelector(s).click(), selector));
    }
    await until(() => site.records().length === 1);
    const [{ fields: { client, requestId } }] = site.records();
    const page = `${site.url}/shop#/checkout`;
    assert.equal(client.page, page);
    assert.equal(
      requestId,
      site.requests().find(({ fields }) => fields.path === "/orders/8").fields.requestId,
    );
    assert.deepEqual(client.trail.map(({ time: _time, durationMs: _ms, ...step }) => step), [
      { type: "click", target: '<input id="email">' },
      { type: "click", target: '<div id="row">' },
      { type: "click", target: '<a href="/back">' },
      { type: "click", target: '<button id="pay">' },
      { type: "navigation", page },
      { type: "log", level: "debug", message: "paying" },
      { type: "fetch", method: "GET", url: "/orders/8", status: 404, requestId },
    ]);
    assert.doesNotMatch(JSON.stringify(client), /private/);
    await tab.close();
  },

  async "what waits as a tab closes in an outage is sent once, at the next visit"(
    context,
    openTab,
  ) {
    const { site, tab } = await blankPage(context, openTab);
    site.isDown = true;
    await call(tab, async () => {
      const log = setupPage({ url: "/logs" });
      log.info("opened");
      await log.flush();
      log.error("cannot pay", { error: new Error("x"), password: "hunter2" });
    });
    await tab.close();
    await pause(500);
    site.isDown = false;

    const next = await openTab();
    await next.go(`${site.url}/blank`);
    const stored = () => call(next, () => JSON.stringify({ ...localStorage }));
    await until(async () => (await stored()).includes("cannot pay"));
    assert.doesNotMatch(await stored(), /hunter2/);
    assert.deepEqual(site.received(), []);
    await call(next, () => void setupPage({ url: "/logs" }));
    await until(() => site.received().length >= 2);
    await next.go(`${site.url}/blank`);
    await call(next, () => setupPage({ url: "/logs" }).flush());
    assert.deepEqual(site.received().map(({ message }) => message), ["opened", "cannot pay"]);
    assert.equal(await stored(), "{}");
    await next.close();
  },

  async "a batch that is on its way as the user moves on is not sent again"(context, openTab) {
    const { site, tab } = await blankPage(context, openTab);
    await call(tab, () => {
      addEventListener("pagehide", () => {}, true); // another library's, which runs first
      globalThis.log = setupPage({ url: "/unanswered" });
      log.info("on its way");
      log.flush();
    });
    await until(() => site.unanswered.length === 1);
    await call(tab, () => log.info("waiting"));
    await tab.go(`${site.url}/blank`);
    await until(() => site.unanswered.length === 2);
    assert.equal(await call(tab, () => localStorage.length), 0);
    await tab.close();
  },

  async "many records are stored once as a tab closes offline"(context, openTab) {
    for (let round = 0; round < 5; round++) {
      const { site, tab } = await blankPage(context, openTab);
      await call(tab, () => {
        globalThis.setTimeout = () => 0;
        Object.defineProperty(navigator, "onLine", { value: false });
        const log = setupPage({ url: "/logs", handler: { handle() {} } });
        for (let i = 0; i < 400; i++) log.info("line", { i });
      });
      await tab.close();
      await pause(500);
      const next = await openTab();
      await next.go(`${site.url}/blank`);
      const count = () =>
        call(next, () => Object.values(localStorage).flatMap((json) => JSON.parse(json)).length);
      await until(count);
      assert.equal(await count(), 400);
      await call(next, () => localStorage.clear()); // a later server may get the same port
      await next.close();
    }
  },

  async "an error is logged once with two copies of the kit"(context, openTab) {
    const { site, tab } = await blankPage(context, openTab);
    await call(tab, () => void (globalThis.first = [setupPage, setupPage({ url: "/logs" })]));
    await load(tab, "/kit.js");
    const isCopy = await call(tab, async () => {
      const log = setupPage({ url: "/logs" });
      document.body.append(
        Object.assign(document.createElement("script"), { text: "throw 'once'" }),
      );
      await Promise.all([first[1].flush(), log.flush()]);
      return first[0] !== setupPage;
    });
    assert.deepEqual([isCopy, site.received().map(({ error }) => error)], [true, ["once"]]);
    await tab.close();
  },

  async "a web worker's error is logged once, by the worker or else by its page"(context, openTab) {
    const { site, tab } = await blankPage(context, openTab);
    await call(tab, async () => {
      const log = setupPage({ url: "/logs", fields: { in: "page" } });
      globalThis.workers = ["/worker.js", "/bare_worker.js"].map((url) => new Worker(url));
      await Promise.all(
        workers.map((worker) => new Promise((resolve) => worker.onerror = () => resolve())),
      );
      await new Promise((resolve) => setTimeout(resolve, 1000));
      await log.flush();
    });
    await until(() => site.received().length >= 2);
    const told = site.received().map((
      one,
    ) => [one.in, /with .*/.exec(one.error.message ?? one.error)[0]]);
    assert.deepEqual(told.sort(), [["page", "with none"], ["worker", "with a logger"]]);
    await tab.close();
  },

  async "a web worker's error is not lost if its page ends the worker for it"(context, openTab) {
    const { site, tab } = await blankPage(context, openTab);
    await call(tab, () => {
      setupPage({ url: "/logs" });
      const worker = globalThis.worker = new Worker("/worker.js");
      worker.onerror = () => worker.terminate();
    });
    await until(() => site.received().length > 0);
    assert.match(JSON.stringify(site.received()[0].error), /with a logger/);
    await tab.close();
  },

  async "the recipe for React logs a crash once, inside a boundary or not"(context, openTab) {
    const { site, tab } = await blankPage(context, openTab);
    await load(tab, "/react.js");
    await call(tab, async (code) => {
      const log = setupPage({ url: "/logs" });
      class Boundary extends React.Component {
        state = {};
        static getDerivedStateFromError = () => ({ failed: true });
        render = () => this.state.failed ? "Sorry" : this.props.children;
      }
      function Cart({ where }) {
        throw new Error(where);
      }
      const h = React.createElement;
      for (
        const app of [h(Boundary, {}, h(Cart, { where: "inside" })), h(Cart, { where: "outside" })]
      ) {
        const element = document.body.appendChild(document.createElement("div"));
        new Function("log", "element", `${code}; return root`)(log, element).render(app);
        await new Promise((resolve) => setTimeout(resolve, 100));
      }
    }, recipe("onCaughtError"));
    await until(() => site.received().length >= 2);
    assert.deepEqual(site.received().map(({ message }) => message), [
      "cannot render",
      "uncaught exception",
    ]);
    const [{ error, componentStack }] = site.received();
    assert.equal(error.message, "inside");
    assert.match(componentStack, /Cart/);
    await tab.close();
  },

  async "the recipe for TanStack Query logs a query and a mutation that fail"(context, openTab) {
    const { site, tab } = await blankPage(context, openTab);
    await load(tab, "/react.js");
    await call(tab, (code) => {
      const log = setupPage({ url: "/logs" });
      const client = new Function("log", `${code}; return queryClient`)(log);
      const queryFn = () => clientFetch()("/orders/8");
      function Order() {
        useQuery({ queryKey: ["order", 8], queryFn, retry: 1, retryDelay: 0 });
        const { mutate } = useMutation({ mutationKey: ["pay"], mutationFn: queryFn });
        React.useEffect(() => mutate(), []);
      }
      const h = React.createElement;
      createRoot(document.body.appendChild(document.createElement("div")))
        .render(h(QueryClientProvider, { client }, h(Order)));
    }, recipe("QueryCache"));
    await until(() => site.received().length >= 2);
    assert.deepEqual(
      site.received().map((one) => [one.message, one.query ?? one.mutation, one.error.status])
        .sort(),
      [["mutation failed", ["pay"], 404], ["query failed", ["order", 8], 404]],
    );
    const ids = site.requests().map(({ fields }) => fields.requestId);
    assert.ok(site.records().every(({ fields }) => ids.includes(fields.requestId)));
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
