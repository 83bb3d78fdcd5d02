// A booking app on Cloudflare: a Hono route holds a seat in a Durable Object and stores the booking
// in D1, a queue takes the payment, and a Workflow sends the ticket. The request's id finds the
// records of all four. `Env` lists the bindings that it needs.
import { defineError } from "@scope/kit/errors";
import {
  currentIds,
  eachMessage,
  type Ids,
  withIds,
  wrapClass,
  wrapWorker,
} from "@scope/kit/handlers";
import { log } from "@scope/kit/log";
import {
  DurableObject,
  WorkflowEntrypoint,
  type WorkflowEvent,
  type WorkflowStep,
} from "cloudflare:workers";
import { Hono } from "hono";

interface Order {
  seat: string;
  ids: Ids;
}

export interface Env {
  DB: D1Database;
  HALL: DurableObjectNamespace<Hall>;
  PAYMENTS: Queue<Order>;
  TICKETS: Workflow<Order>;
  PAYMENT_API_KEY: string;
}

const SeatTaken = defineError("SeatTaken", {
  message: "seat {seat} is taken",
  code: "SEAT_TAKEN",
  status: 409,
});

export const Hall = wrapClass(
  class extends DurableObject<Env> {
    async hold(seat: string): Promise<void> {
      if (await this.ctx.storage.get(seat)) throw new SeatTaken({ seat }); // a warning, and a 409
      await this.ctx.storage.put(seat, true);
      log.info("seat held", { seat });
    }
  },
);
export type Hall = InstanceType<typeof Hall>;

export const Tickets = wrapClass(
  class extends WorkflowEntrypoint<Env, Order> {
    override async run({ payload }: WorkflowEvent<Order>, step: WorkflowStep): Promise<void> {
      await step.do("send ticket", async () => {
        await this.env.DB.prepare("update bookings set sent = 1 where seat = ?")
          .bind(payload.seat).run();
        log.info("ticket sent", { seat: payload.seat });
      });
    }
  },
);

const app = new Hono<{ Bindings: Env }>().post("/seats/:seat", async (c) => {
  const seat = c.req.param("seat");
  await withIds(c.env.HALL.getByName("main")).hold(seat);
  await c.env.DB.prepare("insert into bookings (seat) values (?)").bind(seat).run();
  await c.env.PAYMENTS.send({ seat, ids: currentIds() });
  return c.json({ seat }, 201);
});

function queue(batch: MessageBatch<Order>, env: Env): Promise<void> {
  return eachMessage(batch, async ({ body: { seat } }) => {
    charge(seat, env); // if it throws, only this message is retried
    await env.TICKETS.create({ params: { seat, ids: currentIds() } });
  });
}

export default wrapWorker(Object.assign(app, { queue }));

/** Stands for a payment service. Real ones do quote the key in their errors, and the kit hides it. */
function charge(seat: string, env: Env): void {
  if (seat === "13") throw new Error(`the bank refused ${env.PAYMENT_API_KEY}`);
  log.info("paid", { seat });
}
