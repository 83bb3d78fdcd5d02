import { BOOLEAN, integer, problem, problemsOf, refuse } from "../../internal/options.ts";
import { LOOKAHEAD, mask } from "../../internal/secrets/mask.ts";
import { boundaryBefore } from "../../internal/text/graphemes.ts";
import { TRUNCATED } from "../../internal/values/markers.ts";
import { LEVEL, LOGGER, redactionOf } from "../../log/internal.ts";
import type { Level, Logger } from "../../log/types.ts";
import { logAsRead, readLevel } from "./_line_level.ts";
import { LineSplitter } from "./_lines.ts";

/** Options for {@linkcode logStream}. */
export interface LogStreamOptions {
  /** The records' level. The default is `"info"`. */
  level?: Level;
  /**
   * Reads each line's level from its start, as in `[WARN] slow` or `error: no disk`, and leaves that
   * word out of the message. A line that names none gets `level`.
   *
   * It knows `[warn]` and `warn:` in any letter case, and a bare `WARN` in capitals. The word may
   * be coloured, or follow a time. A line that says `FATAL` is logged at `fatal`, but never calls
   * `onFatal`.
   */
  detectLevel?: boolean;
  /** A line with more UTF-16 code units is cut and marked. The default is 65,536. */
  maxLineLength?: number;
}

/**
 * Makes a stream that logs each line written to it, such as a subprocess's output. It takes text,
 * UTF-8 or UTF-16, with any line ends. Blank lines are passed over, and closing it logs an
 * unfinished one.
 *
 * A byte-order mark is dropped, and a byte that is not valid shows as `�`.
 *
 * @example
 * ```ts
 * import { logStream, memoryHandler } from "@scope/kit/handlers";
 * import { createLogger } from "@scope/kit/log";
 * import { assertEquals } from "@std/assert";
 *
 * const handler = memoryHandler();
 * await new Response("one\r\ntwo").body!.pipeTo(logStream(createLogger({ handler })));
 * assertEquals(handler.records.map((record) => record.message), ["one", "two"]);
 * ```
 */
export function logStream(
  logger: Logger,
  options: LogStreamOptions = {},
): WritableStream<Uint8Array | string> {
  refuse("create log stream", [
    ...LOGGER.test(logger) ? [] : [problem("logger", LOGGER, logger)],
    ...problemsOf(options, { level: LEVEL, detectLevel: BOOLEAN, maxLineLength: integer(2) }),
  ]);
  const { level = "info", detectLevel, maxLineLength = 65_536 } = options;
  let cut = false;
  // The pieces are longer than what is kept, so that a secret is still found across the cut.
  const lines = new LineSplitter(maxLineLength + LOOKAHEAD, (text, ended) => {
    if (!cut && text.trim() !== "") {
      const { inText } = redactionOf(logger);
      const end = boundaryBefore(text, maxLineLength) || maxLineLength;
      const line = text.length > maxLineLength ? mask(text, inText, end) + TRUNCATED : text;
      const read = detectLevel && readLevel(line);
      if (read) logAsRead(logger, read.level, read.message);
      else logger[level](line);
    }
    cut = !ended;
  });
  return new WritableStream({
    write: (chunk) => lines.write(chunk),
    close: () => lines.end(),
    abort: () => lines.end(),
  });
}
