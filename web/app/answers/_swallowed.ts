// Hono's `stream` and `streamSSE` catch what their callback throws, pass it to `console.error`, and
// at once close the stream as if all were well. They offer no hook for it. So while a request's
// stream is open, those two calls are listened to, and passed on.
import { StreamingApi } from "hono/utils/stream";
import type { Served } from "../../../handlers/internal.ts";
import { captured, patch } from "../../../internal/globals/patch.ts";
import { isLogging } from "../../../internal/record/reporter.ts";
import { forExit } from "../../../internal/secrets/exits.ts";
import { mask } from "../../../internal/secrets/mask.ts";
import { parseFrames, stackLines } from "../../../internal/stack.ts";
import { isError } from "../../../internal/values/brand.ts";
import { peek } from "../../../internal/values/peek.ts";

/** The key under which a context has the app that `createApp` made for it. */
export const APP: unique symbol = /* @__PURE__ */ Symbol("app");

/** Each response's stream, with its request and its app. */
const owners = /* @__PURE__ */ new WeakMap<object, { served: Served; app: unknown }>();
/** The requests that are streaming, and the streams whose callbacks run on after their clients left, by app. */
const open = /* @__PURE__ */ new Map<Served | StreamingApi, unknown>();
/** What removes the patches. There is one console, so they are shared for as long as any stream is open. */
let undo: (() => void)[] | undefined;

/** The last call to `console.error`, until the code that made it has run. */
let printed: { error: unknown; from: Error } | undefined;

/** Gives the request's closing record the error that ends a stream, if Hono swallows one. */
export function watchSwallowed(stream: ReadableStream, served: Served, app: unknown): void {
  if (served.isClosed) return;
  owners.set(stream, { served, app });
  open.set(served, app);
  undo ??= listen();
  served.onFinish = () => release(served);
}

/** Stops watching an app's streams, also a feed that is still open. */
export function stopWatching(app: object): void {
  for (const [watched, owner] of open) if (owner === app) release(watched);
}

function release(watched: Served | StreamingApi): void {
  if (!open.delete(watched) || open.size > 0) return;
  for (const restore of undo!) restore();
  undo = captured.onError = undefined;
}

function onPrint(args: unknown[]): void {
  if (args.length !== 1 || isLogging() || undo === undefined) return;
  printed = { error: args[0], from: new Error() };
  queueMicrotask(() => printed = undefined);
}

/** An error as it is, unless its stack has a secret. Then it is that stack, masked. */
function maskedForPrint(value: unknown): unknown {
  const stack = isError(value) && undo !== undefined ? peek(value, "stack") : undefined;
  const masked = typeof stack === "string" ? mask(stack, forExit().inText) : stack;
  return masked === stack ? value : masked;
}

function listen(): (() => void)[] {
  const [print, { abort, close }] = [console.error, StreamingApi.prototype];
  captured.onError = onPrint;
  return [
    patch(
      console,
      "error",
      (...args: unknown[]) => (onPrint(args), print.apply(console, args.map(maskedForPrint))),
    ),
    patch(StreamingApi.prototype, "abort", function (this: StreamingApi) {
      const owner = owners.get(this.responseReadable);
      if (undo && owner && !this.closed) open.set(this, owner.app);
      abort.call(this);
    }),
    patch(StreamingApi.prototype, "close", function (this: StreamingApi) {
      const served = owners.get(this.responseReadable)?.served;
      const ending = printed && areNeighbours(printed.from, new Error()) &&
        { error: printed.error };
      printed = undefined;
      suspects.get(this)?.();
      const closing = close.call(this);
      // Not at once: if this call is the callback's own, Hono's is still to come.
      if (open.has(this)) setTimeout(() => release(this));
      return served && ending ? suspect(this, served, ending, closing) : closing;
    }),
  ];
}

/** Whether two calls stand side by side in one file, as Hono's do. Another request's may come in between. */
function areNeighbours(print: Error, close: Error): boolean {
  const [printers, [, closer]] = [print, close].map(({ stack = "" }) =>
    parseFrames(stackLines(stack, "Error", ""))
  );
  return printers.some(({ file, line, column = 0 }) =>
    file === closer?.file &&
    (line === closer.line
      ? Math.abs(column - (closer.column ?? 0)) < 80
      : Math.abs(line - closer.line) < 6)
  );
}

/** What takes back the failure of each stream that seems to have one. */
const suspects = /* @__PURE__ */ new WeakMap<StreamingApi, () => void>();

/**
 * Records a stream's failure for now. The two calls may have been the callback's own, and no failure.
 * That shows if `close` is then awaited, or is called a second time, since Hono calls it once and does
 * not await it. In either case the failure is taken back.
 */
function suspect(
  stream: StreamingApi,
  served: Served,
  ending: { error: unknown },
  closing: Promise<void>,
): Promise<void> {
  let clear: () => void;
  if (served.isClosed) {
    // Its client has left. A callback that only stops for that reason has not failed.
    const timer = setTimeout(() => {
      if (peek(ending.error, "name") !== "AbortError") served.reportLate(ending.error);
    });
    clear = () => clearTimeout(timer);
  } else {
    if (!served.ending) served.end(ending);
    clear = () => void (served.ending === ending && served.end(undefined));
  }
  suspects.set(stream, clear);
  return new (class extends Promise<void> {
    override then<A, B>(...args: Parameters<typeof closing.then<A, B>>): Promise<A | B> {
      clear();
      return closing.then(...args);
    }
  })(() => {});
}
