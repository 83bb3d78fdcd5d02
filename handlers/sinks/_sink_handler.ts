import {
  integer,
  problem,
  problemsOf,
  refuse,
  type Rule,
  withMethods,
} from "../../internal/options.ts";
import {
  isRunning,
  type Reporter,
  reporterOf,
  swapReporter,
} from "../../internal/record/reporter.ts";
import { isStream, isSyncWriter } from "../../internal/streams.ts";
import { writingAll } from "../../log/internal.ts";
import type { LogRecord } from "../../log/types.ts";
import { type Encode, giveBack, takeWriter } from "../bytes/_writers.ts";
import { ConsoleOutput, OUTPUT, type Output } from "./_output.ts";
import { StreamOutput } from "./_stream_output.ts";
import { SyncOutput } from "./_sync_output.ts";
import { WritableOutput } from "./_writable_output.ts";
import type { Sink, SinkHandler, SinkOptions } from "./sink.ts";

const SINK: Rule = {
  expected:
    "a WritableStream, a Node Writable, an object with writeSync(), or undefined for the console (options come second)",
  test: (sink) =>
    sink === undefined || isSyncWriter(sink) || isStream(sink) ||
    withMethods("write", "on").test(sink),
};

/** Checks a format's arguments, and opens the way to its sink. `rules` are for its own options. */
export function openOutput(
  format: string,
  sink: Sink | undefined,
  options: SinkOptions,
  rules?: Record<string, Rule>,
): Output {
  refuse(`create ${format} handler`, [
    ...SINK.test(sink) ? [] : [problem("sink", SINK, sink)],
    ...problemsOf(options, { maxBufferBytes: integer(1), ...rules }),
  ]);
  if (sink === undefined) return new ConsoleOutput();
  if (isSyncWriter(sink)) return (sink as { [OUTPUT]?: Output })[OUTPUT] ?? new SyncOutput(sink);
  const { maxBufferBytes = 32 * 1024 * 1024 } = options;
  return isStream(sink)
    ? new StreamOutput(sink, maxBufferBytes)
    : new WritableOutput(sink, maxBufferBytes);
}

/** The handler for a format. `encode` writes a record's line, without its newline. */
export function sinkHandler(output: Output, encode: Encode): SinkHandler {
  function write(record: LogRecord): void {
    const writer = takeWriter();
    try {
      encode(writer, record);
      writer.byte(0x0a);
      output.write(writer, record.level);
    } finally {
      giveBack(writer);
    }
  }

  function handle(record: LogRecord): void {
    const reporter = reporterOf(record);
    if (isRunning(reporter)) write(record);
    else writeLate(record, reporter);
  }

  /** Writes a record that a wrapper has held back until after its logging call. */
  function writeLate(record: LogRecord, reporter: Reporter): void {
    const running = swapReporter(reporter);
    try {
      write(record);
    } catch (error) {
      if (!reporter.rescue || !running) throw error;
      // Another record's call is running. If this were thrown, `failover` would rescue that one.
      reporter.report(error);
      reporter.rescue();
    } finally {
      swapReporter(running);
    }
  }

  output.writeNotice = (dropped) =>
    write({
      time: Date.now(),
      level: "warn",
      name: "",
      message: "log records were dropped",
      fields: { dropped },
    });
  return writingAll({
    handle,
    flush: () => output.flush(),
    close: () => output.close(),
    get dropped() {
      return output.dropped;
    },
  });
}
