import { CLIENT_LEFT, Served } from "../../handlers/internal.ts";
import { type Answer, isHttp2 } from "./_listener.ts";

/** How long a busy client takes to send its next request. */
const TURNAROUND = 50;

/** The requests that handlers are working on. A server forgets one as soon as its client has left. */
export class InFlight {
  readonly #requests = new Set<Request>();
  #onNone: (() => void) | undefined;
  #answeredAt = -Infinity;
  #draining: Promise<unknown> | undefined;

  get count(): number {
    return this.#requests.size;
  }

  /** Wraps an app's `fetch`, so that its requests are counted. */
  counting(fetch: (request: Request, serverInfo: unknown) => Response | Promise<Response>): Answer {
    return async (request, serverInfo) => {
      this.#requests.add(request);
      try {
        const response = await fetch(request, serverInfo);
        if (!this.#draining) this.#answeredAt = performance.now();
        else if (response?.status !== 101) {
          await this.#draining.then(() => askToClose(request, response));
        }
        return response;
      } finally {
        this.#requests.delete(request);
        if (this.count === 0) this.#onNone?.();
      }
    };
  }

  /**
   * Stops the server with `stop`, and waits until no request is left. From now on, each response tells
   * its client to send no more on that connection.
   *
   * A server that stops drops the connections that look idle, though a request may be on its way down
   * one. So it first lets those arrive, and meanwhile holds responses back, which would bring more.
   */
  async drain(stop: () => Promise<void>): Promise<void> {
    const wait = Math.max(0, this.#answeredAt + TURNAROUND - performance.now());
    this.#draining = new Promise((resolve) => setTimeout(resolve, wait));
    await this.#draining.then(stop);
    if (this.count > 0) await new Promise<void>((resolve) => this.#onNone = resolve);
  }

  /**
   * Writes the closing record of each request now, as a failure. Otherwise it would have none, or
   * the 200 of a handler that finishes when nobody can receive it.
   */
  recordAsCut(error: Error): void {
    for (const request of this.#requests) {
      const served = Served.of(request);
      served?.end({ error });
      served?.finish(CLIENT_LEFT);
    }
  }
}

function askToClose(request: Request, response: Response): void {
  try {
    // HTTP/2 forbids the header, and Node prints a warning about it.
    if (!isHttp2(request)) response.headers.set("connection", "close");
  } catch {
    // Its headers cannot be changed. The connection is closed once it is idle.
  }
}
