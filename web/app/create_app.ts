import type { Context } from "hono";
import { timeout } from "hono/timeout";
import { join } from "../../errors/many/join.ts";
import { TimeoutError } from "../../errors/standard.ts";
import { wrap } from "../../errors/wrap.ts";
import { SERVING_RULES, withSettings } from "../../handlers/internal.ts";
import { wrapFetch } from "../../handlers/requests/fetch/wrap_fetch.ts";
import type { WrapFetchOptions } from "../../handlers/requests/options.ts";
import { OBJECT, optionsUnder, problemsOf, refuse } from "../../internal/options.ts";
import { peek } from "../../internal/values/peek.ts";
import { isPlain } from "../../internal/values/resolve.ts";
import { ASYNC_DISPOSE, DISPOSE } from "../../log/internal.ts";
import { log } from "../../log/log.ts";
import type { Closable, Logger } from "../../log/types.ts";
import type { Catalog } from "../../txt/translation/create_catalog.ts";
import { FOR_REQUEST, type ForRequest, viewOf } from "../_service.ts";
import { CONFIG } from "../config/_built_in.ts";
import { WARNINGS } from "../config/_units.ts";
import { loadConfig } from "../config/load_config.ts";
import type { Config } from "../config/types.ts";
import { bodyLimit } from "../middleware/body_limit.ts";
import { CATALOG, detectLanguage } from "../middleware/detect_language.ts";
import { Hono, type MiddlewareHandler } from "./_hono.ts";
import { APP, stopWatching } from "./answers/_swallowed.ts";
import { answerProblems } from "./answers/answer_problems.ts";
import type { StatusHandlers } from "./answers/status_types.ts";
import type { AppEnv } from "./env.ts";
import { logRequests } from "./log_requests.ts";
import type { Router } from "./router.ts";

/** Options for {@linkcode createApp}. Those that it inherits are the options of `wrapFetch`. */
export interface AppOptions<Services extends object = object>
  extends Pick<WrapFetchOptions, "hold" | "maxHeld" | "include" | "idHeader" | "ipHeader"> {
  /**
   * The default is the default `log`, changed for this app in what the config's `log` section names.
   * Another logger takes only `log.redact` from there.
   */
  logger?: Logger;
  /**
   * Gives `app.debug`, `app.defaultLanguage`, `server.maxUploadSize` and `server.requestTimeout`.
   * They are read once, here.
   * A size or a time with no unit that is too small to be meant, such as 10 bytes, gets a warning.
   */
  config?: Config;
  /** As for `wrapFetch`: a request that takes this long gets its held records written too. */
  slowAfter?: number;
  /** As for `wrapFetch`: skips a request's record, or gives it another level. */
  level?: WrapFetchOptions["level"];
  /** The languages that the app speaks. */
  catalog?: Catalog;
  /** What handlers need, by name: a database, a mailer. They find it in `c.var.services`. */
  services?: Services;
  /** What replaces or extends the default, which is a problem response. */
  statusHandlers?: StatusHandlers;
}

/** What {@linkcode createApp} adds to Hono's app. */
export interface AppMembers<Services extends object = object> extends Closable {
  /** The services that the app was given. */
  readonly services: Services;
  /** The app's logger. */
  readonly log: Logger;
  /**
   * Disposes of the services that have `Symbol.asyncDispose` or `Symbol.dispose`, as a database
   * does, and then flushes the log. If `services` is a class, that includes what its getters give,
   * and last the instance itself. {@linkcode serve} calls it when the server has stopped.
   */
  close(): Promise<void>;
}

/**
 * Makes a Hono app in which each request has an id, a logger, a language and a body limit, and
 * ends in one log record. Whatever is thrown is answered as a problem response.
 *
 * If the compiler refuses a handler that returns nothing in a chain such as `app.get(…).put(…)`, make
 * it `async`.
 *
 * A handler that makes a response but does not return it gives a 500, and the log says why. So does a
 * middleware that does not answer, set a status or call `next()`.
 *
 * Hono's `stream` and `streamSSE` only print what their callback throws. So while such a stream is
 * open, the app listens to `console.error`, to log that error with its request and to hide its
 * secrets. `app.close()` ends the listening, even if the stream is still open. An error that comes
 * after the stream's client has left gets a record of its own.
 *
 * @example
 * ```ts
 * import { NotFoundError } from "@scope/kit/errors";
 * import { createApp } from "@scope/kit/web";
 * import { assertEquals } from "@std/assert";
 *
 * const app = createApp({ services: { prices: new Map([["tea", 3]]) } });
 * app.get("/prices/:name", (c) => {
 *   const price = c.var.services.prices.get(c.req.param("name"));
 *   if (price === undefined) throw new NotFoundError("no such product", { stack: false });
 *   return c.json({ price });
 * });
 * assertEquals(await (await app.request("/prices/tea")).json(), { price: 3 });
 * assertEquals((await app.request("/prices/gold")).status, 404);
 * await app.close();
 * ```
 *
 * @throws {TypeError} If options are wrong. The message lists every problem.
 */
