import { sleep } from "../../errors/internal.ts";
import { BOOLEAN, OBJECT, problemsOf, refuse } from "../../internal/options.ts";
import { binary } from "../../internal/text/encoding.ts";
import { bytesOf } from "../../internal/values/peek.ts";
import { concat } from "../bridges/_lines.ts";
import { ownKeys, RENAME_RULES } from "../formats/_own_keys.ts";
import { FORMAT_RULES } from "../formats/_shape.ts";
import { problemsOfTheme } from "../formats/_theme.ts";
import type { FormatOptions, RenameOptions, Theme } from "../formats/options.ts";
import { entryPrinter } from "./_entry_printer.ts";
import { logReader } from "./_log_reader.ts";

/** Options for {@linkcode prettyLines}. */
export interface PrettyLinesOptions extends FormatOptions {
  /** Whether to use colour. By default it does not. */
  color?: boolean;
  /** Colours in place of the default ones. It does not turn colour on. */
  theme?: Theme;
  /**
   * The `rename` that the lines were written with. Names in common use, such as `severity` and
   * `message`, are found without it.
   */
  rename?: RenameOptions["rename"];
}

/**
 * Makes a stream that turns log lines into the pretty format. It reads the kit's JSON, logfmt, ECS,
 * Google Cloud, pino and syslog formats, and the JSON or logfmt of pino, bunyan, winston, zap and
 * the like. It finds them inside what Docker, Kubernetes, pm2, syslog, journald, Cloudflare, Google
 * Cloud and AWS put around a line, and joins the lines that those have split. JSON may be indented,
 * or stand behind any prefix. Every other line passes through, with no terminal escape but colour.
 *
 * The input is text, or bytes in UTF-8 or UTF-16, with or without a byte-order mark, with any line
 * ends, and plain or in gzip. The output is UTF-8 with LF. Gzip is read by the runtime's
 * `DecompressionStream`, which may stop after the first of several files that were joined. If it stops
 * early, all that could be read is followed by a line in brackets that says so.
 *
 * @example
 * ```ts
 * import { prettyLines } from "@scope/kit/handlers";
 * import { assertEquals } from "@std/assert";
 *
 * const input = new Response('starting\n{"level":40,"time":0,"msg":"slow"}\n').body!;
 * const output = new Response(input.pipeThrough(prettyLines({ timeZone: "UTC" })));
 * assertEquals(await output.text(), "starting\n00:00:00.000 WARN     slow\n");
 * ```
 */
export function prettyLines(
  options: PrettyLinesOptions = {},
): TransformStream<Uint8Array | string, Uint8Array> {
  refuse("create pretty lines", [
    ...problemsOf(options, { ...FORMAT_RULES, ...RENAME_RULES, color: BOOLEAN, theme: OBJECT }),
    ...problemsOfTheme(options?.theme),
  ]);
  ownKeys("pretty lines", options);
  let output: TransformStreamDefaultController<Uint8Array>;
  let text = "";
  function send(): void {
    if (text !== "") output.enqueue(new TextEncoder().encode(text));
    text = "";
  }
  const print = entryPrinter(options);
  const reader = logReader(options, (entry) => text += print(entry));
  const input = unpacking((chunk) => (reader.write(chunk), send()));
  return new TransformStream({
    start: (controller) => void (output = controller),
    transform: input.write,
    async flush() {
      // Failing the stream would discard the lines that its reader has not yet taken.
      const problem = await input.end();
      reader.end();
      if (problem) text += `[Cannot read all of the log: ${problem}]\n`;
      send();
    },
  });
}

type Chunk = string | Uint8Array;

/** Passes chunks on, unpacked if they start as gzip does. `end` says why some could not be read. */
function unpacking(take: (chunk: Chunk) => void) {
  /** The first bytes, for as long as they may be the start of gzip. */
  let start: Uint8Array | undefined = new Uint8Array();
  let gzip: { writer: WritableStreamDefaultWriter; done: Promise<void> } | undefined;
  let problem: string | undefined;

  async function write(chunk: Chunk): Promise<void> {
    const bytes = bytesOf(chunk);
    if (start && bytes) {
      chunk = start = concat(start, bytes);
      const text = binary(start.subarray(0, GZIP.length));
      if (text !== GZIP && GZIP.startsWith(text)) return;
      [problem, start] = [otherPacking(start), undefined];
      if (text === GZIP) {
        const { readable, writable } = new DecompressionStream("gzip");
        const done = readable.pipeTo(new WritableStream({ write: take }))
          .catch(() => void (problem = "its gzip data is cut short, damaged or followed by more"));
        gzip = { writer: writable.getWriter(), done };
      }
    }
    if (gzip) await gzip.writer.write(chunk).catch(() => {}); // `done` has that failure too
    else if (!problem) take(chunk);
  }

  async function end(): Promise<string | undefined> {
    if (start) take(start);
    if (!gzip) return problem;
    await sleep(0); // a failure at the end discards what has not been read by then
    await Promise.allSettled([gzip.writer.close(), gzip.done]);
    return problem;
  }
  return { write, end };
}

// How a log's bytes are packed, by the way in which they start.

export const GZIP = "\x1f\x8b\x08";

/** How the files that cannot be unpacked here start, and the program that unpacks each. */
const OTHERS = {
  "(\xb5/\xfd": "zstdcat",
  "\xfd7zXZ\0": "xzcat",
  "BZh91AY&SY": "bzcat",
  "PK\x03\x04": "unzip -p",
};

/** Why a file that starts with these bytes cannot be read, if so. */
export function otherPacking(start: Uint8Array): string | undefined {
  const text = binary(start.subarray(0, 10)).replace(/^BZh\d/, "BZh9"); // any size of block
  const [, program] = Object.entries(OTHERS).find(([mark]) => text.startsWith(mark)) ?? [];
  return program && `it is not text or gzip: unpack it with ${program}`;
}
