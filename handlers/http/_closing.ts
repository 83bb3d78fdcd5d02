// The one record that ends each request.
import { chain } from "../../errors/chain/chain.ts";
import { fullMessage } from "../../errors/chain/full_message.ts";
import { asError } from "../../errors/internal.ts";
import { check } from "../../internal/options/rules.ts";
import { isError } from "../../internal/values/kinds.ts";
import { peek } from "../../internal/values/peek.ts";
import { simplify } from "../../internal/values/simplify.ts";
import { type Family, KitLogger, THRESHOLD } from "../../log/internal.ts";
import type { Fields, Threshold } from "../../log/types.ts";
import { CLIENT_LEFT } from "./_aborts.ts";
import type { Exchange } from "./_exchange.ts";
import type { HeldRecords } from "./_hold.ts";
import type { Ending } from "./_watch_body.ts";
import type { WrapFetchOptions } from "./options.ts";

export interface Outcome {
  method: string;
  /** Whole, or from its path on. */
  url: string;
  status: number;
  ending: Ending;
}

export function writeClosingRecord(
  { logger, annotated, requestId }: Exchange,
  { method, url, status, ending }: Outcome,
  duration: number,
  held: HeldRecords | undefined,
  { level: levelOf, slowAfter = Infinity }: WrapFetchOptions,
): void {
  const path = /^(?:[^/]+\/\/[^/?#]*)?([^?#]*)/.exec(url)![1]; // the query may hold secrets
  const durationMs = Math.round(duration * 100) / 100;
  const fields: Fields = { method, path, status, durationMs };
  if (annotated) fields.requestId = requestId;
  const failed = ending !== undefined && "error" in ending;
  const family = KitLogger.originOf(logger)?.family;
  // `error` has one shape whatever was thrown, because log stores refuse a field that changes type.
  if (failed) fields.error = withoutRepeat(asError(ending.error), family);
  else if (ending) fields.aborted = true;
  // A status below 400 with an error is a feed that broke after its headers were sent.
  const usual = status >= 400 && status < 500 && !(fields.aborted && status === CLIENT_LEFT)
    ? "warn"
    : status >= 500 || status === 0 || failed
    ? "error"
    : "info";
  const lost = held?.release(usual === "error" || duration >= slowAfter);
  if (lost) fields.heldDropped = lost;
  let level: Threshold = usual;
  try {
    const chosen = levelOf?.({ method, path, status, durationMs }) ?? usual;
    check("use the level of a request", "it", THRESHOLD, chosen);
    level = chosen;
  } catch (error) {
    family?.route.report(error);
  }
  if (level !== "silent") (annotated ?? logger)[level]("request", fields);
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
