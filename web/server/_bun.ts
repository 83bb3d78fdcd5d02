// Bun's server. It cuts any connection that is silent for its idle timeout, 10 s by default, even
// while a handler is at work or a feed is between two events.
import { type Answer, closingIdle, type Listener } from "./_listener.ts";

export interface BunServer {
  port: number;
  url?: URL;
  stop(force?: boolean): Promise<void>;
  closeIdleConnections?(): void;
  /** Gives `null` once the response has been sent, or the client has left. */
  requestIP(request: Request): unknown;
  /** Starts the idle time of a request's connection anew. */
  timeout(request: Request, seconds: number): void;
}

const DEFAULT_IDLE = 10_000;
/** How often the connections of unfinished requests are marked as in use. */
const RENEWAL = 250;

/**
 * Bun counts in seconds, up to 255, and looks at its connections every 4. With less than 5 it would
 * cut one at its very next look, however lately that was used.
 */
export function idleSeconds(ms: number): number {
  return ms && Math.min(255, Math.max(5, Math.ceil(ms / 1000)));
}

export function bunListener(server: BunServer, answer: Answer, idle = DEFAULT_IDLE): Listener {
  const seconds = idleSeconds(idle);
  let unfinished: Request[] = [];
  // Turning the timeout off for a request would be simpler, but it then stays off for that
  // connection, and one that its client forgets is never closed.
  const renewals = setInterval(() => {
    unfinished = unfinished.filter((request) => server.requestIP(request) !== null);
    for (const request of unfinished) server.timeout(request, seconds);
  }, RENEWAL);
  (renewals as unknown as { unref?(): void }).unref?.();

  return {
    port: server.port,
    isSecure: server.url?.protocol === "https:",
    offers: ["idleTimeout"],
    answer: (request, serverInfo) => (unfinished.push(request), answer(request, serverInfo)),
    drain: () =>
      closingIdle(server.stop(), () => server.closeIdleConnections?.())
        .finally(() => clearInterval(renewals)),
    cut: () => void server.stop(true),
  };
}
