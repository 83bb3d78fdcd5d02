import { show } from "../../internal/options.ts";
import { quotedEnd, unquote } from "../cleaning/_escapes.ts";

/**
 * Reads one value from a list of `key:"value"` pairs, as in a Go struct tag. Values may hold spaces
 * and the escapes of {@linkcode quote}. Undefined if the key is not there; its letter case counts.
 *
 * @example
 * ```ts
 * import { tagValue } from "@scope/kit/txt";
 * import { assertEquals } from "@std/assert";
 *
 * assertEquals(tagValue('json:"name" Label:"Nombre"', "Label"), "Nombre");
 * ```
 *
 * @throws {SyntaxError} If something other than a pair stands before the key is found.
 */
export function tagValue(tags: string, key: string): string | undefined {
  const head = /[\s,]*([^\s,:"]*)(:?)/y;
  for (let at = 0;;) {
    head.lastIndex = at;
    const [, name, colon] = head.exec(tags)!;
    const start = head.lastIndex;
    if (name + colon === "" && start === tags.length) return undefined;
    at = name && colon ? quotedEnd(tags, start) : -1;
    if (at < 0) {
      const position = start - name.length - colon.length;
      throw new SyntaxError(
        `Cannot read tags: expected key:"value" at position ${position}, not ${
          show(tags.slice(position))
        }`,
      );
    }
    if (name === key) return unquote(tags.slice(start, at));
  }
}
