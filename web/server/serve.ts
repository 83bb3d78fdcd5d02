import { within } from "../../errors/internal.ts";
import { KitError } from "../../errors/kit_error.ts";
import { join } from "../../errors/many/join.ts";
import { TimeoutError } from "../../errors/standard.ts";
import { wrap } from "../../errors/wrap.ts";
import type { DenoRuntime, Process } from "../../handlers/hosts/options.ts";
import { hostOf, RUNTIME, StopSignals } from "../../handlers/internal.ts";
import { wrapFetch } from "../../handlers/requests/fetch/wrap_fetch.ts";
import { check, FUNCTION, problemsOf, refuse, withMethods } from "../../internal/options.ts";
import { ASYNC_DISPOSE } from "../../log/internal.ts";
import { log } from "../../log/log.ts";
import type { Closable } from "../../log/types.ts";
import { type AppMembers, configs } from "../app/create_app.ts";
import type { BuiltInEntries, ValueAt } from "../config/types.ts";
import { bunListener, type BunServer, idleSeconds } from "./_bun.ts";
import { denoListener, type DenoServer } from "./_deno.ts";
import { InFlight } from "./_in_flight.ts";
import type { Answer, Listener } from "./_listener.ts";
import { nodeListener, type NodeServer, nodeTimeouts } from "./_node.ts";

/** Options for {@linkcode serve}. */
export interface ServeOptions {
  /**
   * `Deno.serve`, `Bun.serve`, or `serve` from `@hono/node-server`. To give it more options, such as a
   * certificate, pass a function that adds them. On Deno, keep the `onListen` that it is given:
   * only that tells `serve` of a certificate.
   */
  server: (options: ServerSettings) => unknown;
  /** `process`, from `node:process`, to stop at SIGTERM and SIGINT. With `false`, you call `close`. */
  signals: Pick<Process, "prependListener" | "removeListener" | "exit"> | DenoRuntime | false;
}

/** What a runtime's server is started with. It has more members, each for one of the servers. */
export interface ServerSettings {
  /** The address to listen at. */
  hostname: string;
  /** The port to listen at. */
  port: number;
  /** What answers requests. */
  fetch: (request: Request) => Promise<Response>;
  /** The same, by Deno's name for it. */
  handler: (request: Request) => Promise<Response>;
}

/** A server that {@linkcode serve} has started. */
export interface Server extends Closable {
  /** Where it listens, such as `http://127.0.0.1:8080`, or `https://…` if it has a certificate. */
  readonly url: string;
  /**
   * Stops as a signal would, but does not end the process.
   *
   * @throws {Error} If requests had to be cut off, or a service could not be closed.
   */
  close(): Promise<void>;
}

const SHUTDOWN_TIMEOUT = 10_000;
/** The least time that the services and the log get, however long the requests took. */
const CLOSE_TIMEOUT = 5000;

/**
 * Serves an app at the `server.host` and `server.port` of its config, and logs the address. At SIGTERM or
 * SIGINT it stops accepting, gives the requests in flight `server.shutdownTimeout` to finish, closes the
 * app's services and flushes the log. Then the process ends. A second signal ends the wait. The exit
 * code is 1 if a request was cut off or a service could not be closed.
 *
 * - Node has `server.headerTimeout`, `server.readTimeout` and `server.idleTimeout`, except for HTTP/2.
 *   Bun has only the last, from 5 to 255 s, and Deno has none. If you set one that the server lacks, a
 *   warning says so. None of them cuts a request that a handler is working on.
 * - Deno's server would break uploads and HTTP/2 requests by stopping, so it keeps its port open until
 *   those have finished. A new request that it could not finish meanwhile gets 503.
 * - Deno's server cannot cut a connection, so there a feed that never ends stays open until the
 *   process does.
 *
 * @example
 * ```ts ignore
 * import { createApp, serve } from "@scope/kit/web";
 *
 * const app = createApp();
 * app.get("/", (c) => c.text("hello"));
 * await serve(app, { server: Deno.serve, signals: Deno });
 * ```
 *
 * @throws {Error} If it cannot listen, as when the port is taken.
 */
