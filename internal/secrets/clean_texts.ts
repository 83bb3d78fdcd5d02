// A program logs the same messages, paths, statements and stacks again and again. Comparing a text
// with one that was found clean costs far less than searching it.
import { ownCopy } from "../text/own_copy.ts";
import type { Find } from "./mask.ts";

// Called directly, so that it is not looked up anew for each of the engine's kinds of string.
const { charCodeAt } = String.prototype;

const SLOTS = 1024;
const MAX_LENGTH = 2048;

/** Remembers some of the texts in which `find` found nothing. A text with a secret is never kept. */
export function rememberingClean(find: Find): Find {
  let clean: string[] | undefined;
  let misses = 0;
  return (text) => {
    const { length } = `${text}`;
    if (length < 2) return find(text);
    const slot = length * 97 + charCodeAt.call(text, length - 1) * 31 +
        charCodeAt.call(text, length - 2) * 211 + charCodeAt.call(text, length * 7 >> 4) * 7 &
      SLOTS - 1;
    if (clean !== undefined && clean[slot] === text) return undefined;
    const spans = find(text);
    if (spans) return spans;
    // Only now and then, because keeping a text costs more than searching it, and many never recur.
    if (++misses % 61 === 0 && length <= MAX_LENGTH) {
      (clean ??= Array(SLOTS).fill(""))[slot] = ownCopy(text);
    }
    return undefined;
  };
}
