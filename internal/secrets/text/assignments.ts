// A value that follows its name: `token=…` in a query or a connection string, `--token …`,
// `"token":"…"` in JSON, and `X-Token: …` on a line of headers.
import {
  bareEnd,
  enclosedEnd,
  type Form,
  isGuarded,
  isStandIn,
  LINE_END,
  LIST_END,
  type Mention,
  openingOf,
  QUERY_END,
  startsWithProse,
  WORD_END,
} from "./form.ts";

/**
 * A name's closing quote, and what joins it to a value. In a multipart form that is an empty line,
 * in Joi's messages "with value", and in OpenAI's and Stripe's "provided:".
 */
const JOINT =
  /(\\*["'`])?( *(?:=>|(?:provided|given|supplied|received|used):|[=:：]|%3[ADad])[ \t]*|\r\n\r\n| with value (?=\\*"))/y;
/** A flag's joint is a space, or the comma of a list of arguments. */
const FLAG_JOINT = /(?:["'],|[ \t]) */y;

/** A word that says what kind of credential follows. It stays readable. */
const SCHEME = /^(Bearer|Basic|Token|Digest|Negotiate|NTLM|OAuth|Bot|ApiKey|AWS4-\S+) +(?=\S)/i;

/** In SQL, a named parameter, a column, or a function of those stands in for a value too. */
const SQL_STAND_IN = /^(\w*\()*([$:@?%]|default\b|["`]?\w+["`]?\.["`a-z])|^\w+\([\w`]*\)/i;

/** The words before the name of a secret that the program does not have, and so cannot quote. */
const LACKS =
  /\b(missing|no such|(to|not|n't) (get|fetch|read|load|find|obtain|acquire|retrieve|resolve))( \w+){0,2} $/i;

/** How far from a name the words of its statement are looked for. */
const STATEMENT_LENGTH = 1000;

export const assignedValue: Form = (mention, spans) => {
  const { text, end, name } = mention;
  JOINT.lastIndex = FLAG_JOINT.lastIndex = end;
  const match = JOINT.exec(text) ?? (name[0] === "-" ? FLAG_JOINT.exec(text) : null);
  if (!match) return undefined;
  const [all, quote = "", joint = " "] = match;
  const assignment = new Assignment(mention, quote, joint, end + all.length);
  if (assignment.hasNoValue() || assignment.isSentence()) return undefined;
  const span = assignment.span();
  if (span[1] <= span[0] || !isGuarded(mention, span[0], span[1])) return undefined;
  spans.push(span);
  return span[1];
};

class Assignment {
  readonly #mention: Mention;
  readonly #quote: string;
  readonly #joint: string;
  readonly #scheme: string;
  /** Where the value starts, after any scheme. */
  readonly #start: number;
  /** The text just before the name, that from the value on, and the value's first word. */
  readonly #lead: string;
  readonly #ahead: string;
  readonly #word: string;
  readonly #opening: string;
  readonly #isColon: boolean;
  readonly #isCookie: boolean;

  constructor(mention: Mention, quote: string, joint: string, start: number) {
    const { text, name, inQuery } = this.#mention = mention;
    this.#quote = quote;
    this.#joint = joint;
    this.#scheme = SCHEME.exec(text.slice(start, start + 40))?.[0] ?? "";
    this.#start = start + this.#scheme.length;
    this.#lead = text.slice(Math.max(0, mention.start - 40), mention.start);
    const ahead = this.#ahead = text.slice(this.#start, this.#start + 100);
    this.#word = ahead.slice(0, bareEnd(ahead, 0, inQuery ? QUERY_END : WORD_END));
    this.#opening = openingOf(ahead);
    this.#isColon = /[:：]/.test(joint);
    this.#isCookie = /cookie$/i.test(name);
  }

  /** Whether what follows the joint only stands where a value could. */
  hasNoValue(): boolean {
    const [word, ahead, joint] = [this.#word, this.#ahead, this.#joint];
    const isSpaced = joint[0] === " ";
    if (isStandIn(word)) return true;
    // Nothing, or the body of an arrow function.
    if (!this.#opening && (word === "" || joint.includes(">"))) return true;
    // The quote of an empty value, or the one that closes a string around the name.
    if (!this.#quote && /^\\*["'`]([\s,}\]]|$)/.test(ahead)) return true;
    // A placeholder with the same name, as in `?token={token}`.
    const name = this.#mention.name.toLowerCase();
    if (/^[:@${<]/.test(word) && word.slice(1).toLowerCase() === name) return true;
    // The next flag, or a call in source code.
    if (joint === " " ? /^[-<[]/.test(word) : isSpaced && /^[\w.]+\((?!["'])/.test(word)) {
      return true;
    }
    if ((this.#isColon || isSpaced || this.#scheme) && startsWithProse(ahead)) return true;
    return !this.#isColon && SQL_STAND_IN.test(ahead) && this.#isInStatement(isSpaced);
  }

  #isInStatement(isSpaced: boolean): boolean {
    const { text, start } = this.#mention;
    const near = text.slice(Math.max(0, start - STATEMENT_LENGTH), start + 100);
    return /\b(set|where|on)\s/i.test(near) &&
      (isSpaced || /\b(select|update|delete)\s/i.test(near));
  }

  /**
   * A colon also stands in paths and sentences: `invalid token: expired`. So the name must stand
   * where a key does, or the value must look like a credential.
   */
  isSentence(): boolean {
    if (!this.#isColon || this.#scheme) return false;
    if (/[/:]$/.test(this.#lead)) return true;
    if (LACKS.test(this.#lead) && !/[^\W_]{20}/.test(this.#word)) return true;
    return !this.#standsAsKey() && !this.#looksSecret();
  }

  #standsAsKey(): boolean {
    const { name } = this.#mention;
    if (this.#quote) return this.#opening !== "" || /^-?\d/.test(this.#word);
    const isHeader = /^x-|authorization$/i.test(name);
    const startsItem = /(^|[\n\\"'{,;>|-]|\b(with|and) )\s*$/.test(this.#lead);
    const isTight = !this.#opening && this.#joint === ":"; // as in `token:refresh`
    const hasWords = /^[A-Za-z][a-z]* [a-z]+\b(?![\d=])/.test(this.#ahead);
    const isQuoting = /[a-z]/.test(this.#joint) && !/^[A-Z][a-z]+\b/.test(this.#word);
    return (isHeader || isQuoting || startsItem && !isTight) && (!hasWords || this.#isPhrase());
  }

  #looksSecret(): boolean {
    const word = this.#word;
    const isAddress = /^(\d+[-.:/]|.*[:/]\/|[/{[])/.test(word); // or a time, a path or an object
    // A variable's name, or an error's code before its description.
    if (/^[A-Z][A-Z\d]*(_[A-Z\d]+)+$/.test(word) || /^[A-Z]+-?\d+: /.test(this.#ahead)) {
      return false;
    }
    return this.#isCookie && word.includes("=") ||
      this.#mention.name !== "token" && /^\\*["'`]\w{3}/.test(word) ||
      !isAddress && word.length >= 6 && /\d/.test(word) && /[a-z]/i.test(word) ||
      // The secrets that are only digits.
      /(otp|code|cv[vc]2?|number)$/i.test(this.#mention.name) && /^\d{3,}$/.test(word);
  }

  /** Whether the value is several words. */
  #isPhrase(): boolean {
    return /(phrase|mnemonic|words)$/i.test(this.#mention.name);
  }

  span(): [start: number, end: number, quote: string] {
    const { text, inQuery } = this.#mention;
    const [start, opening] = [this.#start, this.#opening];
    const quote = this.#isColon ? this.#quote : "";
    if (/["'`]/.test(opening)) return [start + opening.length, enclosedEnd(text, start), ""];
    if (opening && !inQuery) return [start, enclosedEnd(text, start) + 1, quote];
    // A connection string's value may have spaces, and so may a card's number or a list of words.
    const [spaced] = this.#lead.endsWith(";") && !this.#isCookie &&
        /^[^;=\n"]+(?=;)/.exec(this.#ahead) ||
      /^\d{4}( \d{3,6}){2,4}\b/.exec(this.#ahead) ||
      this.#isPhrase() && /^[a-z]+( [a-z]+\b(?!=)){5,}/.exec(text.slice(start, start + 300)) || [];
    return [start, spaced ? start + spaced.length : bareEnd(text, start, this.#stop()), quote];
  }

  /** What ends a value that has no quotes. */
  #stop(): RegExp {
    if (this.#mention.inQuery) return QUERY_END;
    const hasLine = /\n\s*$/.test(this.#lead) || this.#isPhrase() ||
      /(authorization|set-cookie)$/i.test(this.#mention.name);
    if (this.#joint[0] === "\r" || this.#isColon && !this.#scheme && hasLine) return LINE_END;
    return this.#isCookie || this.#scheme && /=[^=]/.test(this.#word) ? LIST_END : WORD_END;
  }
}
