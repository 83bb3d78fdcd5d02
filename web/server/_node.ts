// Node's servers, as `@hono/node-server` starts them: HTTP/1.1 or HTTP/2, with TLS or without.
import { type Answer, closingIdle, type Listener } from "./_listener.ts";

interface Emitter {
  on(event: string, listener: (subject: never) => void): unknown;
  once(event: string, listener: (error: unknown) => void): unknown;
  off(event: string, listener: (error: unknown) => void): unknown;
}

export interface NodeServer extends Emitter {
  address(): { port: number };
  close(done: () => void): unknown;
  closeIdleConnections?(): void;
  closeAllConnections?(): void;
}

/** An HTTP/2 connection. */
interface Session extends Emitter {
  /** Lets its requests finish, and takes no more. */
  close(): void;
  destroy(): void;
}

/** What the adapter passes with a request. */
interface NodeServerInfo {
  incoming?: {
    readableEnded: boolean;
    removeAllListeners(event: string): unknown;
    resume(): unknown;
  };
  outgoing?: Emitter;
}

interface Timeouts {
  headerTimeout?: number;
  readTimeout?: number;
  idleTimeout?: number;
}

/** The config's timeouts, by Node's names. Those that are not set are left out. */
export function nodeTimeouts({ headerTimeout, readTimeout, idleTimeout }: Timeouts): object {
  const checks = Math.min(1000, headerTimeout || 1000, readTimeout || 1000);
  const all = {
    // It refuses a longer time for the headers than for the whole request.
    headersTimeout: headerTimeout && Math.min(headerTimeout, readTimeout || Infinity),
    requestTimeout: readTimeout ?? (headerTimeout && Math.max(headerTimeout, 300_000) || undefined),
    keepAliveTimeout: idleTimeout,
    connectionsCheckingInterval: checks,
  };
  return Object.fromEntries(Object.entries(all).filter(([, ms]) => ms !== undefined));
}

export async function nodeListener(
  server: NodeServer,
  answer: Answer,
  timeouts: Timeouts,
): Promise<Listener> {
  const isHttp2 = "updateSettings" in server;
  // A function that adds a certificate may have replaced the `serverOptions` that had these.
  if (!isHttp2) Object.assign(server, nodeTimeouts(timeouts));
  const sessions = new Set<Session>();
  server.on("session", (session: Session) => {
    sessions.add(session);
    session.once("close", () => sessions.delete(session));
  });
  if (!server.address()) {
    await new Promise((resolve, reject) => {
      server.once("error", reject);
      server.once("listening", () => resolve(server.off("error", reject)));
    });
  }
  const closeIdle = server.closeIdleConnections?.bind(server);
  return {
    port: server.address().port,
    isSecure: "setSecureContext" in server,
    offers: isHttp2 ? [] : ["headerTimeout", "readTimeout", "idleTimeout"],
    async answer(request, serverInfo) {
      const response = await answer(request, serverInfo);
      if (response.status >= 400) discardBody(serverInfo as NodeServerInfo);
      return response;
    },
    drain() {
      server.closeIdleConnections = () => {}; // `close` would call it at once
      return closingIdle(new Promise((resolve) => server.close(() => resolve())), () => {
        closeIdle?.();
        for (const session of sessions) session.close();
      });
    },
    cut() {
      server.closeAllConnections?.();
      for (const session of sessions) session.destroy();
    },
  };
}

/**
 * Lets the rest of a refused body flow away. A web stream that nobody reads holds it back, and the
 * adapter then ends the connection half a second later, under whichever request is using it by then.
 */
function discardBody({ incoming, outgoing }: NodeServerInfo = {}): void {
  if (!incoming || incoming.readableEnded) return;
  outgoing?.once("finish", () => {
    incoming.removeAllListeners("data");
    incoming.resume();
  });
}
