// A Worker that tries what Workers may or may not allow, one thing for each route.
import { isRetryable } from "../../errors/mod.ts";
import { jsonHandler } from "../../handlers/mod.ts";
import { createLogger } from "../../log/mod.ts";

let written = "";
const write = (chunk) => void (written += new TextDecoder().decode(chunk));
let stream;
try {
  stream = new WritableStream({ write });
} catch {
  // An older workerd lets no stream be made at module scope, so there the first request makes it.
}
const sharedLogger = () =>
  createLogger({ handler: jsonHandler(stream ??= new WritableStream({ write })) });
let shared = stream && sharedLogger();
let borrowed;
const failures = [];

async function work(log, request) {
  const id = request.headers.get("x-request-id");
  log.info("start", { id });
  await new Promise((resolve) => setTimeout(resolve, id.slice(1) % 20));
  log.info("end", { id });
  await log.flush();
}

const routes = {
  own(request, _env, context) {
    const { readable, writable } = new TransformStream();
    const log = createLogger({ handler: jsonHandler(writable) });
    context.waitUntil(work(log, request).then(() => writable.close()));
    return new Response(readable);
  },
  shared: (request) => work(shared ??= sharedLogger(), request).then(() => new Response()),
  written: () => new Response(written),
  // A stream of the runtime's own, as a socket's is, belongs to the request that made it.
  async borrowed(request) {
    if (!borrowed) {
      const { readable, writable } = new IdentityTransformStream();
      readable.pipeTo(new WritableStream());
      borrowed = createLogger({
        handler: jsonHandler(writable),
        onError: (error) => failures.push(error.message),
      });
    }
    await work(borrowed, request);
    return Response.json(failures);
  },
  fetch: async (_request, env) => Response.json(await fetch(env.URL).catch(isRetryable)),
  node: () => Response.json(["process", "Buffer"].filter((name) => name in globalThis)),
};

export default {
  fetch: (request, ...rest) =>
    routes[new URL(request.url).pathname.split("/")[1]](request, ...rest),
};
