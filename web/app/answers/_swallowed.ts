// Hono's `stream` and `streamSSE` catch what their callback throws, pass it to `console.error`, and
// at once close the stream as if all were well. They offer no hook for it. So while a request's
// stream is open, those two calls are listened to, and passed on unchanged.
import { StreamingApi } from "hono/utils/stream";
import type { Exchange } from "../../../handlers/internal.ts";

const exchanges = /* @__PURE__ */ new WeakMap<object, Exchange>();
let open = 0;
let stopListening: (() => void) | undefined;

/** Gives the request's closing record the error that ends a stream, if Hono swallows one. */
export function watchSwallowed(stream: ReadableStream, exchange: Exchange): void {
  exchanges.set(stream, exchange);
  if (exchange.onClose || exchange.closed) return;
  if (open++ === 0) stopListening = listen();
  exchange.onClose = () => void (--open === 0 && stopListening!());
}

function listen(): () => void {
  const { prototype } = StreamingApi;
  const [print, close] = [console.error, prototype.close];
  let printed: { error: unknown } | undefined;
  const onPrint = console.error = (...args) => {
    if (args.length === 1) {
      printed = { error: args[0] };
      queueMicrotask(() => printed = undefined);
    }
    print.apply(console, args);
  };
  const onClose = prototype.close = function (this: StreamingApi) {
    const exchange = printed && exchanges.get(this.responseReadable);
    if (exchange) exchange.failure ??= printed;
    printed = undefined;
    return close.call(this);
  };
  return () => {
    if (console.error === onPrint) console.error = print;
    if (prototype.close === onClose) prototype.close = close;
  };
}
