import type { Logger } from "@scope/kit";
import { fromResponse, isRetryable, KitError, wrap } from "@scope/kit/errors";
import { annotate, requestLogger, wrapFetch } from "@scope/kit/handlers";
import { OrderNotFound, PaymentFailed } from "./errors.ts";

const ORDERS = new Map([["1", { total: 59.9 }], ["2", { total: 12.5 }]]);
const MAX_ATTEMPTS = 3;

/** Serves `POST /orders/:id/pay`. */
export function orderService(
  logger: Logger,
  gateway: string,
): (request: Request) => Promise<Response> {
  async function charge(id: string, log: Logger): Promise<void> {
    for (let attempt = 1;; attempt++) {
      try {
        const response = await fetch(`${gateway}/charges/${id}`, { method: "POST" });
        if (!response.ok) throw await fromResponse(response);
        return await response.body?.cancel();
      } catch (cause) {
        if (attempt === MAX_ATTEMPTS || !isRetryable(cause)) {
          throw new PaymentFailed({ id, attempts: attempt }, { cause });
        }
        log.warn("charge failed, retrying", { attempt });
      }
    }
  }

  return wrapFetch(async (request) => {
    const id = /^\/orders\/([^/]+)\/pay$/.exec(new URL(request.url).pathname)?.[1];
    if (!id || request.method !== "POST") {
      throw new KitError("no such route", { category: "not_found" });
    }
    const customer = await request.json().catch((cause) => {
      throw wrap(cause, "the body is not JSON", { category: "validation" });
    });
    const log = requestLogger(request);
    log.info("paying", { customer });

    const order = ORDERS.get(id);
    if (!order) throw new OrderNotFound({ id });
    annotate(request, { total: order.total });
    await charge(id, log.named("payments"));
    return Response.json({ id, paid: order.total });
  }, { logger });
}
