// Programs log the same few keys over and over, in the same order. So what is worked out about a
// key is kept, and the next key is guessed from the last one, which is faster than looking it up.

/** A key, and what its cache's owner has worked out about it. */
export interface Key<Facts> {
  readonly name: string;
  readonly facts: Facts;
  /** Two keys that have followed this one. */
  next: Key<Facts> | undefined;
  other: Key<Facts> | undefined;
}

// The cache's bounds, for programs whose keys are data.
const MAX_KEYS = 4096;
const MAX_KEY_LENGTH = 128;

export class KeyCache<Facts> {
  /** What the first key of a record follows. */
  readonly start: Key<Facts>;
  readonly #keys = new Map<string, Key<Facts>>();
  readonly #learn: (name: string) => Facts;
  #refused = 0;

  constructor(learn: (name: string) => Facts) {
    this.#learn = learn;
    this.start = { name: "", facts: undefined as Facts, next: undefined, other: undefined };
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
      key = { name, facts: this.#learn(name), next: undefined, other: undefined };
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