export function createApp<Services extends object = object, Bindings extends object = object>(
  options: AppOptions<Services> = {},
): Router<AppEnv<Services, Bindings>> & AppMembers<Services> {
  const { debug: _, ...rules } = SERVING_RULES;
  refuse(
    "create app",
    problemsOf(options, {
      ...rules,
      config: CONFIG,
      catalog: CATALOG,
      services: OBJECT,
      statusHandlers: OBJECT,
    }),
  );
  const { config = loadConfig(), catalog, services = {}, statusHandlers } = options;
  const logger = loggerFor(config, options.logger);
  const hidden = config as { [WARNINGS]?(): string[] };
  for (const warning of hidden[WARNINGS]?.() ?? []) logger.warn(warning);
  const { debug, defaultLanguage } = config.get("app");
  const { maxUploadSize, requestTimeout } = config.get("server");
  const logging = { ...optionsUnder(rules, options), logger, debug };

  const app = new Hono<AppEnv<Services, Bindings>>();
  // The middleware below would do this too, and does when the app is mounted in another. But it
  // must catch an exception on each request to learn that the runtime has no `waitUntil`.
  app.fetch = wrapFetch(app.fetch as (request: Request) => Promise<Response>, logging);
  const logged = logRequests(logging) as MiddlewareHandler;
  const servicesFor = servicesForRequest(services);
  const untranslated = (key: string) => key;
  app.use((c, next) => {
    c.set("services", servicesFor(c) as Services);
    c.set(APP as never, app as never);
    c.set("language", defaultLanguage ?? "en-US");
    c.set("translate", untranslated);
    return logged(c, next);
  });
  if (catalog) app.use(detectLanguage(catalog, { defaultLanguage }));
  answerProblems(app, { debug, statusHandlers });
  if (requestTimeout > 0) {
    const message = `the request took more than ${requestTimeout} ms`;
    app.use(timeout(requestTimeout, () => new TimeoutError(message, { stack: false }) as never));
  }
  app.use(bodyLimit(maxUploadSize));

  configs.set(app, config);
  let closed: Promise<void> | undefined;
  const close = () =>
    closed ??= disposeOf(services).then(async (failure) => {
      stopWatching(app);
      await logger.flush();
      if (failure) throw failure;
    });
  return Object.assign(app, {
    services: services as Services,
    log: logger,
    close,
    [ASYNC_DISPOSE]: close,
  }) as never;
}

function loggerFor(config: Config, logger: Logger = log): Logger {
  if (logger === log) return config.has("log") ? withSettings(log, config.get("log")) : log;
  const redact = config.get("log.redact");
  return redact ? withSettings(logger, { redact }) : logger;
}

/** Makes what gives a request its services: the app's, with twins of those that log. */
function servicesForRequest(services: object): (c: Context) => object {
  const isClass = !isPlain(services);
  const logging = Object.entries(services).filter(([, service]) => peek(service, FOR_REQUEST));
  if (logging.length === 0 && !(isClass && gettersOf(services).length > 0)) return () => services;
  return (c) => {
    const logger = () => c.get("log");
    const twinOf = (service: unknown) =>
      (peek(service, FOR_REQUEST) as ForRequest | undefined)?.(logger) ?? service;
    if (isClass) return viewOf(services, twinOf);
    const own: Record<string, unknown> = { ...services };
    for (const [name, service] of logging) own[name] = twinOf(service);
    return own;
  };
}

/** A class may keep its database in a private field, and give it out through a getter. */
function gettersOf(services: object): string[] {
  const prototype = Object.getPrototypeOf(services);
  if (prototype === null || Object.getPrototypeOf(prototype) === null) return [];
  const members = Object.entries(Object.getOwnPropertyDescriptors(prototype));
  return [...gettersOf(prototype), ...members.filter(([, { get }]) => get).map(([name]) => name)];
}

/**
 * Disposes of each service that can be, the last first, as `using` would, and then of the object
 * that holds them. One that fails does not stop the others.
 *
 * @returns What went wrong, if anything.
 */
async function disposeOf(services: object): Promise<Error | undefined> {
  const failures = [];
  const seen = new Set<unknown>();
  const members = [...gettersOf(services), ...Object.keys(services)].reverse()
    .map((name) => [name, peek(services, name)] as const);
  for (const [name, service] of [...members, ["services", services] as const]) {
    const dispose = peek(service, ASYNC_DISPOSE) ?? peek(service, DISPOSE);
    if (typeof dispose !== "function" || seen.has(service)) continue;
    seen.add(service);
    try {
      await dispose.call(service);
    } catch (error) {
      failures.push(wrap(error, `Cannot close the service "${name}"`));
    }
  }
  return join(...failures);
}

/** The config of each app that `createApp` has made. */
export const configs: WeakMap<object, Config> = /* @__PURE__ */ new WeakMap();
