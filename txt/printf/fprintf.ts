import { check, type Rule } from "../../internal/options.ts";
import {
  isStream,
  isSyncWriter,
  MAX_STALL_MS,
  stalled,
  writeChunk,
  writeSome,
} from "../../internal/streams.ts";
import { sprintf } from "./sprintf.ts";

const STREAM: Rule = { expected: "a WritableStream or an object with writeSync()", test: isStream };

/**
 * Writes the result of {@linkcode sprintf} as UTF-8, all of it, and returns the number of bytes.
 *
 * @example
 * ```ts
 * import { fprintf } from "@scope/kit/txt";
 * import { assertEquals } from "@std/assert";
 *
 * assertEquals(fprintf(Deno.stdout, "%5.1f°\n", 21.5), 8);
 * ```
 *
 * @throws {Error} If the sink throws, or takes no bytes for a second.
 */
export function fprintf(
  sink: { writeSync(bytes: Uint8Array): number },
  template: string,
  ...values: unknown[]
): number;
/**
 * With a stream, which must be unlocked, it resolves once the bytes are written. The stream is
 * released before this returns, so calls that do not wait for each other keep their order.
 */
export function fprintf(
  sink: WritableStream<Uint8Array>,
  template: string,
  ...values: unknown[]
): Promise<number>;
export function fprintf(
  sink: unknown,
  template: string,
  ...values: unknown[]
): number | Promise<number> {
  const bytes = new TextEncoder().encode(sprintf(template, ...values));
  if (!isSyncWriter(sink)) {
    check("print", "the sink", STREAM, sink);
    return writeChunk(sink as WritableStream<Uint8Array>, bytes);
  }
  for (let done = 0; done < bytes.length;) {
    const count = writeSome(sink, bytes.subarray(done), MAX_STALL_MS);
    if (count === 0) throw stalled();
    done += count;
  }
  return bytes.length;
}
