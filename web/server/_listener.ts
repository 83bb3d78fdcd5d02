// What `serve` needs of a runtime's server.

/** Answers a request. `serverInfo` is what the server passes with it, which Hono has as `c.env`. */
export type Answer = (request: Request, serverInfo?: unknown) => Promise<Response>;

export interface Listener {
  port: number;
  /** Whether it has a certificate. */
  isSecure: boolean;
  /** The timeouts in the config that this server has. */
  offers: string[];
  /** Answers in place of the app, where the server needs more done for each request. */
  answer?: Answer;
  /** Stops accepting, and waits for the connections that are in use. */
  drain(): Promise<void>;
  /** Ends every connection now, if the server can. */
  cut(): void;
}

/** How long a connection that looks unused is kept at a stop: a request may be on its way down it. */
export const LINGER = 250;

/** Waits for a server to close. An unused connection would keep it open, so those are ended. */
export async function closingIdle(closed: Promise<void>, closeIdle: () => void): Promise<void> {
  const timer = setInterval(closeIdle, LINGER);
  try {
    await closed;
  } finally {
    clearInterval(timer);
  }
}

/** A `Request` does not tell its protocol, but HTTP/1.1 must send `Host`, which HTTP/2 replaces. */
export function isHttp2(request: Request): boolean {
  return !request.headers.has("host");
}
