import { chain } from "../errors/chain/chain.ts";
import { isKitError, type KitError } from "../errors/kit_error.ts";
import { NotFoundError } from "../errors/standard.ts";
import { setHidden } from "../internal/values/markers.ts";
import { peek } from "../internal/values/peek.ts";

/**
 * A 404 in place of the error that Kysely's `executeTakeFirstOrThrow()` throws, under any layers
 * that `wrap` has added. That error is known by its shape, so that an app needs no Kysely. It is
 * not kept as the cause, because it holds the query's parameters.
 */
export function fromNoRow(error: unknown): KitError | undefined {
  const layers = chain(error);
  const root = layers.pop();
  const isNoRow = peek(root, "message") === "no result" &&
    typeof peek(peek(root, "node"), "kind") === "string";
  if (!isNoRow || !layers.every(isKitError)) return undefined;
  const found = new NotFoundError("no such record", { stack: false });
  setHidden(found, "stack", String(peek(root, "stack")).replace(/^.*no result/, String(found)));
  return layers.reduceRight<KitError>((cause, layer) => layer.with({ cause }), found);
}
