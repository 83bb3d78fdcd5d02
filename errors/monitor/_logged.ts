import type { FoundError } from "../../internal/record/find_error.ts";
import { peek } from "../../internal/values/peek.ts";
import { rootCause } from "../chain/root_cause.ts";

/**
 * Whether the closing record of a request or a job only mentions an error that has a record of its
 * own. A user's error may have a `logged` of its own, so the record and the mention must both
 * have their shapes.
 */
export function wasLoggedBefore(message: unknown, found: FoundError | undefined): boolean {
  if (message !== "request" && message !== "job") return false;
  if (typeof found?.among.durationMs !== "number") return false;
  const mention = rootCause(found.error);
  return peek(mention, "logged") === true &&
    Object.keys(mention as object).every((key) => /^(name|message|code|logged)$/.test(key));
}
