const MAX_ENTRIES = 256;
const MAX_KEY_LENGTH = 1024;

/** Remembers a function's results, in bounded memory, because its keys may come from users. */
export function memoize<T>(compute: (key: string) => T): (key: string) => T {
  const results = new Map<string, T>();
  return (key) => {
    let result = results.get(key);
    if (result !== undefined) return result;
    result = compute(key);
    if (key.length > MAX_KEY_LENGTH) return result;
    if (results.size === MAX_ENTRIES) results.clear();
    results.set(key, result);
    return result;
  };
}
