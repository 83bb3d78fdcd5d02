// Starts a runtime's server, and gives the same few controls for each.
import { refuse, withMethods } from "../../internal/options/rules.ts";
import type { BuiltInEntries, ValueAt } from "../config/types.ts";

type Settings = ValueAt<BuiltInEntries, "server">;

export interface Listener {
  port: number;
  /** The timeouts in the config that this server has. */
  offers: string[];
  /** Stops accepting, and waits for the connections that are in use. */
  drain(): Promise<void>;
  /** Ends every connection now, if the server can. */
  cut(): void;
}

interface DenoServer {
  addr: { port: number };
  shutdown(): Promise<void>;
}
interface BunServer {
  port: number;
  stop(force?: boolean): Promise<void>;
  closeIdleConnections?(): void;
}
interface NodeServer {
  address(): { port: number };
  once(event: string, listener: (error: unknown) => void): unknown;
  off(event: string, listener: (error: unknown) => void): unknown;
  close(done: () => void): unknown;
  closeIdleConnections?(): void;
  closeAllConnections?(): void;
}

/** How long a connection that looks unused is kept at a stop: a request may be on its way down it. */
const LINGER = 250;

export async function listen(
  start: (options: never) => unknown,
  fetch: (request: Request, ...rest: unknown[]) => unknown,
  { host, port, headerTimeout, readTimeout, idleTimeout }: Settings,
): Promise<Listener> {
  // Which server it is shows only once it runs. Each passes over the options of the others.
  const server = await start({
    hostname: host,
    port,
    fetch,
    // Deno
    handler: fetch,
    onListen() {},
    // Bun counts in seconds, up to 255.
    ...idleTimeout !== undefined && { idleTimeout: Math.min(255, Math.ceil(idleTimeout / 1000)) },
    // Node
    serverOptions: {
      // It refuses a longer time for the headers than for the whole request.
      headersTimeout: headerTimeout && Math.min(headerTimeout, readTimeout || Infinity),
      requestTimeout: readTimeout ??
        (headerTimeout && Math.max(headerTimeout, 300_000) || undefined),
      keepAliveTimeout: idleTimeout,
      connectionsCheckingInterval: Math.min(1000, headerTimeout || 1000, readTimeout || 1000),
    },
  } as never);

  if (withMethods("shutdown")[1](server)) {
    const deno = server as DenoServer;
    // Once it is shutting down, it cannot be told to hurry: only the process's end does that.
    return { port: deno.addr.port, offers: [], drain: () => deno.shutdown(), cut() {} };
  }
  if (withMethods("stop")[1](server)) {
    const bun = server as BunServer;
    const drain = () => closingIdle(bun.stop(), () => bun.closeIdleConnections?.());
    return { port: bun.port, offers: ["idleTimeout"], drain, cut: () => void bun.stop(true) };
  }
  if (!withMethods("address", "close")[1](server)) {
    refuse("serve", ["server must be Deno.serve, Bun.serve, or serve from @hono/node-server"]);
  }
  return await listeningNode(server as NodeServer);
}

async function listeningNode(server: NodeServer): Promise<Listener> {
  if (!server.address()) {
    await new Promise((resolve, reject) => {
      server.once("error", reject);
      server.once("listening", () => resolve(server.off("error", reject)));
    });
  }
  const closeIdle = server.closeIdleConnections?.bind(server);
  return {
    port: server.address().port,
    offers: ["headerTimeout", "readTimeout", "idleTimeout"],
    drain() {
      server.closeIdleConnections = () => {}; // `close` would call it at once
      return closingIdle(new Promise((resolve) => server.close(() => resolve())), closeIdle);
    },
    cut: () => server.closeAllConnections?.(),
  };
}

async function closingIdle(closed: Promise<void>, closeIdle = () => {}): Promise<void> {
  const timer = setInterval(closeIdle, LINGER);
  try {
    await closed;
  } finally {
    clearInterval(timer);
  }
}
