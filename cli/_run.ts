import fs from "node:fs";
import process from "node:process";
import { isatty } from "node:tty";
import { linePrinter, wantsColor } from "../handlers/internal.ts";
import { isBrokenPipe, pause, writeSome } from "../internal/files/sinks.ts";
import { escapeUnsafe } from "../internal/text/unsafe.ts";
import { messageOf, peek } from "../internal/values/peek.ts";
import { type Arguments, HELP, parseArguments } from "./_arguments.ts";
import { Input } from "./_input.ts";

/** How often a followed file is looked at. */
const POLL_MS = 100;

const encoder = new TextEncoder();

/** Writes at once, so that a slow reader slows the reading too. */
function write(fd: number, text: string): void {
  const sink = { writeSync: (bytes: Uint8Array) => fs.writeSync(fd, bytes) };
  for (let bytes = encoder.encode(text); bytes.length > 0;) {
    bytes = bytes.subarray(writeSome(sink, bytes, Infinity));
  }
}

/** Runs the reader, and gives its exit code: 2 for a wrong flag, and 1 for a file that it cannot read. */
export function run(args: string[]): number {
  let parsed;
  try {
    parsed = parseArguments(args);
    if (parsed.help) write(1, HELP);
    else show(parsed);
    return 0;
  } catch (error) {
    if (isBrokenPipe(error)) return 0; // the reader, such as `head`, has left
    write(2, `kit-logs: ${escapeUnsafe(messageOf(error))}\n`);
    return parsed ? 1 : 2;
  }
}

function show({ files, tests, follow, json }: Arguments): void {
  const color = wantsColor(peek(process, "env"), isatty(1));
  const newPrinter = () =>
    linePrinter({
      color,
      unchanged: json,
      shows: tests.length > 0 ? (record) => tests.every((test) => test(record)) : undefined,
    });
  const open = (path: string) => new Input(path, newPrinter, (text) => write(1, text));
  const paths = files.length > 0 ? files : ["-"];
  // Standard input is followed anyway, until its writer ends.
  for (const path of paths) if (!follow || path === "-") open(path).finish();
  const followed = follow ? paths.filter((path) => path !== "-").map(open) : [];
  while (followed.length > 0) {
    for (const input of followed) input.follow();
    pause(POLL_MS);
  }
}
