import { findError } from "../../internal/record/errors.ts";
import { peek } from "../../internal/values/peek.ts";
import { chain } from "../chain/chain.ts";
import { fullMessage } from "../chain/full_message.ts";

/** How many requests that have logged an error, and have not ended, are remembered. */
const MAX_OPEN = 1000;

/**
 * Makes a test for a handler that counts failures: whether a record ends a request or a job with an
 * error that the same handler has had from it already. It must be given every record.
 */
export function repeatedFailures(): (record: unknown) => boolean {
  const open = new Map<unknown, Set<string>>();
  const nameOf = (layer: unknown) => `${peek(layer, "name")}: ${fullMessage(layer)}`;
  return (record) => {
    const fields = (peek(record, "fields") ?? {}) as Record<string, unknown>;
    const found = findError(fields);
    const among = found?.among ?? fields;
    const id = among.jobId ?? among.requestId ?? fields.jobId ?? fields.requestId;
    if (id === undefined) return false;
    if (
      /^(request|job)$/.test(`${peek(record, "message")}`) && typeof among.durationMs === "number"
    ) {
      const had = open.get(id);
      open.delete(id);
      return chain(found?.error).some((layer) => had?.has(nameOf(layer)));
    }
    if (found && /^(error|critical|fatal)$/.test(`${peek(record, "level")}`)) {
      open.set(id, (open.get(id) ?? new Set<string>()).add(nameOf(found.error)));
      if (open.size > MAX_OPEN) open.delete(open.keys().next().value);
    }
    return false;
  };
}
