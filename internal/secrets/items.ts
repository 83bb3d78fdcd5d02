import type { IsSensitive } from "./keys.ts";

/**
 * Whether an array's item is the value of a sensitive name in the item before it. That is so in a
 * command's arguments, in Node's `rawHeaders`, and in a list of `[name, value]` pairs. Any other
 * array may just be a list of names.
 *
 * @param key The array's own key, or its index in another array.
 */
export function followsSecretName(
  array: unknown[],
  index: number,
  previous: unknown,
  key: string | number,
  isSensitive: IsSensitive,
): boolean {
  return typeof previous === "string" &&
    (previous[0] === "-" ||
      index % 2 === 1 && (typeof key === "number" ? array.length === 2 : key === "rawHeaders")) &&
    !previous.includes("=") && isSensitive(previous);
}
