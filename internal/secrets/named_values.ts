// Values that follow a sensitive name in a text: `token=…` in a query or a connection string,
// `--token …`, `"token":"…"` in JSON, and `X-Token: …` on a line of headers.
import type { IsSensitive } from "./keys.ts";
import type { Span } from "./mask.ts";
import { PROSE_WORD } from "./prose.ts";
import { bareEnd, enclosedEnd, LINE_END, LIST_END, QUERY_END, WORD_END } from "./value_end.ts";

/**
 * What stands before a name; the name; its closing quote; and what joins it to a value, which in a
 * multipart form is an empty line. Or else a flag, whose joint is a space.
 */
const NAMED =
  /(^|%3[AD]|[^\w.%[\]-])(?:([\w.%[\]-]+?(?: [Kk]ey)?)(\\*["'`])?( *(?:=>|=|:|%3[AD])[ \t]*|\r\n\r\n)|(--?[\w-]+)(?:["'],|[ \t]) *)/g;

/** A word that says what kind of credential follows. It stays readable. */
const SCHEME = /^(Bearer|Basic|Token|Digest|Negotiate|NTLM|OAuth|Bot|ApiKey|AWS4-\S+) +(?=\S)/i;

/** What stands in for a value: nothing, a mask, a variable or a placeholder. */
const STAND_IN =
  /^(null|NULL|undefined|true|false|none|[*|]+|\?|[$:?]\d{1,3}|%s|\$[A-Z_]+|[${]\{.*|<[a-z_-]+>|\[(REDACTED|Truncated)(\]\[Truncated)?|[=>]{1,2})$/;

/** In SQL, also a named parameter, a column, or a function of those. */
const SQL_STAND_IN = /^(\w*\()*([$:@?%]|default\b|["`]?\w+["`]?\.["`a-z])|^\w+\([\w`]*\)/i;

const PROSE = /* @__PURE__ */ (() => new RegExp(`^${PROSE_WORD}`))();

export function findNamedValues(text: string, isSensitive: IsSensitive, spans: Span[]): void {
  let hasClause: boolean | undefined;
  let hasVerb: boolean | undefined;
  for (let match; (match = NAMED.exec(text));) {
    const [, before, key, quote = "", joint = " ", flag] = match;
    const name = key ?? flag;
    const at = match.index + before.length;
    let start = NAMED.lastIndex;
    NAMED.lastIndex = at + name.length;
    const inQuery = /[?&#%]/.test(before + joint);
    // To ODBC, PWD is a password. To a shell it is a folder.
    const judged = name === "PWD" && text[start] !== "/" ? "pwd" : decoded(name);
    if (!isSensitive(inQuery ? `?${judged}` : judged)) continue;

    // Whether to hide the value is decided on the text nearby alone, which keeps the time linear.
    const scheme = SCHEME.exec(text.slice(start, start + 40))?.[0] ?? "";
    start += scheme.length;
    const lead = text.slice(Math.max(0, at - 20), at);
    const ahead = text.slice(start, start + 100);
    const word = ahead.slice(0, bareEnd(ahead, 0, inQuery ? QUERY_END : WORD_END));
    const [opening = ""] = /^(\\*["'`]|[{[])/.exec(ahead) ?? [];
    const isColon = joint.includes(":");
    const isSpaced = joint[0] === " ";
    const isCookie = /cookie$/i.test(name);

    const hasNoValue = STAND_IN.test(word) || !opening && (word === "" || joint.includes(">")) ||
      // The quote of an empty value, or the one that closes a string around the name.
      !quote && /^\\*["'`]([\s,}\]]|$)/.test(ahead) ||
      // A placeholder with the same name, as in `?token={token}`.
      /^[:@${<]/.test(word) && word.slice(1).toLowerCase() === name.toLowerCase() ||
      // The next flag, a call in source code, or the next word of a sentence.
      (joint === " " ? /^[-<[]/.test(word) : isSpaced && /^[\w.]+\((?!["'])/.test(word)) ||
      (isColon || isSpaced || scheme) && PROSE.test(ahead) ||
      !isColon && SQL_STAND_IN.test(ahead) && (hasClause ??= /\b(set|where|on)\s/i.test(text)) &&
        (isSpaced || (hasVerb ??= /\b(select|update|delete)\s/i.test(text)));
    if (hasNoValue) continue;

    // A colon also stands in paths and sentences: `invalid token: expired`. So the name must stand
    // where a key does, or the value must look like a credential.
    if (isColon && !scheme) {
      const isHeader = /^x-|authorization$/i.test(name);
      const standsAsKey = quote
        ? opening || /^-?\d/.test(word)
        : (isHeader || /(^|[\n\\"'{,;>|-]|\b(with|and) )\s*$/.test(lead)) &&
          (isHeader || opening || joint !== ":") &&
          (!/^[A-Za-z][a-z]* [a-z]+\b(?![\d=])/.test(ahead) || /phrase$/i.test(name));
      const looksSecret = isCookie && word.includes("=") ||
        name !== "token" && /^\\*["'`]\w{3}/.test(word) ||
        /^(?!\d+[-.:/]|.*[:/]\/|[/{[])(?=.*\d)(?=.*[a-z]).{6}/i.test(word);
      if (/[/:]/.test(before) || !standsAsKey && !looksSecret) continue;
    }

    const isBracket = /[{[]/.test(opening);
    let end;
    if (opening && !(inQuery && isBracket)) {
      end = enclosedEnd(text, start);
      if (isBracket) end++;
      else start += opening.length;
    } else if (before === ";" && !isCookie && /^[^;=\n"]+;/.test(ahead)) {
      end = start + ahead.indexOf(";"); // a connection string's value may have spaces
    } else {
      const fillsLine = joint[0] === "\r" || isColon && !scheme &&
          (/\n\s*$/.test(lead) || /(authorization|phrase|set-cookie)$/i.test(name));
      const isList = isCookie || scheme && /=[^=]/.test(word);
      const stop = inQuery ? QUERY_END : fillsLine ? LINE_END : isList ? LIST_END : WORD_END;
      end = bareEnd(text, start, stop);
    }
    if (end > start) spans.push([start, end, isColon && (isBracket || !opening) ? quote : ""]);
    NAMED.lastIndex = end;
  }
}

function decoded(name: string): string {
  return name.replace(/%([\da-f]{2})/gi, (_, code) => String.fromCharCode(parseInt(code, 16)));
}
