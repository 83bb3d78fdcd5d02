import fs from "node:fs";
import process from "node:process";
import { isatty } from "node:tty";
import { sleep } from "../errors/internal.ts";
import { type Entry, linePrinter, readableEnv, wantsColor } from "../handlers/internal.ts";
import { forTerminal, isBrokenPipe, writeSome } from "../internal/streams.ts";
import { escapeUnsafe } from "../internal/text/unsafe.ts";
import { messageOf } from "../internal/values/peek.ts";
import { type Arguments, HELP, parseArguments } from "./_arguments.ts";
import type { Filter } from "./_filters.ts";
import { Input, Unreadable } from "./_input.ts";

/** How often a followed file is looked at. */
const POLL_MS = 100;

const encoder = new TextEncoder();

/** Writes at once, so that a slow reader slows the reading too. */
function write(fd: number, text: string): void {
  // On Windows, a terminal does not read bytes that bypass its stream as UTF-8.
  const terminal = isatty(fd) && process[fd === 1 ? "stdout" : "stderr"];
  if (terminal) return forTerminal(text).forEach((piece) => terminal.write(piece));
  const sink = { writeSync: (bytes: Uint8Array) => fs.writeSync(fd, bytes) };
  for (let bytes = encoder.encode(text); bytes.length > 0;) {
    bytes = bytes.subarray(writeSome(sink, bytes, Infinity));
  }
}

function say(message: string): void {
  write(2, `kit-logs: ${escapeUnsafe(message)}\n`);
}

/** Runs the reader, and gives its exit code: 2 for a wrong flag, and 1 for a file that it cannot read. */
export async function run(args: string[]): Promise<number> {
  let parsed;
  try {
    parsed = parseArguments(args);
    if (!parsed.help) return await show(parsed);
    write(1, HELP);
    return 0;
  } catch (error) {
    if (isBrokenPipe(error)) return 0; // the reader, such as `head`, has left
    say(messageOf(error));
    return parsed ? 1 : 2;
  }
}

async function show({ files, filters, rename, follow, json }: Arguments): Promise<number> {
  const sieve = new Sieve(filters);
  const options = {
    color: wantsColor(readableEnv(process as object), isatty(1)),
    rename,
    unchanged: json,
    shows: filters.length > 0 ? (entry: Entry) => sieve.passes(entry) : undefined,
    onTooLong: () => filters.length > 0 && sieve.count("too long to read"),
  };
  const open = (path: string) => new Input(path, linePrinter(options, (text) => write(1, text)));
  const paths = files.length > 0 ? files : ["-"];
  let code = 0;
  // Standard input is followed anyway, until its writer ends.
  for (const path of paths.filter((path) => !follow || path === "-")) {
    try {
      await open(path).finish();
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error;
      say(error.message);
      code = 1;
    }
  }
  const followed = follow ? paths.filter((path) => path !== "-").map(open) : [];
  while (followed.length > 0) {
    for (const input of followed) await input.follow();
    sieve.report();
    await sleep(POLL_MS);
  }
  sieve.report();
  return code;
}

/** Applies the filters, and counts the lines that are shown only because one could not judge them. */
class Sieve {
  readonly #filters: Filter[];
  readonly #counts = new Map<string, number>();
  #reasonsReported = 0;

  constructor(filters: Filter[]) {
    this.#filters = filters;
  }

  passes(entry: Entry): boolean {
    let reason: string | undefined;
    for (const filter of this.#filters) {
      const verdict = filter(entry);
      if (verdict === false) return false;
      if (verdict !== true) reason ??= verdict;
    }
    if (reason && entry.text.trim()) this.count(reason);
    return true;
  }

  count(reason: string): void {
    this.#counts.set(reason, (this.#counts.get(reason) ?? 0) + 1);
  }

  /** Says each reason once, so that following a file does not repeat it. */
  report(): void {
    for (const [reason, count] of [...this.#counts].slice(this.#reasonsReported)) {
      say(`${count} ${count === 1 ? "line was" : "lines were"} shown unfiltered: ${reason}`);
    }
    this.#reasonsReported = this.#counts.size;
  }
}
