// Each kind of class, and each way in which one can be called or can fail.
import { KitError } from "@scope/kit/errors";
import {
  currentIds,
  httpHandler,
  runJob,
  withIds,
  wrapClass,
  wrapWorker,
} from "@scope/kit/handlers";
import { log } from "@scope/kit/log";
import {
  DurableObject,
  RpcTarget,
  waitUntil,
  WorkerEntrypoint,
  WorkflowEntrypoint,
} from "cloudflare:workers";
import { NonRetryableError } from "cloudflare:workflows";
import { Hono } from "hono";

const refusal = (env) => new Error(`refused ${env.PAYMENT_API_KEY}`);
const pause = (ms = 10) => new Promise((resolve) => setTimeout(resolve, ms));
const withText = (error) => `${error.name}: ${error.message}`;

class Receipt extends RpcTarget {
  #env;
  constructor(env) {
    super();
    this.#env = env;
    this.own = "own";
  }
  get copy() {
    return new Receipt(this.#env);
  }
  get broken() {
    return Promise.reject(refusal(this.#env));
  }
  total() {
    return 42;
  }
  print() {
    log.info("printing");
    throw refusal(this.#env);
  }
  [Symbol.dispose]() {
    log.info("disposed", { hasEnv: !!this.#env });
  }
}

const withMethods = (Base) =>
  class extends Base {
    #items = [];
    own = () => "own";

    get count() {
      return this.#items.length;
    }
    get broken() {
      throw refusal(this.env);
    }
    helper(qty) {
      return qty * 2;
    }
    add(sku, qty = 1) {
      log.info("adding", { sku });
      return [this.#items.push(sku), this.helper(qty) + 1];
    }
    receipt() {
      return new Receipt(this.env);
    }
    bundle() {
      const all = { receipts: [this.receipt()], cancel: () => this.fail(), shop: this.env.Shop };
      all.byId = new Map([[7, new Set([this.receipt()])]]);
      all.self = all;
      all.cancel.later = () => this.fail();
      return { all, again: all, made: new Date(0), [Symbol.dispose]: () => this.fail() };
    }
    stream() {
      return new Response("streamed").body;
    }
    fail() {
      throw refusal(this.env);
    }
    async flood(count, pauses) {
      for (let i = 0; i < count; i++) {
        log.info("row", { i, note: "x".repeat(100) });
        if (pauses && i % 100 === 0) await pause();
      }
      throw refusal(this.env);
    }
    block() {
      return this.ctx.blockConcurrencyWhile(() => Promise.reject(refusal(this.env)));
    }
    abort() {
      this.ctx.abort("reset");
    }
    ring() {
      return this.ctx.storage.setAlarm(Date.now() + 10);
    }
    alarm() {
      log.info("rang");
    }
    fetch(request) {
      if (request.headers.get("upgrade") !== "websocket") throw refusal(this.env);
      const { 0: client, 1: server } = new WebSocketPair();
      this.ctx.acceptWebSocket(server);
      return new Response(null, { status: 101, webSocket: client });
    }
    webSocketMessage(socket, message) {
      socket.send(message);
    }
  };

export const Cart = wrapClass(withMethods(DurableObject));
export const Shop = wrapClass(withMethods(WorkerEntrypoint));
export class Bare extends withMethods(DurableObject) {}

export const Desk = wrapClass(
  class extends DurableObject {
    shop = this.env.Shop;
    app = new Hono().get("/reset/:token", () => {
      throw new KitError("taken", { status: 409 });
    }).get("/listen", () => {
      const { 0: client, 1: server } = new WebSocketPair();
      server.accept();
      server.addEventListener("message", () => {
        throw refusal(this.env);
      });
      return new Response(null, { status: 101, webSocket: client });
    });
    fetch(request) {
      return this.app.fetch(request);
    }
  },
);

export const Broken = wrapClass(
  class extends DurableObject {
    constructor(ctx, env) {
      super(ctx, env);
      if (ctx.id.name === "now") throw refusal(env);
      ctx.blockConcurrencyWhile(() => pause().then(() => Promise.reject(refusal(env))));
    }
    add() {}
  },
);

export const Flow = wrapClass(
  class extends WorkflowEntrypoint {
    async run({ payload: { how } }, step) {
      const config = { retries: { limit: 2, delay: 10, backoff: "constant" } };
      if (how === "slow") config.timeout = "1 second";
      if (how === "hang") {
        const once = { retries: { limit: 0, delay: 10 }, timeout: 200 };
        return await step.do("charge", once, () => pause(1000)).catch(withText);
      }
      await step.do("charge", config, async ({ attempt }) => {
        log.info("charging");
        if (how === "slow" && attempt === 1) await pause(1200);
        if (how === "pause") await pause(500);
        if (how === "fail") throw new KitError("no charge", { cause: refusal(this.env) });
        if (how === "final") throw new NonRetryableError(refusal(this.env).message);
      });
      await step.sleep("rest", 50);
      return await step.do("mail", () => Promise.resolve("sent"));
    }
  },
);

const stubOf = (env, kind) => kind === "Shop" ? env.Shop : env[kind].getByName("one");

const app = new Hono().get("/hono", async (c) => {
  await pause();
  throw refusal(c.env);
});

const ROUTES = {
  async calls(env, _, kind) {
    const stub = withIds(stubOf(env, kind));
    return [
      await withIds(stub).add("tea"),
      await stub.receipt().total(),
      await new Response(await stub.stream()).text(),
      await stub.count,
      await stubOf(env, kind).add("plain", 3),
    ];
  },
  async failures(env, _, kind) {
    const stub = withIds(stubOf(env, kind));
    return [
      await stub.fail().catch(withText),
      await stub.broken.catch(withText),
      (await stub.fetch("http://cart/")).status,
    ];
  },
  async returned(env, _, kind) {
    const stub = withIds(stubOf(env, kind));
    const bundle = await stub.bundle();
    const { all, again, made } = bundle;
    const failures = [
      await all.receipts[0].print().catch(withText),
      await [...all.byId.get(7)][0].print().catch(withText),
      await all.self.cancel().catch(withText),
      await all.cancel.later().catch(withText),
      await stub.receipt().copy.print().catch(withText),
      await stub.receipt().broken.catch(withText),
    ];
    const own = await all.receipts[0].own.catch(withText);
    const doubled = await all.shop.helper(2);
    bundle[Symbol.dispose]();
    return [
      failures,
      /does not implement/.test(own),
      all === again,
      made.getTime(),
      doubled,
    ];
  },
  async reserved(env, _, kind) {
    const stub = stubOf(env, kind);
    const method = "withIds: wrap this class in wrapClass";
    const names = [
      "alarm",
      "fetch",
      "own",
      "env",
      "ctx",
      "constructor",
      "toString",
      "none",
      method,
    ];
    return await Promise.all(names.map((name) => stub[method]({}, name, []).catch(withText)));
  },
  async bare(env) {
    return [
      await withIds(stubOf(env, "Bare")).add("tea").catch(withText),
      await stubOf(env, "Bare").count,
    ];
  },
  broken: (env, _, name) => env.Broken.getByName(name).add().catch(withText),
  block: (env) => withIds(stubOf(env, "Cart")).block().catch(withText),
  async reset(env, _, how) {
    const stub = stubOf(env, "Cart");
    await stub.add("tea");
    await pause(200); // its records are now on their way
    return await stub[how]().catch(withText);
  },
  desk: async (env) => (await stubOf(env, "Desk").fetch("http://desk/reset/abc123zz")).status,
  async listen(env) {
    const headers = { upgrade: "websocket" };
    const { webSocket } = await stubOf(env, "Desk").fetch("http://desk/listen", { headers });
    webSocket.accept();
    webSocket.send("hello");
    await pause(100);
  },
  ring: (env) => stubOf(env, "Cart").ring(),
  async socket(env) {
    const headers = { upgrade: "websocket" };
    const { webSocket } = await withIds(stubOf(env, "Cart")).fetch("http://cart/", { headers });
    webSocket.accept();
    webSocket.send("hello");
    return await new Promise((resolve) =>
      webSocket.addEventListener("message", (e) => resolve(e.data))
    );
  },
  async flow(env, _, how) {
    const instance = await env.Flow.create({ params: { how, ids: currentIds() } });
    if (how === "pause") await pause(200), await instance.pause();
    for (;; await pause(50)) {
      const { status, output } = await instance.status();
      if (/complete|errored|paused/.test(status)) return [status, output];
    }
  },
  flood(env, _, level) {
    for (let i = 0; i < 1500; i++) log[level]("row", { i, note: "x".repeat(100) });
    throw new KitError("x".repeat(level === "info" ? 10 : 100_000), { cause: refusal(env) });
  },
  floods(env) {
    const flood = () => withIds(stubOf(env, "Cart")).flood(1500, true).catch(withText);
    return Promise.all([flood(), pause(30).then(flood), pause(60).then(flood)]);
  },
  imported(env) {
    waitUntil(runJob("late", () => pause(30).then(() => Promise.reject(refusal(env)))));
  },
  through(env, ctx, status) {
    ctx.passThroughOnException();
    throw new KitError(refusal(env).message, { status: Number(status) });
  },
};

export default wrapWorker({
  async fetch(request, env, ctx) {
    const [, route, argument] = new URL(request.url).pathname.split("/");
    if (route === "hono") return app.fetch(request, env, ctx);
    return Response.json(await ROUTES[route](env, ctx, argument) ?? null);
  },
}, ({ COLLECTOR: url }) => ({ also: url ? httpHandler({ url, encode: JSON.stringify }) : [] }));