export async function serve(
  app: AppMembers & { fetch(request: Request, ...rest: never[]): Response | Promise<Response> },
  options: ServeOptions,
): Promise<Server> {
  check("serve", "the app", {
    expected: "one from createApp",
    test: (app) => configs.has(app as object),
  }, app);
  refuse("serve", [
    ...problemsOf(options, {
      server: FUNCTION,
      signals: {
        expected: "process, Deno, or false",
        test: (value) => value === false || RUNTIME.test(value),
      },
    }),
    ...options?.server === undefined ? ["server is missing"] : [],
    ...options?.signals === undefined ? ["signals is missing: pass process, Deno, or false"] : [],
  ]);
  const settings = configs.get(app)!.get("server");
  const { host, shutdownTimeout: timeout = SHUTDOWN_TIMEOUT } = settings;
  const address = (port: number) => `${host.includes(":") ? `[${host}]` : host}:${port}`;
  const inFlight = new InFlight();
  const fetch = inFlight.counting((request, serverInfo) => app.fetch(request, serverInfo as never));
  const turnAway = wrapFetch(() => {
    throw new KitError("the server is stopping", { status: 503, retryable: true, stack: false });
  }, { logger: app.log, level: () => "warn" });
  const listener = await listen(options.server, fetch, turnAway, settings).catch((error) => {
    throw wrap(error, `Cannot listen at ${address(settings.port)}`);
  });
  const url = `${listener.isSecure ? "https" : "http"}://${address(listener.port)}`;
  const ignored = (["headerTimeout", "readTimeout", "idleTimeout"] as const)
    .filter((name) => settings[name] && !listener.offers.includes(name));
  if (ignored.length > 0) app.log.warn("this server has no such timeouts", { ignored });

  const hurry = new AbortController();
  async function drain(): Promise<Error | undefined> {
    const drained = inFlight.drain(listener.drain);
    return await within({ timeout, signals: [hurry.signal] }, () => drained).then(
      () => undefined,
      () => {
        const { count } = inFlight;
        const why = "the request was cut off when the server stopped";
        inFlight.recordAsCut(new TimeoutError(why, { stack: false }));
        listener.cut();
        // With no handler at work, what is left is a stream that never ends, such as a feed of events.
        if (count === 0) return void app.log.warn("open connections were cut off");
        return new TimeoutError(`requests were cut off when the server stopped`, {
          context: { requests: count },
        });
      },
    );
  }

  /** Gives the time that is left. */
  async function stop(signal?: string): Promise<number> {
    const deadline = performance.now() + (timeout || SHUTDOWN_TIMEOUT);
    const left = () => Math.ceil(deadline - performance.now());
    app.log.info("stopping", { signal, requests: inFlight.count });
    const cutOff = await drain();
    const failure = join(
      cutOff,
      await within({ timeout: timeout && Math.max(left(), CLOSE_TIMEOUT) }, () => app.close())
        .catch((error) => wrap(error, "Cannot close the app")),
    );
    if (failure) app.log.error("stopped", failure);
    else app.log.info("stopped");
    await within({ timeout: CLOSE_TIMEOUT }, () => Promise.all([app.log.flush(), log.flush()]))
      .catch(() => {}); // a handler reports what it has not delivered
    stopListening?.();
    if (failure) throw failure;
    return Math.max(left(), 0);
  }

  let stopped: Promise<number> | undefined;
  const stopOnce = (signal?: string) => stopped ??= stop(signal);
  const stopListening = options.signals
    ? onSignals(options.signals as Process, stopOnce, () => hurry.abort())
    : undefined;
  const close = async () => void await stopOnce();
  app.log.info("listening", { url });
  return { url, close, [ASYNC_DISPOSE]: close } as never;
}

/** The servers of this process that a signal is stopping. The last one to stop ends the process. */
const stops = { count: 0, hasFailed: false };

/** A container's runtime and a parent such as npm may each pass on the same signal, some time apart. */
const ECHO_MS = 500;

/**
 * Calls `stop` at SIGTERM or SIGINT, and `hurry` at a second one. `stop` gives how much longer the
 * process may take to end by itself, and throws if the stop was not clean.
 *
 * @returns What stops listening.
 */
function onSignals(
  runtime: Process,
  stop: (signal: string) => Promise<number>,
  hurry: () => void,
): () => void {
  const host = hostOf(runtime);
  const signals = new StopSignals(
    host,
    async (signal) => {
      stops.count++;
      const left = await stop(signal).catch(() => (stops.hasFailed = true, 0));
      if (--stops.count > 0) return;
      if (stops.hasFailed) return host.exit(1);
      // It fires only if something else, such as an interval, keeps the process alive.
      const timer = setTimeout(() => host.exit(0), left) as unknown as { unref?(): void };
      if (timer.unref) timer.unref();
      else host.exit(0);
    },
    hurry,
    ECHO_MS,
  );
  signals.listen(true);
  return () => signals.listen(false);
}

// Starts a runtime's server, and gives the same few controls for each.

/** @param turnAway Answers a request that a stopping server has accepted, but could not finish. */
async function listen(
  start: (options: never) => unknown,
  answer: Answer,
  turnAway: Answer,
  settings: ValueAt<BuiltInEntries, "server">,
): Promise<Listener> {
  const { host, port, idleTimeout } = settings;
  let current = answer;
  const fetch: Answer = (request, serverInfo) => current(request, serverInfo);
  let hasCertificate = false;
  // Which server it is shows only once it runs. Each passes over the options of the others.
  const server = await start({
    hostname: host,
    port,
    fetch,
    // Deno. Its server does not say whether it has TLS, but it calls this as a method of the
    // options that it was really given.
    handler: fetch,
    onListen(this: { cert?: string } | undefined) {
      hasCertificate = !!this?.cert;
    },
    // Bun
    ...idleTimeout !== undefined && { idleTimeout: idleSeconds(idleTimeout) },
    // Node
    serverOptions: nodeTimeouts(settings),
  } as never);

  const has = (...methods: string[]) => withMethods(...methods).test(server);
  if (!has("shutdown") && !has("stop") && !has("address", "close")) {
    refuse("serve", ["server must be Deno.serve, Bun.serve, or serve from @hono/node-server"]);
  }
  const listener = has("shutdown")
    ? denoListener(server as DenoServer, hasCertificate, answer, turnAway)
    : has("stop")
    ? bunListener(server as BunServer, answer, idleTimeout)
    : await nodeListener(server as NodeServer, answer, settings);
  current = listener.answer ?? answer;
  return listener;
}
