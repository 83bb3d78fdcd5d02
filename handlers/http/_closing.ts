// The one record that ends each request.
import { chain } from "../../errors/chain/chain.ts";
import { fullMessage } from "../../errors/chain/full_message.ts";
import { asError } from "../../errors/internal.ts";
import { isError } from "../../internal/values/kinds.ts";
import { peek } from "../../internal/values/peek.ts";
import { simplify } from "../../internal/values/simplify.ts";
import { type Family, KitLogger } from "../../log/internal.ts";
import type { Fields } from "../../log/types.ts";
import type { Exchange } from "./_exchange.ts";
import type { Release } from "./_hold.ts";
import type { Ending } from "./_watch_body.ts";

interface Outcome {
  status: number;
  duration: number;
  ending: Ending;
  release: Release | undefined;
}

export function writeClosingRecord(
  request: Request,
  { logger, annotated, requestId }: Exchange,
  { status, duration, ending, release }: Outcome,
): void {
  const fields: Fields = {
    method: request.method,
    path: /^(?:[^/]*\/\/[^/?#]*)?([^?#]*)/.exec(request.url)![1], // the query may hold secrets
    status,
    durationMs: Math.round(duration * 100) / 100,
  };
  if (annotated) fields.requestId = requestId;
  const failed = ending !== undefined && "error" in ending;
  const family = KitLogger.originOf(logger)?.family;
  // `error` has one shape whatever was thrown, because log stores refuse a field that changes type.
  if (failed) fields.error = withoutRepeat(asError(ending.error), family);
  else if (ending) fields.aborted = true;
  // A status below 400 with an error is a feed that broke after its headers were sent.
  const level = status >= 400 && status < 500
    ? "warn"
    : status >= 500 || status === 0 || failed
    ? "error"
    : "info";
  const lost = release?.(level === "error");
  if (lost) fields.heldDropped = lost;
  (annotated ?? logger)[level]("request", fields);
  // One error object may be thrown by many requests, and each has a right to it in full.
  if (failed) { for (const layer of chain(ending.error)) family?.logged.delete(layer as object); }
}

/** An error, with the part of it that has a record of its own only named, as `logged: true`. */
function withoutRepeat(error: Error, family: Family | undefined): unknown {
  const layers = chain(error);
  const at = layers.findIndex((layer) => family?.logged.has(layer as object));
  const outer = layers.slice(0, at);
  if (at < 0 || !outer.every(isError)) return error;
  const known = layers[at];
  return outer.reduceRight<unknown>(
    (cause, layer) => ({ ...simplify(layer, 0, family!.rules.redaction) as object, cause }),
    {
      name: peek(known, "name"),
      message: fullMessage(known),
      code: peek(known, "code"),
      logged: true,
    },
  );
}
