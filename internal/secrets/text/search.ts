// The quick test: it spares a text all the rules that cannot match it. It is computed from what the
// rules say they need, and a seeded test holds it equal to running every rule.
//
// For each text that a rule needs, the rarest three characters are marked in a table. One pass looks
// up every three of a text, and a rule is asked only where its mark is met. The JSON writer makes
// that pass itself, while it copies the characters.
import { encodedByte, encodeIfAscii } from "../../text/long_text.ts";
import { type Find, forgetLastMatch, type Span } from "../mask.ts";
import {
  advance,
  asciiStep,
  emptyTable,
  enter,
  lastOf,
  lookUp,
  rarestIn,
  stepOf,
} from "./classes.ts";
import { plainSearch, type TextRule } from "./rule.ts";

// V8 has a dozen kinds of string. Once a call site has seen five, `text.charCodeAt` is looked up
// anew for each character, which is several times slower than calling the method directly.
const { charCodeAt } = String.prototype;

/** The place in a text that a rule needs where its rarest three characters end. */
interface Mark {
  readonly rule: TextRule;
  /** The classes of up to six characters that end there, and the bits that those take. */
  readonly classes: number;
  readonly bits: number;
  /** The text, unless it may be spelt in other ways, and the place in it. */
  readonly exact: string;
  readonly offset: number;
}

function markOf(rule: TextRule, need: string): Mark {
  const { classes, bits, offset } = rarestIn(need);
  return { rule, classes, bits, exact: rule.needsWords || bits === 0 ? "" : need, offset };
}

function isMet(mark: Mark, text: string, at: number, classes: number): boolean {
  return (classes & mark.bits) === mark.classes &&
    (mark.exact === "" || text.startsWith(mark.exact, at - mark.offset));
}

/** Searches texts with some rules. */
export class Search {
  /** 1 for each three classes that end in a mark. A text that has none of them is clean. */
  readonly table: Uint8Array = emptyTable();
  /** The marks, by their last class. */
  readonly #marks: Mark[][] = Array.from({ length: lastOf(-1) + 1 }, () => []);

  constructor(rules: readonly TextRule[]) {
    for (const rule of rules) {
      for (const need of rule.needs) {
        const mark = markOf(rule, need);
        enter(this.table, mark.classes, mark.bits);
        if (mark.bits > 0) this.#marks[lastOf(mark.classes)].push(mark);
        else for (const marks of this.#marks) marks.push(mark);
      }
    }
  }

  find(text: string): Span[] | undefined {
    const { table } = this;
    const count = `${text}`.length;
    if (encodeIfAscii(text, count) && !this.hasMark(text, 0, count, 0)) return undefined;
    let found: Found | undefined;
    for (let at = 0, classes = 0; at < count;) {
      let code, next;
      // A loop that calls nothing, so that the engine can keep all it needs in registers.
      for (;; classes = next) {
        code = charCodeAt.call(text, at++);
        next = advance(classes, asciiStep(code));
        if ((lookUp(table, next) | code >> 7) !== 0 || at === count) break;
      }
      classes = advance(classes, stepOf(code));
      if (lookUp(table, classes) !== 0) found = this.#ask(text, at - 1, classes, found);
    }
    if (found === undefined) return undefined;
    forgetLastMatch();
    return found.spans.length > 0 ? found.spans : undefined;
  }

  /**
   * Whether a mark ends in a part of an ASCII text that has just been encoded. If none does in the
   * whole text, there is no rule to ask.
   *
   * @param classes Those of the characters before that part.
   */
  hasMark(text: string, at: number, end: number, classes: number): boolean {
    const { table } = this;
    while (at < end) {
      do classes = advance(classes, asciiStep(encodedByte(at++))); while (
        lookUp(table, classes) === 0 && at < end
      );
      if (lookUp(table, classes) === 0) break;
      for (const mark of this.#marks[lastOf(classes)]) {
        if (isMet(mark, text, at - 1, classes)) return true;
      }
    }
    return false;
  }

  /** Asks the rules whose mark ends at an offset. */
  #ask(text: string, at: number, classes: number, found: Found | undefined): Found | undefined {
    for (const mark of this.#marks[lastOf(classes)]) {
      if (!isMet(mark, text, at, classes)) continue;
      found ??= { spans: [], rules: [], ends: [] };
      let i = found.rules.indexOf(mark.rule);
      if (i < 0) found.ends[i = found.rules.push(mark.rule) - 1] = 0;
      if (at >= found.ends[i]) found.ends[i] = mark.rule.find(text, found.spans, at, found.ends[i]);
    }
    return found;
  }
}

/** Searching this many characters without a table takes about as long as making one. */
const CHARS_WITHOUT_TABLE = 2000;

/** A search that makes its table only once that pays, which in a short run it never does. */
export function lazySearch(make: () => readonly TextRule[]): Find {
  let rules: readonly TextRule[] | undefined;
  let searched = 0;
  const plain = plainSearch(() => rules ??= make());
  const find: Find & { search?: Search } = (text) => {
    if (find.search !== undefined) return find.search.find(text);
    // A short text still has every rule's needs looked for.
    if ((searched += text.length + 10) <= CHARS_WITHOUT_TABLE) return plain(text);
    return (find.search = new Search(rules ?? make())).find(text);
  };
  return find;
}

/** The search that a function stands for, once it has one, and unless it does more than that. */
export function searchOf(find: Find): Search | undefined {
  return (find as { search?: Search }).search;
}

/** What was found in one text, the rules that were asked, and how far each has read. */
interface Found {
  readonly spans: Span[];
  readonly rules: TextRule[];
  readonly ends: number[];
}
