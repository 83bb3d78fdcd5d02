// The rule for values that a text gives under a sensitive name. It reads one name at a time, and
// asks each of the forms in which a value can follow.
import { lazyPattern, memoize } from "../../text/memoize.ts";
import type { Guard } from "../keys/guards.ts";
import { type Judge, ROOTS } from "../keys/names.ts";
import { TRANSLATIONS } from "../keys/words.ts";
import { assignedValue } from "./assignments.ts";
import { type Form, isGuarded, isStandIn } from "./form.ts";
import { pairedValue } from "./pairs.ts";
import type { TextRule } from "./rule.ts";

/** The characters that a name can end at in any of those. `%` starts an encoded `=` or `:`. */
const AFTER_NAME = " \t\r\n\"'`\\=:：%<>,";

/** The names that have a space in them: `Access Key`, `mot de passe`. */
const PHRASE = /* @__PURE__ */ (() => {
  const phrases = ["[\\w.%[\\]-]+ key", ...TRANSLATIONS.filter((name) => name.includes(" "))];
  return new RegExp(`(?:${phrases.join("|")})$`, "i");
})();

/** @param keys The user's own keys, which `judge` knows too. */
export function namedValues(judge: Judge, keys: readonly string[]): TextRule {
  // Judging a sensitive name is slow, and the same few come again and again.
  const remembered = memoize((name) => judge(name) ?? false);
  return {
    name: "named value",
    // Any letter of a name may be URL-encoded, so a `%` is reason enough to look.
    needs: [...ROOTS, "%", ...keys.map((key) => key.slice(startOfName(key, key.length, 0)))],
    needsWords: true,
    find(text, spans, at, from) {
      let end = at;
      while (isInName(text, end)) end++;
      const next = isEncodedJoint(text, end) ? end + 3 : end;
      if (end === text.length || !AFTER_NAME.includes(text[end])) return next;

      for (const start of startsOfName(text, startOfName(text, at, from), end)) {
        const inQuery = start > 0 && "?&#".includes(text[start - 1]) || text[end] === "%" ||
          isEncodedJoint(text, start - 3);
        const name = text.slice(start, end);
        // Any other word may be a secret itself, and must not be kept.
        const isParameter = text[end] === "=" && /^[a-z_-]{1,30}$/.test(name) &&
          text[end + 1] !== "=";
        const guard = guardOf(name, inQuery, text[end + 1], isParameter ? remembered : judge);
        if (!guard) continue;
        for (const form of FORMS) {
          const read = form({ text, start, end, name, inQuery, guard }, spans);
          if (read !== undefined) return Math.max(read, next);
        }
        break;
      }
      return next;
    },
  };
}

function guardOf(
  name: string,
  inQuery: boolean,
  first: string,
  judge: (name: string) => Guard | undefined | false,
): Guard | undefined | false {
  // To ODBC, PWD is a password. To a shell it is a folder.
  const judged = name === "PWD" && first !== "/" ? "pwd" : decoded(name);
  return judge(inQuery ? `?${judged}` : judged);
}

function decoded(name: string): string {
  if (!name.includes("%")) return name;
  return name.replace(/(?:%[\da-f]{2})+/gi, (codes) => {
    try {
      return decodeURIComponent(codes);
    } catch {
      return " "; // bytes that are no UTF-8
    }
  });
}

/** Where the name in a run of characters may start. */
function startsOfName(text: string, start: number, end: number): number[] {
  if (start === end) return [];
  // Chinese and Japanese put no space between a sentence and a name in Latin letters.
  let latin = end;
  while (latin > start && text.charCodeAt(latin - 1) < 128) latin--;
  const starts = latin > start && latin < end ? [latin, start] : [start];
  const phrase = text[start - 1] === " " && end - start < 10 &&
    PHRASE.exec(text.slice(Math.max(0, start - 60), end));
  return phrase ? [end - phrase[0].length, ...starts] : starts;
}

function startOfName(text: string, at: number, from: number): number {
  while (at > from && isInName(text, at - 1) && !isEncodedJoint(text, at - 3)) at--;
  return at;
}

/** Whether a character can be part of a name: a letter in any script, a digit, or one of `_-.[]%`. */
function isInName(text: string, at: number): boolean {
  const code = text.charCodeAt(at);
  if (code >= 128) return LETTER().test(text[at]);
  if (code === 0x25) return !isEncodedJoint(text, at);
  const lower = code | 0x20;
  return lower >= 0x61 && lower <= 0x7a || code >= 0x30 && code <= 0x39 ||
    "_-.[]".includes(text[at] ?? " ");
}

const LETTER = /* @__PURE__ */ lazyPattern(() => "[\\p{L}\\p{M}]", "u");

function isEncodedJoint(text: string, at: number): boolean {
  return at >= 0 && text[at] === "%" && text[at + 1] === "3" && "ADad".includes(text[at + 2]);
}

// The content of an XML element: `<password>…</password>`, `<entry key="password">…</entry>`.

/** The start of a tag, up to its name and past any namespace, or up to an attribute that names it. */
const TAG_START = /<(?:[\w.-]+:)?$|<([\w.:-]+) (?:[^<>]* )?(?:name|key)=\\*["']$/i;
/** The rest of an opening tag. */
const TAG_END = /(?:[\s"'\\][^<>]{0,300})?(?<!\/)>/y;

/** How far an element that has children may reach. Past that, each child is judged by its own name. */
const MAX_PARENT_LENGTH = 2000;

const elementValue: Form = (mention, spans) => {
  const { text, start, end, name } = mention;
  TAG_END.lastIndex = end;
  const tag = TAG_END.test(text) && TAG_START.exec(text.slice(Math.max(0, start - 100), start));
  if (!tag) return undefined;
  const from = TAG_END.lastIndex;
  const to = endOfContent(text, from, tag[1] ?? tag[0].slice(1) + name);
  const content = text.slice(from, to).trim();
  if (content === "" || isStandIn(content.replace(/]$/, "")) || !isGuarded(mention, from, to)) {
    return undefined;
  }
  spans.push([from, to]);
  return to;
};

/** Where the closing tag starts. It is `from` for what is no element, as in `--password <password>`. */
function endOfContent(text: string, from: number, tag: string): number {
  const isData = text.startsWith("<![CDATA[", from);
  const next = text.indexOf(isData ? "]]>" : "<", from);
  // A text that ends inside the element was cut.
  if (next < 0) return isData || /\w/.test(text[from] ?? "") ? text.length : from;
  const rest = text.slice(next, next + MAX_PARENT_LENGTH);
  const closing = Math.max(rest.indexOf(`</${tag}`), rest.indexOf(`<\\/${tag}`));
  return closing >= 0 ? next + closing : isData ? next : from;
}

/** The forms in which a value can follow its name, in the order in which they are tried. */
const FORMS: readonly Form[] = [assignedValue, elementValue, pairedValue];
