/** How long a busy client takes to send its next request. */
const TURNAROUND = 50;

/** The requests that handlers are working on. A server forgets one as soon as its client has left. */
export class InFlight {
  count = 0;
  #onNone: (() => void) | undefined;
  #answeredAt = -Infinity;
  #draining: Promise<unknown> | undefined;

  /** Wraps an app's `fetch`, so that its requests are counted. */
  counting(
    fetch: (request: Request, ...rest: unknown[]) => Response | Promise<Response>,
  ): (request: Request, ...rest: unknown[]) => Promise<Response> {
    // Deno gives no request to a function that names no parameter.
    return async (request, ...rest) => {
      this.count++;
      try {
        const response = await fetch(request, ...rest);
        if (!this.#draining) this.#answeredAt = performance.now();
        else if (response?.status !== 101) await this.#draining.then(() => askToClose(response));
        return response;
      } finally {
        if (--this.count === 0) this.#onNone?.();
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
}

function askToClose(response: Response): void {
  try {
    response.headers.set("connection", "close");
  } catch {
    // Its headers cannot be changed. The connection is closed once it is idle.
  }
}
