// The shapes of a Worker's events, so that the kit needs none of Cloudflare's own types.

/** The part of a Worker's `ExecutionContext` that does not depend on its bindings. */
export interface WorkerContext {
  /** Keeps the Worker alive until a promise has settled. */
  waitUntil(promise: Promise<unknown>): void;
  /** Sends the request on to the origin if the Worker throws. */
  passThroughOnException(): void;
  /** What the caller's binding has given. */
  readonly props: unknown;
}

/** A Worker's default export. For Cloudflare's full types, annotate a handler's parameters. */
export interface WorkerHandlers<Env> {
  /** Answers a request. */
  fetch?(request: Request, env: Env, ctx: WorkerContext): Response | Promise<Response>;
  /** Takes a batch of a queue's messages. */
  queue?(
    batch: {
      readonly queue: string;
      readonly messages: readonly {
        readonly id: string;
        readonly body: unknown;
        readonly attempts: number;
        ack(): void;
        retry(options?: { delaySeconds?: number }): void;
      }[];
      ackAll(): void;
      retryAll(options?: { delaySeconds?: number }): void;
    },
    env: Env,
    ctx: WorkerContext,
  ): void | Promise<void>;
  /** Runs at a cron trigger. */
  scheduled?(
    controller: { readonly cron: string; readonly scheduledTime: number },
    env: Env,
    ctx: WorkerContext,
  ): void | Promise<void>;
  /** Takes an email. */
  email?(
    message: { readonly from: string; readonly to: string; readonly rawSize: number },
    env: Env,
    ctx: WorkerContext,
  ): void | Promise<void>;
  /** Takes the traces of another Worker. */
  tail?(events: readonly object[], env: Env, ctx: WorkerContext): void | Promise<void>;
}

/** The first argument of a Worker's handler. {@linkcode requestLogger} and {@linkcode annotate} take it. */
export type WorkerEvent = Parameters<
  Required<WorkerHandlers<unknown>>[keyof WorkerHandlers<unknown>]
>[0];
