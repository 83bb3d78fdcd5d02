// Programs log the same few keys over and over, so each is encoded and judged only once.
import { mask } from "../../internal/secrets/mask.ts";
import type { Redaction } from "../../internal/secrets/redaction.ts";
import type { ByteWriter, Packed } from "./_byte_writer.ts";
import { isReserved } from "./_reserved.ts";

/** A key as `,"key":`, with what is known about it. */
export interface Key extends Packed {
  readonly name: string;
  readonly sensitive: boolean;
  /** The name with a secret in it hidden, if it has one. */
  readonly masked: string | undefined;
  /** Whether it is neither sensitive nor reserved, so that its name asks for nothing special. */
  readonly ordinary: boolean;
  /**
   * Two keys that have followed this one. Keys keep their order, and a guess is faster than a map.
   */
  next: Key | undefined;
  other: Key | undefined;
}

// The cache's bounds, for programs whose keys are data.
const MAX_KEYS = 4096;
const MAX_KEY_LENGTH = 128;

function makeKey(
  { words, length }: Packed,
  name: string,
  sensitive: boolean,
  masked?: string,
): Key {
  const ordinary = !sensitive && masked === undefined && !isReserved(name);
  return { words, length, name, sensitive, masked, ordinary, next: undefined, other: undefined };
}

export class KeyCache {
  /** What the first key of a record follows. */
  readonly start: Key = makeKey({ words: [0.5, 0.5], length: 0 }, "", false);
  readonly #keys = new Map<string, Key>();
  readonly #redaction: Redaction;
  #refused = 0;

  constructor(redaction: Redaction) {
    this.#redaction = redaction;
  }

  /**
   * The key of this name, when it is not one that `last` guesses. A new one is encoded in the
   * writer's free room.
   */
  find(last: Key, name: string, writer: ByteWriter): Key {
    let key = this.#keys.get(name);
    if (key === undefined) {
      const start = writer.length;
      writer.byte(0x2c);
      writer.string(name);
      writer.byte(0x3a);
      const { isSensitive, inKey } = this.#redaction;
      const masked = mask(name, inKey);
      key = makeKey(
        writer.pack(start),
        name,
        isSensitive(name),
        masked === name ? undefined : masked,
      );
      writer.length = start;
      if (name.length > MAX_KEY_LENGTH) return key;
      if (this.#keys.size === MAX_KEYS) {
        // Keeping a key costs more than encoding it, so a full cache is not refilled at once.
        if (++this.#refused % (16 * MAX_KEYS) > 0) return key;
        this.#keys.clear();
        this.start.next = this.start.other = undefined; // the only other way to the old keys
      }
      this.#keys.set(name, key);
    }
    last.other = last.next;
    return last.next = key;
  }
}
