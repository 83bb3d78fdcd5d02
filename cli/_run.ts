import fs from "node:fs";
import process from "node:process";
import { isatty } from "node:tty";
import { sleep } from "../errors/internal.ts";
import { type Entry, plainText, readableEnv, wantsColor } from "../handlers/internal.ts";
import { show } from "../internal/options.ts";
import { forTerminal, isBrokenPipe, writeSome } from "../internal/streams.ts";
import { escapeUnsafe } from "../internal/text/unsafe.ts";
import { messageOf } from "../internal/values/peek.ts";
import { type Arguments, HELP, parseArguments } from "./_arguments.ts";
import { Sieve } from "./_filters.ts";
import { copyOfPipe, Input } from "./_input.ts";
import { merge, type Taker } from "./_merge.ts";
import { openMaps, type SourceMaps } from "./_source_maps.ts";
import { type TimeOf, timesIn } from "./_times.ts";
import { jsonView, prettyView } from "./_views.ts";
import { ErrorReport } from "./reports/_errors.ts";
import { findTrace } from "./reports/_trace.ts";
import { showTrace } from "./reports/_trace_view.ts";

/** How often a followed file is looked at. */
const POLL_MS = 100;
/** How much text may wait to be written. One line of a batch can make far more than its own length. */
const MAX_OUTPUT = 256 * 1024;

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

/**
 * Runs the reader, and gives its exit code: 2 for a wrong flag, and 1 for a file that it cannot read
 * or an id that it cannot find.
 */
export async function run(args: string[]): Promise<number> {
  let parsed;
  try {
    parsed = parseArguments(args);
    if (!parsed.help) return await new Command(parsed).run();
    write(1, HELP);
    return 0;
  } catch (error) {
    if (isBrokenPipe(error)) return 0; // the reader, such as `head`, has left
    say(messageOf(error));
    return parsed ? 1 : 2;
  }
}

class Command {
  readonly #args: Arguments;
  readonly #sieve: Sieve;
  readonly #timeOf: TimeOf;
  readonly #color = wantsColor(readableEnv(process as object), isatty(1));
  readonly #said = new Set<string>();
  #maps: SourceMaps | undefined;
  #code = 0;

  constructor(args: Arguments) {
    this.#args = args;
    this.#sieve = new Sieve(args.filters);
    this.#timeOf = timesIn(args.zone);
  }

  async run(): Promise<number> {
    const { maps, errors, trace } = this.#args;
    if (maps.length > 0) this.#maps = await openMaps(maps, (note) => this.#note(note));
    await (trace !== undefined ? this.#trace(trace) : errors ? this.#errors() : this.#list());
    this.#note(...this.#sieve.notes(errors ? "used" : "shown"), ...this.#sieve.doubts());
    return this.#code;
  }

  /** Says each thing once, though a file is read again or a map is asked again. */
  #note(...notes: string[]): void {
    for (const note of notes) {
      if (!this.#said.has(note)) say(note);
      this.#said.add(note);
    }
  }

  async #read(inputs: Input[], taker: Taker): Promise<void> {
    await merge(inputs, this.#timeOf, taker);
    for (const { problem } of inputs) {
      if (problem === undefined) continue;
      this.#note(problem);
      this.#code = 1;
    }
  }

  /** Whether an entry passes the filters. If so, its stacks are mapped. */
  #admits(entry: Entry): boolean {
    if (!this.#sieve.passes(entry)) return false;
    this.#maps?.apply(entry);
    return true;
  }

  async #list(): Promise<void> {
    const { paths, rename, follow, json } = this.#args;
    const view = json ? jsonView(this.#timeOf) : prettyView(this.#color);
    let output = "";
    const flush = () => {
      if (output !== "") write(1, output);
      output = "";
    };
    const take = (entry: Entry) => {
      if (!this.#admits(entry)) return;
      const text = view(entry);
      if (text !== undefined) output += text;
      else if (entry.piece || entry.text.trim()) {
        flush();
        write(2, plainText(entry)); // it is no JSON, but it may be a crash
      }
      if (output.length > MAX_OUTPUT) flush();
    };
    // Standard input is followed anyway, until its writer ends.
    const open = (follows: boolean) =>
      paths.filter((path) => follows === (follow && path !== "-"))
        .map((path) => new Input(path, { rename, follow: follows }));
    await this.#read(open(false), { take, flush });
    for (const inputs = open(true); inputs.some(({ isEnded }) => !isEnded); await sleep(POLL_MS)) {
      await this.#read(inputs, { take, flush });
      this.#note(...this.#sieve.notes("shown"));
    }
  }

  async #errors(): Promise<void> {
    const { paths, rename, json, newSince } = this.#args;
    const report = new ErrorReport(this.#timeOf, newSince);
    await this.#read(paths.map((path) => new Input(path, { rename })), {
      take: (entry, path) => this.#admits(entry) && report.take(entry, path),
    });
    const { text, notes } = report.finish(json);
    write(1, text);
    this.#note(...notes);
  }

  async #trace(id: string): Promise<void> {
    const { paths, rename, json } = this.#args;
    const copies = paths.map(copyOfPipe);
    const open = () => paths.map((path, i) => new Input(path, { rename, copy: copies[i] }));
    const trace = await findTrace(id, this.#timeOf, (take) => this.#read(open(), { take }));
    if (trace.records.length === 0) {
      this.#note(`no record has the request, trace or job id ${show(id)}`);
      this.#code = 1;
    }
    // The filters come after the search, so that a record that is not shown still links others.
    const records = trace.records.filter(({ entry }) => this.#admits(entry));
    const codeAt = (place: string) => this.#maps?.codeAt(place);
    const asJson = jsonView(this.#timeOf);
    const text = json
      ? records.map(({ entry }) => asJson(entry) ?? "").join("")
      : showTrace({ ...trace, records }, { color: this.#color, codeAt });
    write(1, text);
    this.#note(...trace.notes);
  }
}
