// setupPage with made-up events, address and storage. The same in real browsers
// is in tests/runtimes/browsers/.
import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { setupPage } from "../../handlers/hosts/page/mod.ts";
import { receiveLogs } from "../../handlers/mod.ts";
import { nextTurn, testLogger, watchingTimers } from "../support.ts";

const KEY = "@scope/kit.page.1 /logs ";

/** Not Deno's own window, whose `error` events fail a test. */
const events = new EventTarget();

/** As a browser's does, it shows its items as its own keys. */
class MemoryStorage {
  getItem(key) {
    return this[key] ?? null;
  }
  setItem(key, value) {
    this[key] = value;
  }
  removeItem(key) {
    delete this[key];
  }
}

/** A test that gets a site. `site.open()` starts a visit, and the test's end closes it. */
const inPage = (title, work) =>
  it(title, async () => {
    const logs = [];
    const site = {
      isDown: false,
      received: [],
      storage: new MemoryStorage(),
      location: { href: "https://shop.test/home" },
      messages: () => site.received.map(({ message }) => message),
      stored: () => Object.values(site.storage).flatMap((json) => JSON.parse(json)),
      open(url = "/logs") {
        const fetch = (_, { body }) => {
          if (!site.isDown) site.received.push(...JSON.parse(body));
          return Promise.resolve(new Response(null, { status: site.isDown ? 503 : 204 }));
        };
        logs.push(setupPage({ url, fetch, handler: { handle() {} }, onError() {} }));
        return logs.at(-1);
      },
    };
    const globals = {
      onpagehide: null,
      localStorage: site.storage,
      location: site.location,
      addEventListener: events.addEventListener.bind(events),
      removeEventListener: events.removeEventListener.bind(events),
    };
    const before = Object.getOwnPropertyDescriptors(globalThis);
    for (const [key, value] of Object.entries(globals)) {
      Object.defineProperty(globalThis, key, { value, configurable: true });
    }
    try {
      await work(site);
    } finally {
      for (const log of logs) await log.close();
      await nextTurn();
      for (const key in globals) {
        if (before[key]) Object.defineProperty(globalThis, key, before[key]);
        else delete globalThis[key];
      }
    }
  });

/** Dispatches an event with these members, even those that a real one would not let be set. */
function fire(type, members = {}) {
  const event = new Event(type);
  for (const [key, value] of Object.entries(members)) Object.defineProperty(event, key, { value });
  events.dispatchEvent(event);
}

const errorAt = (...places) =>
  Object.assign(new Error("x"), { stack: ["Error: x", ...places].join("\n    at ") });
const OWN = "https://shop.test/app.js:1:2";

/** A visit that does `work` during an outage, and then closes. */
async function visitInOutage(site, work) {
  site.isDown = true;
  const log = site.open();
  work(log);
  await log.flush();
  fire("pagehide");
  await nextTurn();
  await log.close();
  site.isDown = false;
}

describe("a page's address", () => {
  inPage("is the one at the moment of logging, and its changes are in the trail", async (site) => {
    const log = site.open();
    log.info("opened");
    site.location.href = "https://shop.test/?ref=ad#/checkout?email=ann";
    log.error(new Error("x"));
    site.location.href = "https://shop.test/thanks";
    await log.flush();
    const page = "https://shop.test/#/checkout";
    assertEquals(site.received.map(({ page }) => page), ["https://shop.test/home", page]);
    assertEquals(site.received[1].trail.map(({ type, page }) => [type, page]), [
      ["navigation", page],
    ]);
  });
});

describe("a page's uncaught errors", () => {
  inPage("leave out an extension's, which use up no budget", async (site) => {
    const log = site.open();
    for (const scheme of ["chrome-extension", "moz-extension", "webkit-masked-url"]) {
      const filename = `${scheme}://abc/content.js`;
      for (let i = 0; i < 100; i++) {
        fire("error", { error: errorAt(`${filename}:${i}:1`), filename });
        fire("unhandledrejection", { reason: errorAt(`${filename}:${i}:1`) });
      }
      fire("error", { target: { localName: "script", src: filename } });
    }
    fire("error", { error: errorAt(OWN) });
    fire("unhandledrejection", { reason: errorAt("chrome-extension://abc/fetch.js:1:1", OWN) });
    await log.flush();
    assertEquals(site.messages(), ["uncaught exception", "unhandled rejection"]);
  });

  inPage(
    "leave out a ResizeObserver's loop and a failed prefetch, but not a stylesheet",
    async (site) => {
      const log = site.open();
      fire("error", { message: "ResizeObserver loop completed with undelivered notifications." });
      fire("error", { target: { localName: "link", rel: "prefetch", href: "/next.js" } });
      await log.flush();
      assertEquals(site.received, []);
      fire("error", { target: { localName: "link", rel: "stylesheet", href: "/app.css" } });
      await log.flush();
      assertEquals(site.messages(), ["cannot load"]);
    },
  );

  inPage("have `Script error.` as a warning, with a budget of its own", async (site) => {
    const log = site.open();
    for (let i = 0; i < 200; i++) fire("error", { message: "Script error.", error: null });
    fire("error", { error: errorAt(OWN) });
    await log.flush();
    assertEquals(site.received.map(({ level, fields }) => fields.count ?? level), [
      ...new Array(10).fill("warn"),
      "error",
      190,
    ]);
  });
});

