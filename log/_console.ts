import { asLogging, needNoReport } from "../internal/record/reporter.ts";
import { textLine } from "../internal/record/text.ts";
import { ignoreErrorEvents, isBrokenPipe } from "../internal/streams.ts";
import { peek } from "../internal/values/peek.ts";
import { isSevere } from "./_levels.ts";
import { writingAll } from "./_request_hooks.ts";
import type { Handler, Level } from "./types.ts";

/** The console's streams that have been written to. Node takes milliseconds to open one. */
const usedStreams = /* @__PURE__ */ new Set<string>();

/**
 * Writes a line with the console method that gives it its severity on Workers and in browsers.
 * Not `console.debug`, which browsers hide even though the logger's level has let the record
 * through.
 */
export function writeToConsole(line: string | object, level: Level): void {
  const method = level === "warn" ? level : isSevere(level) ? "error" : "log";
  try {
    // Node's console means to ignore its streams' failures, but misses those that come late.
    const name = method === "log" ? "_stdout" : "_stderr";
    ignoreErrorEvents(peek(console, name));
    usedStreams.add(name);
    asLogging(() => console[method](line));
  } catch (error) {
    if (isBrokenPipe(error)) needNoReport.add(error as object);
    throw error;
  }
}

/** Node's console keeps in memory what a slow pipe has not taken, and an exit would lose that. */
export async function flushConsole(): Promise<void> {
  for (const name of usedStreams) {
    const stream = peek(console, name) as { write(text: string, done: () => void): void };
    if (peek(stream, "writableLength")) await new Promise<void>((done) => stream.write("", done));
  }
}

/** The default handler: each record at once, as a line of text. */
export const CONSOLE: Handler = /* @__PURE__ */ writingAll({
  handle: (record) => writeToConsole(textLine(record), record.level),
  flush: flushConsole,
});
