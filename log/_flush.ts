// A flush that also waits for the records that an `async handle` is still working on.
import type { Reporter } from "../internal/record/reporter.ts";
import { steadyNow } from "../internal/time.ts";

/** How long a flush waits for those. A promise may never settle. */
const MAX_WAIT_MS = 5000;

/** The first looks use no timer, so that a test which has stopped the timers does not hang on a mock. */
const QUICK_LOOKS = 50;

/** A program may log on, so the waiting must end. A wrapper before each of two handlers needs two. */
const MAX_ROUNDS = 3;

/**
 * Flushes a logger's handler, and again whenever an `async handle` has finished since, because that
 * may have passed its record on. It flushes first, since a `handle` may be waiting for just that.
 */
export async function flushHandled({ unfinished }: Reporter, flush: () => unknown): Promise<void> {
  let open = [...unfinished];
  await flush();
  const deadline = steadyNow() + MAX_WAIT_MS;
  for (let round = 0; round < MAX_ROUNDS; round++, open = []) {
    open = [...open, ...unfinished];
    if (open.length === 0) return;
    // It polls, because on Workers a request must not await another request's promise.
    for (let i = 0; open.some((one) => unfinished.has(one)) && steadyNow() < deadline; i++) {
      await (i < QUICK_LOOKS ? undefined : new Promise((resolve) => setTimeout(resolve, 2)));
    }
    for (const one of open) unfinished.delete(one);
    await flush();
  }
}
