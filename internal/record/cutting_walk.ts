import { mask } from "../secrets/mask.ts";
import { escapeCode, isUnsafe } from "../text/unsafe.ts";
import { TRUNCATED } from "../values/markers.ts";
import { writtenKey } from "./entry.ts";
import type { Paths } from "./rules.ts";
import { FULL, type Place, Walk } from "./walk.ts";

/** What a container keeps free for its marker and its closing bracket. */
const MARKER_ROOM = 32;

/**
 * The walk for a record that is too large. Its `size` is the exact length of the JSON line so far.
 * Each value gets at most three quarters of the room that is left, so that a huge one cannot push
 * out the small ones after it.
 */
export class CuttingWalk extends Walk {
  override quickLimit = 0;

  override entry(key: string | number, value: unknown, place: Place, paths: Paths): unknown {
    const { size: start, limit } = this;
    const isMember = typeof key === "string";
    let copy: unknown = FULL;
    // A key that is the marker itself, from a record that is logged again, must not appear twice.
    if (this.patience >= 0 && key !== TRUNCATED && !(isMember && key.length > limit)) {
      const name = isMember && (place.depth === 0 ? writtenKey(key) : key);
      const valueStart = this.size += name === false ? 1 : fitJsonString(name).bytes + 2; // `,` and `:`
      this.limit = start + (limit - MARKER_ROOM - start) * 0.75 | 0;
      copy = this.value(value, key, place, paths);
      if (copy === undefined && isMember) {
        this.size = start;
        this.patience--;
      } else if (typeof copy === "object" && copy !== null) {
        // The comma before its first member stands for its opening bracket.
        this.size += this.size === valueStart ? 2 : 1;
      } else {
        this.size = valueStart +
          (typeof copy === "string" ? fitJsonString(copy).bytes : `${copy ?? null}`.length);
      }
      if (this.size > this.limit) copy = FULL;
      this.limit = limit;
    }
    if (copy === FULL) this.size = start + (TRUNCATED.length + 3) * (isMember ? 2 : 1);
    return copy;
  }

  override text(text: string, place?: Place): string {
    const room = Math.max(0, this.limit - this.size);
    const masked = mask(text, this.finder(place), room);
    if (text.length <= room && fitJsonString(masked).bytes <= room) return masked;
    return masked.slice(0, fitJsonString(masked, room - TRUNCATED.length).end) + TRUNCATED;
  }

  override budget(): number {
    return Math.max(1, this.limit - this.size);
  }

  /** Copies the logger's name or the message, which must end before the offset `limit`. */
  headText(before: string, text: string, limit: number): string {
    const outer = this.limit;
    this.size += before.length;
    this.limit = limit;
    text = this.text(text);
    this.size += fitJsonString(text).bytes;
    this.limit = outer;
    return text;
  }
}

/** The longest start of a text whose JSON string, with its quotes, fits in some bytes. */
function fitJsonString(text: string, maxBytes = Infinity): { end: number; bytes: number } {
  let end = 0;
  let bytes = 2;
  while (end < text.length) {
    const point = text.codePointAt(end)!;
    const isEscaped = point === 0x22 || point === 0x5c || isUnsafe(point);
    const utf8 = point < 0x80 ? 1 : point < 0x800 ? 2 : point < 0x10000 ? 3 : 4;
    const size = isEscaped ? escapeCode(point).length : utf8;
    if (bytes + size > maxBytes) break;
    bytes += size;
    end += utf8 === 4 ? 2 : 1;
  }
  return { end, bytes };
}
