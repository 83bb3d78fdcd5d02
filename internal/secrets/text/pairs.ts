// A name and its value as two members of one object, in JSON, YAML, XML or `key=value` text:
// `{"name":"DB_PASSWORD","value":"…"}`. The message of a Zod error is such a text.
import { NAME_KEY, VALUE_KEY } from "../keys/words.ts";
import type { Span } from "../mask.ts";
import {
  bareEnd,
  enclosedEnd,
  type Form,
  isGuarded,
  isStandIn,
  LINE_END,
  type Mention,
  openingOf,
  WORD_END,
} from "./form.ts";

/** How far the two members may be from each other. */
const REACH = 500;

const patterns = /* @__PURE__ */ (() => {
  const joint = String.raw`(\\*["']|) ?([:=>])\s*`;
  return {
    /** What stands before the name: its member's key, and the steps of a path before the last. */
    lead: new RegExp(String.raw`(${NAME_KEY})${joint}(?:\[[^\]]*)?\\*["']?(?:[\w./-]*\/)?$`, "i"),
    /** The key of the value. It starts a member, unlike the words "Invalid input:" in a message. */
    value: new RegExp(
      String.raw`(?:^\\*["']? |[,{<\n]\s*|["'] )\\*["']?\w*(?:${VALUE_KEY})${joint}`,
      "i",
    ),
  };
})();

/** The end of an object, of a tag, or of an item in YAML. */
const END = /\}\s*(?:[,\]}]|$)|\/>|\n\s*- /;
/** The start of an object, which a brace in a value is not. */
const OPENING = /\{\s*\\*["']?\w+\\*["']? ?[:=]/g;

export const pairedValue: Form = (mention, spans) => {
  const { text, start, end } = mention;
  const before = text.slice(Math.max(0, start - REACH), start);
  const lead = patterns.lead.exec(before.slice(-100));
  if (!lead) return undefined;

  // The next pair starts where the name's own key comes again.
  const [after] = text.slice(end, end + REACH).split(END, 1)[0]
    .split(new RegExp(String.raw`[^\w/]${lead[1]}\\*["']? ?[:=>]`), 1);
  const later = patterns.value.exec(after);
  if (later) return hideValue(mention, text, end + later.index + later[0].length, later, spans);

  const opened = before.slice([...before.matchAll(OPENING)].at(-1)?.index ?? before.length);
  const earlier = !END.test(opened + " .") && patterns.value.exec(opened);
  if (!earlier) return undefined;
  const from = start - opened.length + earlier.index + earlier[0].length;
  return hideValue(mention, text.slice(0, start), from, earlier, spans);
};

/** Hides the value that starts at `from` in `text`, and returns its end. */
function hideValue(
  mention: Mention,
  text: string,
  from: number,
  [, quote, joint]: RegExpExecArray,
  spans: Span[],
): number | undefined {
  const opening = openingOf(text.slice(from, from + 20));
  const isYaml = joint === ":" && !quote &&
    /\n\s*\w+: *$/.test(text.slice(Math.max(0, from - 60), from));
  const span: Span = /["'`]/.test(opening)
    ? [from + opening.length, enclosedEnd(text, from)]
    : opening
    ? [from, enclosedEnd(text, from) + 1, quote]
    : [from, bareEnd(text, from, joint === ">" ? /</g : isYaml ? LINE_END : WORD_END), quote];
  const value = text.slice(span[0], span[1]);
  if (value === "" || isStandIn(value.replace(/]$/, "")) || !isGuarded(mention, span[0], span[1])) {
    return undefined;
  }
  spans.push(span);

  // The message beside it may repeat it.
  const near = Math.max(0, mention.start - REACH);
  const around = value.length < 6 ? "" : mention.text.slice(near, mention.end + REACH);
  for (let at = -1; (at = around.indexOf(value, at + 1)) >= 0;) {
    if (near + at !== span[0]) spans.push([near + at, near + at + value.length]);
  }
  return span[1];
}
