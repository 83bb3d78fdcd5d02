import { isObject } from "../../internal/options.ts";
import { ownCopy } from "../../internal/text/memoize.ts";
import type { Packed } from "./_byte_writer.ts";
import type { JsonWriter } from "./_json_writer.ts";

const { charCodeAt } = String.prototype; // _scalars.ts says why

type WriteTime<Time> = (writer: JsonWriter, time: Time) => void;
/** True if the name or the message had a secret. Such a label is not kept. */
type WriteLabel<Level, Text> = (
  writer: JsonWriter,
  level: Level,
  name: Text,
  message: Text,
) => boolean | void;

interface Label {
  level: unknown;
  name: unknown;
  message: unknown;
  bytes: Packed;
}

const SLOTS = 512;
const MAX_KEPT_LENGTH = 48;

/** Their lengths and three characters tell most labels apart, for far less than a hash would cost. */
function slotOf(name: string, message: string): number {
  const count = `${message}`.length;
  const mixed = count === 0
    ? 0
    : charCodeAt.call(message, 0) * 31 + charCodeAt.call(message, count >> 2) * 131 +
      charCodeAt.call(message, count - 1) * 17;
  return mixed + count * 5 + name.length * 7 & SLOTS - 1;
}

/**
 * Writes the start of a format's lines: its time, and then its label, which is the level, the name
 * and the message. A burst of records has one time, and a program has few labels, so both are kept.
 */
export class LineStart<Time, Level, Text extends string | undefined = string> {
  readonly #writeTime: WriteTime<Time>;
  readonly #writeLabel: WriteLabel<Level, Text>;
  readonly #labels: (Label | undefined)[] = Array(SLOTS).fill(undefined);
  #time: unknown = NaN;
  #timeBytes: Packed | undefined;
  #misses = 0;

  constructor(writeTime: WriteTime<Time>, writeLabel: WriteLabel<Level, Text>) {
    this.#writeTime = writeTime;
    this.#writeLabel = writeLabel;
  }

  write(writer: JsonWriter, time: Time, level: Level, name: Text, message: Text): void {
    if (time === this.#time && this.#timeBytes !== undefined) writer.packed(this.#timeBytes);
    else this.#newTime(writer, time);
    // A long message has values in it, and never comes again.
    if (message !== undefined && message.length > MAX_KEPT_LENGTH) {
      return void this.#writeLabel(writer, level, name, message);
    }
    const slot = slotOf(name ?? "", message ?? "");
    const label = this.#labels[slot];
    if (
      label !== undefined && label.message === message && label.name === name &&
      label.level === level
    ) {
      return writer.packed(label.bytes);
    }
    const { length: start } = writer;
    if (this.#writeLabel(writer, level, name, message)) return;
    // Only now and then, because a short one may have values in it too.
    if (++this.#misses % 31 === 0 && writer.length - start < 400) {
      this.#labels[slot] = {
        level,
        name: name && ownCopy(name),
        message: message && ownCopy(message),
        bytes: writer.pack(start),
      };
    }
  }

  #newTime(writer: JsonWriter, time: Time): void {
    const { length: start } = writer;
    this.#writeTime(writer, time);
    // A quiet program never has a time twice, so it is kept only when it comes again.
    this.#timeBytes = time === this.#time && !isObject(time) ? writer.pack(start) : undefined;
    this.#time = time;
  }
}
