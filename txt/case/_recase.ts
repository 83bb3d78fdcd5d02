import { titleLetter } from "../../internal/text/graphemes.ts";
import { eachWord } from "./_words.ts";

/** Joins a text's words, each changed, into an identifier. Apostrophes are left out. */
export function recase(
  text: string,
  separator: string,
  first: (word: string) => string,
  others: (word: string) => string = first,
): string {
  const builder = new Builder();
  let started = false;
  eachWord(text, (start, end) => {
    const word = text.slice(start, end);
    builder.add(started ? separator + others(word) : first(word));
    started = true;
  });
  const result = builder.text();
  return text.includes("'") || text.includes("’") ? result.replace(/['’]/g, "") : result;
}

export function lower(word: string): string {
  return word.toLowerCase();
}

/** A word with a capital first, and the rest in lower case. */
export function title(word: string): string {
  const rest = word.toLowerCase(); // as a whole, because a final sigma has its own form
  const code = word.charCodeAt(0);
  if (code < 0x80) {
    return code < 0x61 ? word[0] + rest.slice(1) : String.fromCharCode(code - 32) + rest.slice(1);
  }
  const [first] = word;
  return titleLetter(first) + rest.slice(first.toLowerCase().length);
}

/**
 * Joins many small pieces. A string made with `+=` keeps every piece alive until it is read, and
 * moving millions of them costs the collector more than the work itself.
 */
export class Builder {
  #done = "";
  #pieces: string[] | undefined;

  add(piece: string): void {
    if (this.#pieces === undefined) {
      this.#done += piece; // the fastest way, while the text is short
      if (this.#done.length > 1024) this.#pieces = [];
    } else if (this.#pieces.push(piece) === 1024) {
      this.#done += this.#pieces.splice(0).join("");
    }
  }

  text(): string {
    return this.#pieces === undefined ? this.#done : this.#done + this.#pieces.join("");
  }
}
