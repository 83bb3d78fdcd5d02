/** The requests that handlers are working on. A server forgets one as soon as its client has left. */
export class InFlight {
  count = 0;
  #onNone: (() => void) | undefined;
  #isDraining = false;

  /** Wraps an app's `fetch`, so that its requests are counted. */
  counting<Args extends unknown[]>(
    fetch: (...args: Args) => Response | Promise<Response>,
  ): (...args: Args) => Promise<Response> {
    return async (...args) => {
      this.count++;
      try {
        const response = await fetch(...args);
        if (this.#isDraining && response?.status !== 101) askToClose(response);
        return response;
      } finally {
        if (--this.count === 0) this.#onNone?.();
      }
    };
  }

  /** From now on, each response tells its client to send no more on that connection. */
  drain(): void {
    this.#isDraining = true;
  }

  /** Waits until there is none. */
  async none(): Promise<void> {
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
