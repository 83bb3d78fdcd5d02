import { chain } from "../../../errors/chain/chain.ts";
import { retryAfterOf } from "../../../errors/internal.ts";
import { FUNCTION, problem, refuse } from "../../../internal/options.ts";
import { speaksForKit } from "../../../internal/values/brand.ts";
import { peek } from "../../../internal/values/peek.ts";
import { exchangeOf } from "../../requests/_exchange.ts";
import type { Job } from "../../requests/job.ts";
import { asJob } from "../_job.ts";

/** The part of a queue's message that {@linkcode eachMessage} needs. */
export interface QueueMessage {
  /** It becomes the job's id. */
  readonly id: string;
  /** If it has a member `ids`, from `currentIds`, the job goes on under those. */
  readonly body: unknown;
  /** Counted from 1. */
  readonly attempts: number;
  /** Marks it as done. */
  ack(): void;
  /** Has it delivered again. */
  retry(options?: { delaySeconds?: number }): void;
}

/** Queues delay a message for no longer. */
const MAX_DELAY_SECONDS = 43_200;

/**
 * Runs a job for each message of a queue's batch, one after another. Its records have the message's
 * id as `jobId`, and the ids in its body's `ids`. Its closing record has the `attempt`.
 *
 * A message whose work succeeds is acknowledged. One whose work throws is retried, no sooner than the
 * error's `retryAfter`, and the others go on. If the work has called `ack` or `retry`, that counts.
 *
 * @example
 * ```ts
 * import { eachMessage, wrapWorker } from "@scope/kit/handlers";
 *
 * export default wrapWorker({
 *   queue: (batch) => eachMessage(batch, (message, job) => job.log.info("charging", message.body)),
 * });
 * ```
 */
export async function eachMessage<Message extends QueueMessage>(
  batch: { readonly queue: string; readonly messages: readonly Message[] },
  work: (message: Message, job: Job) => unknown,
): Promise<void> {
  const BATCH = { expected: "a queue's batch", test: () => Array.isArray(peek(batch, "messages")) };
  refuse("handle messages", [
    ...BATCH.test() ? [] : [problem("batch", BATCH, batch)],
    ...FUNCTION.test(work) ? [] : [problem("work", FUNCTION, work)],
  ]);
  const { logger, hold, maxHeld, slowAfter } = exchangeOf(batch)?.options ?? {};
  const shared = { logger, hold, maxHeld, slowAfter };
  for (const message of batch.messages) {
    const options = { ...shared, id: message.id, ids: peek(message.body, "ids") };
    const fields = { queue: batch.queue, attempt: message.attempts };
    // As it was thrown. What the job throws may be a redacted copy.
    let layers: unknown[] = [];
    const attempt = async (job: Job) => {
      try {
        await work(message, job);
      } catch (error) {
        layers = chain(error);
        throw error;
      }
    };
    await asJob("message", attempt, options, { fields, event: message }).then(
      () => message.ack(),
      () => {
        const wait = retryAfterOf(layers, layers.filter(speaksForKit));
        if (wait) {
          message.retry({ delaySeconds: Math.min(Math.ceil(wait / 1000), MAX_DELAY_SECONDS) });
        } else message.retry();
      },
    );
  }
}
