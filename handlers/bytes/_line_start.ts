import { isObject } from "../../internal/options/rules.ts";
import { type ByteWriter, type Packed, packText } from "./_byte_writer.ts";

/** The text that depends on a line's time and level. */
type StampOf<Time, Level> = (time: Time, level: Level) => string;

/** Writes what follows the stamp, which may depend on the logger's name and the message too. */
type WriteLabel<Level, Text> = (
  writer: ByteWriter,
  name: Text,
  message: Text,
  level: Level,
) => void;

interface Label {
  name: unknown;
  message: unknown;
  level: unknown;
  bytes: Packed;
}

/**
 * Writes the start of a format's lines from bytes that it keeps. A burst of records has one time and
 * level, and a program has few names and messages.
 */
export class LineStart<Time, Level, Text extends string | undefined = string> {
  readonly #stampOf: StampOf<Time, Level>;
  readonly #writeLabel: WriteLabel<Level, Text>;
  readonly #labels: (Label | undefined)[] = Array(64).fill(undefined);
  #time: unknown = NaN;
  #level: unknown;
  #stamp!: Packed;
  #misses = 0;

  constructor(stampOf: StampOf<Time, Level>, writeLabel: WriteLabel<Level, Text>) {
    this.#stampOf = stampOf;
    this.#writeLabel = writeLabel;
  }

  write(writer: ByteWriter, time: Time, level: Level, name: Text, message: Text): void {
    if (time !== this.#time || level !== this.#level || isObject(time)) {
      this.#stamp = packText(this.#stampOf(time, level));
      this.#time = time;
      this.#level = level;
    }
    writer.packed(this.#stamp);
    // Their lengths tell most messages apart without a hash.
    const size = (message?.length ?? 0) + (name?.length ?? 0) * 7;
    const label = this.#labels[size & 63];
    if (
      label !== undefined && label.message === message && label.name === name &&
      label.level === level
    ) {
      return writer.packed(label.bytes);
    }
    const { length: start } = writer;
    this.#writeLabel(writer, name, message, level);
    // Only now and then, because a message with values in it never comes again.
    if (++this.#misses % 7 === 0 && size < 400) {
      this.#labels[size & 63] = { name, message, level, bytes: writer.pack(start) };
    }
  }
}
