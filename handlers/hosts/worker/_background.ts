// Work that a handler gives to `ctx.waitUntil`. The runtime stops the Worker as soon as that has
// settled, so its records need a flush of their own.
import { asError } from "../../../errors/internal.ts";
import { setHidden } from "../../../internal/values/markers.ts";
import { log } from "../../../log/log.ts";
import type { Logger } from "../../../log/types.ts";
import { hasMethod, UNWATCHED } from "../../requests/_server_info.ts";
import { withoutSecrets } from "../_without_secrets.ts";
import { beginWork } from "./_late_work.ts";

/**
 * Replaces the method on that one `ctx`. A stand-in for the whole object would be refused by the
 * runtime's own functions.
 *
 * @param logger Gives the logger for that work's failure.
 */
export function watchBackground(ctx: unknown, logger: () => Logger): void {
  if (!hasMethod(ctx, "waitUntil") || UNWATCHED in ctx || !Object.isExtensible(ctx)) return;
  const waitUntil = ctx.waitUntil.bind(ctx);
  setHidden(ctx, UNWATCHED, waitUntil);
  setHidden(ctx, "waitUntil", (work: unknown) => {
    const endWork = beginWork(ctx);
    waitUntil(
      Promise.resolve(work).catch((error) => {
        logger().error("background work failed", asError(error));
        throw withoutSecrets(error, logger()); // it fails a queue's batch, and the runtime prints it
      }).finally(() => (endWork(), Promise.all([logger().flush(), log.flush()]))),
    );
  });
}
