const MAX_ENTRIES = 256;
const MAX_KEY_LENGTH = 1024;

/** Remembers a function's results, in bounded memory, because its keys may come from users. */
export function memoize<T>(compute: (key: string) => T): (key: string) => T {
  const results = new Map<string, T>();
  return (key) => {
    let result = results.get(key);
    if (result !== undefined) return result;
    if (key.length > MAX_KEY_LENGTH) return compute(key);
    // The result is computed from the copy too, because it may hold slices of its key.
    key = ownCopy(key);
    result = compute(key);
    if (results.size === MAX_ENTRIES) results.clear();
    results.set(key, result);
    return result;
  };
}

/**
 * A text that is safe to keep for long. A slice keeps the whole text that it was cut from alive, and
 * a copy does not. Used as keys, equal texts also become one and the same string, so that comparing
 * them again is instant.
 */
export function ownCopy(text: string): string {
  return Object.keys({ [` ${text}`.slice(1)]: 0, [text]: 0 })[0];
}

/**
 * A pattern that is made at its first use. An engine checks a literal while it loads the module, and
 * for a Unicode property such as `\p{L}`, that takes up to a millisecond.
 */
export function lazyPattern(source: () => string, flags: string): () => RegExp {
  let pattern: RegExp | undefined;
  return () => pattern ??= new RegExp(source(), flags);
}