describe("what a page cannot send before it closes", () => {
  inPage(
    "is stored with its secrets hidden, under a key with a version, and is sent once",
    async (site) => {
      await visitInOutage(site, (log) => {
        log.info("signing in", { password: "hunter2" });
        log.error("failed", new Error("x"));
      });
      assertEquals(Object.keys(site.storage).map((key) => key.startsWith(KEY)), [true]);
      assert(!JSON.stringify(site.storage).includes("hunter2"));

      await site.open("/elsewhere").flush();
      assertEquals(site.received, []);
      site.location.href = "https://shop.test/later";
      await Promise.all([site.open().flush(), site.open().flush()]);
      assertEquals(site.messages().sort(), ["failed", "signing in"]);
      assertEquals([site.received[0].page, site.stored()], ["https://shop.test/home", []]);
    },
  );

  inPage(
    "takes 256 Ki characters at most, errors first, however many visits fail",
    async (site) => {
      for (const visit of [1, 2, 3]) {
        await visitInOutage(site, (log) => {
          for (let i = 0; i < 300; i++) log.info("x ".repeat(500));
          log.error(`visit ${visit}`);
        });
        const { length } = Object.values(site.storage).join("");
        assert(length > 250_000 && length <= 256 * 1024, `${length}`);
      }
      assertEquals(
        site.stored().filter(({ level }) => level === "error").map(({ message }) => message),
        ["visit 1", "visit 2", "visit 3"],
      );
    },
  );

  inPage("is counted if it does not fit, and the next visit tells the server", async (site) => {
    for (const _ of [1, 2]) {
      await visitInOutage(site, (log) => {
        for (let i = 0; i < 400; i++) log.info("x ".repeat(500));
      });
    }
    await site.open().flush();
    assertEquals(site.received.reduce((sum, { fields }) => sum + (fields.count ?? 1), 0), 800);
  });

  inPage("is stored also behind a record that is too large", async (site) => {
    await visitInOutage(site, (log) => {
      log.error("huge", { lines: "\n".repeat(200_000) });
      log.error("small");
    });
    assertEquals(site.stored().map(({ message }) => message), ["small", "records were dropped"]);
  });

  inPage(
    "is stored when the page is hidden in an outage, and sent when it is shown",
    async (site) => {
      const log = site.open();
      site.isDown = true;
      log.info("kept");
      await log.flush();
      fire("visibilitychange", { target: { hidden: true } });
      assertEquals(site.stored().length, 1);
      site.isDown = false;
      fire("visibilitychange", { target: { hidden: false } });
      await log.flush();
      assertEquals([site.messages(), site.stored()], [["kept"], []]);
    },
  );

  inPage("does not stop a hidden page from sending by itself after the outage", async (site) => {
    const log = site.open();
    site.isDown = true;
    log.info("stored");
    await log.flush();
    fire("visibilitychange", { target: { hidden: true } });
    site.isDown = false;
    await log.flush(); // as its timer does, which finds nothing to send
    await watchingTimers(async () => {
      log.info("later");
      for (let turns = 0; turns < 10; turns++) await nextTurn();
    }, { hurry: true });
    assertEquals(site.messages(), ["later"]);
  });

  inPage("is still read in version 1 of its form", async (site) => {
    const stored = JSON.parse(
      Deno.readTextFileSync(new URL("../stored/v1/page_storage.json", import.meta.url)),
    );
    Object.assign(site.storage, stored);
    await site.open().flush();
    const { log, records } = testLogger();
    const body = JSON.stringify(site.received);
    await receiveLogs(log)(new Request("http://localhost/logs", { method: "POST", body }));
    assertEquals(records.map(({ message }) => message), ["opened", "cannot pay"]);
    const { page, trail, fields } = records[1].fields.client;
    assertEquals([page.split("#")[1], trail[0].target, fields.password, site.stored()], [
      "/checkout",
      '<button id="pay">',
      "[REDACTED]",
      [],
    ]);
  });

  inPage("is read past rubbish, and a later version's is left alone", async (site) => {
    const record = { time: 1, level: "info", name: "", message: "kept", fields: {} };
    const later = { "@scope/kit.page.2 /logs 1": "?" };
    Object.assign(site.storage, later, {
      [`${KEY}1`]: "[{",
      [`${KEY}2`]: JSON.stringify([null, 7, {}, record]),
    });
    await site.open().flush();
    assertEquals([site.received, { ...site.storage }], [[record], later]);
  });

  inPage("is sent at once if the page's own listener logs it", (site) => {
    const log = site.open();
    addEventListener("pagehide", () => log.info("closed"), { once: true });
    fire("pagehide");
    assertEquals(site.messages(), ["closed"]);
  });

  inPage("is sent as far as it can be if the storage is full", async (site) => {
    Object.defineProperty(site.storage, "setItem", {
      value() {
        throw new DOMException("full", "QuotaExceededError");
      },
    });
    const log = site.open();
    site.isDown = true;
    log.info("last words");
    await log.flush();
    site.isDown = false;
    fire("pagehide");
    assertEquals(site.messages(), ["last words"]);
  });
});
