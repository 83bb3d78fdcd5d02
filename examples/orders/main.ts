// Starts the order service on a free loopback port, and calls it three times as a client would.
import { createLogger } from "@scope/kit";
import { fromResponse, is, isRetryable } from "@scope/kit/errors";
import { prettyHandler } from "@scope/kit/handlers";
import { print } from "@scope/kit/txt";
import { OrderNotFound, PaymentFailed } from "./errors.ts";
import { flakyGateway } from "./gateway.ts";
import { orderService } from "./service.ts";

function serve(handler: Deno.ServeHandler) {
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, handler);
  return {
    url: `http://127.0.0.1:${server.addr.port}`,
    [Symbol.asyncDispose]: () => server.shutdown(),
  };
}

const color = Deno.stdout.isTerminal() && !Deno.noColor;
await using log = createLogger({ name: "shop", handler: prettyHandler(Deno.stdout, { color }) });
await using gateway = serve(flakyGateway());
await using shop = serve(orderService(log, gateway.url));

async function pay(id: string): Promise<void> {
  const response = await fetch(`${shop.url}/orders/${id}/pay`, {
    method: "POST",
    body: JSON.stringify({ name: "ada", password: "hunter2" }),
  });
  print("← {} {}", response.status, await response.clone().text());
  if (!response.ok) throw await fromResponse(response, [OrderNotFound, PaymentFailed]);
  await response.body?.cancel();
}

const requests = [["1", "a good request"], ["7", "a missing order"], [
  "2",
  "a dependency that fails for good",
]];
for (const [id, story] of requests) {
  print("\n→ POST /orders/{}/pay: {}", id, story);
  try {
    await pay(id);
  } catch (error) {
    if (!is(error, OrderNotFound) && !is(error, PaymentFailed)) throw error;
    print("The client caught {} (retryable: {})", error, isRetryable(error));
  }
}
