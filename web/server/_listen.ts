// Starts a runtime's server, and gives the same few controls for each.
import { refuse, withMethods } from "../../internal/options.ts";
import type { BuiltInEntries, ValueAt } from "../config/types.ts";
import { bunListener, type BunServer, idleSeconds } from "./_bun.ts";
import { denoListener, type DenoServer } from "./_deno.ts";
import type { Answer, Listener } from "./_listener.ts";
import { nodeListener, type NodeServer, nodeTimeouts } from "./_node.ts";

/** @param turnAway Answers a request that a stopping server has accepted, but could not finish. */
export async function listen(
  start: (options: never) => unknown,
  answer: Answer,
  turnAway: Answer,
  settings: ValueAt<BuiltInEntries, "server">,
): Promise<Listener> {
  const { host, port, idleTimeout } = settings;
  let current = answer;
  const fetch: Answer = (request, serverInfo) => current(request, serverInfo);
  let hasCertificate = false;
  // Which server it is shows only once it runs. Each passes over the options of the others.
  const server = await start({
    hostname: host,
    port,
    fetch,
    // Deno. Its server does not say whether it has TLS, but it calls this as a method of the
    // options that it was really given.
    handler: fetch,
    onListen(this: { cert?: string } | undefined) {
      hasCertificate = !!this?.cert;
    },
    // Bun
    ...idleTimeout !== undefined && { idleTimeout: idleSeconds(idleTimeout) },
    // Node
    serverOptions: nodeTimeouts(settings),
  } as never);

  const has = (...methods: string[]) => withMethods(...methods).test(server);
  if (!has("shutdown") && !has("stop") && !has("address", "close")) {
    refuse("serve", ["server must be Deno.serve, Bun.serve, or serve from @hono/node-server"]);
  }
  const listener = has("shutdown")
    ? denoListener(server as DenoServer, hasCertificate, answer, turnAway)
    : has("stop")
    ? bunListener(server as BunServer, answer, idleTimeout)
    : await nodeListener(server as NodeServer, answer, settings);
  current = listener.answer ?? answer;
  return listener;
}
