import { check, integer } from "../../internal/options.ts";
import { type Find, LOOKAHEAD } from "../../internal/secrets/mask.ts";
import { binary } from "../../internal/text/encoding.ts";
import { TRUNCATED } from "../../internal/values/markers.ts";
import { bytesOf } from "../../internal/values/peek.ts";
import { formatAs } from "../../txt/printf/format_as.ts";
import { Hex } from "../../txt/printf/verbs.ts";
import { logHelper } from "../log_helper.ts";
import { targetOf } from "./_target.ts";
import type { DebugOptions } from "./options.ts";

/** Options for {@linkcode dump}. */
export interface DumpOptions extends DebugOptions {
  /** How many bytes to show. The default is 4,096. */
  maxBytes?: number;
}

/**
 * Logs bytes, or a string's UTF-8, in hexadecimal and ASCII: one record for each 16 bytes, so that
 * it reads well in every format. Bytes that would be hidden as text show as `*`.
 *
 * @example
 * ```ts
 * import { dump } from "@scope/kit/log";
 *
 * dump("héllo");
 * // INFO: 00000000  68 c3 a9 6c 6c 6f                                |h..llo|
 * ```
 */
export const dump: (data: string | ArrayBuffer | ArrayBufferView, options?: DumpOptions) => void =
  /* @__PURE__ */ logHelper((data: unknown, options?: DumpOptions) => {
    const { logger, level, enabled, redaction } = targetOf("dump", options, {
      maxBytes: integer(1),
    });
    const all = typeof data === "string" ? new TextEncoder().encode(data) : bytesOf(data)!;
    check(
      "use dump",
      "the data",
      { expected: "text or bytes", test: () => all !== undefined },
      data,
    );
    if (!enabled) return;

    const size = Math.min(all.length, options?.maxBytes ?? 4096);
    const bytes = masked(all.subarray(0, size + LOOKAHEAD), redaction.inText);
    for (let at = 0; at === 0 || at < size; at += 16) {
      const row = bytes.subarray(at, Math.min(at + 16, size));
      const ascii = binary(row).replace(/[^ -~]/g, ".");
      const hex = formatAs(Hex.precision(2), ...row).padEnd(47);
      logger[level](`${formatAs(Hex.precision(8), at)}  ${hex}  |${ascii}|`);
    }
    if (size < all.length) logger[level](`${TRUNCATED} ${all.length - size} more bytes`);
  });

/** The logger's own masking would see neither the hexadecimal, nor a match that spans two rows. */
function masked(bytes: Uint8Array, find: Find): Uint8Array {
  const copy = new Uint8Array(bytes);
  for (const [start, end] of find(binary(bytes)) ?? []) copy.fill(0x2a, start, end);
  return copy;
}
