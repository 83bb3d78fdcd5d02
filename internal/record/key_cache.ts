// Programs log the same few keys over and over, in the same order. So what is worked out about a
// key is kept, and the next key is guessed from the last one, which is faster than looking it up.
// Many keys, such as `method` or `region`, nearly always have the same text, so one is kept as well.
import { ownCopy } from "../text/own_copy.ts";

/** A key, and what its cache's owner has worked out about it. */
export interface Key<Facts> {
  readonly name: string;
  readonly facts: Facts;
  /** A text that the key has had, and that the owner need not work on again. */
  text: string;
  /** Counts down with each other text that it has. At 0, `text` is not used. */
  trust: number;
  /** Two keys that have followed this one. */
  next: Key<Facts> | undefined;
  other: Key<Facts> | undefined;
}

// The cache's bounds, for programs whose keys are data.
const MAX_KEYS = 4096;
const MAX_KEY_LENGTH = 128;
const MAX_TEXT_LENGTH = 128;

function keyOf<Facts>(name: string, facts: Facts): Key<Facts> {
  return { name, facts, text: "", trust: 0, next: undefined, other: undefined };
}

/** A key that has this many other texts in a row is not worth a comparison each time. */
const TRUST = 4;

/** Whether a text is the one that was kept for a key. */
export function isKept(key: Key<unknown>, text: string): boolean {
  if (key.trust === 0) return false;
  const isSame = key.text === text;
  key.trust = isSame ? TRUST : key.trust - 1;
  return isSame;
}

export class KeyCache<Facts> {
  /** What the first key of a record follows. */
  readonly start: Key<Facts> = keyOf("", undefined as Facts);
  readonly #keys = new Map<string, Key<Facts>>();
  readonly #learn: (name: string) => Facts;
  #refused = 0;
  #untilKept = 1;

  constructor(learn: (name: string) => Facts) {
    this.#learn = learn;
  }

  /**
   * Offers a text, which must hold no secret, as a key's `text`, and says whether it was taken. Few
   * are, because keeping a text costs more than writing it, and many never come again.
   */
  keeps(key: Key<Facts>, text: string): boolean {
    return --this.#untilKept === 0 && this.#keep(key, text);
  }

  #keep(key: Key<Facts>, text: string): boolean {
    this.#untilKept = 1021; // a prime, so that each key of a record has its turn
    if (text.length > MAX_TEXT_LENGTH) return false;
    key.text = ownCopy(text);
    key.trust = TRUST;
    return true;
  }

  /** The key of this name, which comes after `last`. */
  after(last: Key<Facts>, name: string): Key<Facts> {
    const { next } = last;
    return next !== undefined && next.name === name ? next : this.#find(last, name);
  }

  #find(last: Key<Facts>, name: string): Key<Facts> {
    if (last.other !== undefined && last.other.name === name) return last.other;
    let key = this.#keys.get(name);
    if (key === undefined) {
      key = keyOf(name, this.#learn(name));
      if (name.length > MAX_KEY_LENGTH) return key;
      if (this.#keys.size === MAX_KEYS) {
        // Keeping a key costs more than judging it, so a full cache is not refilled at once.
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
