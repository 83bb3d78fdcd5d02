// Which keys name a secret. A key is judged by its last word, as English puts the thing that is
// meant last: `dbPassword` is a password, and `passwordChangedAt` is a time.

export type IsSensitive = (key: string) => boolean;

/**
 * The end of a key whose words are run together: a word for a secret, and then any words that only
 * say which copy or form of it this is. `pass`, `key` and `tokens` have other meanings too, so they
 * count only after certain words.
 */
const SECRET =
  /((pass(word|wd|phrase|code)|secret|credential|cookie|(api|access|private|signing|secret|encryption|master|auth|account|subscription|license|ssh|hmac)key)s?|pwd|token|jwt|authorization|authheader|basicauth|(api|access|auth|refresh)tokens|(^|db|sql|smtp|mail|user|admin|auth|proxy)pass)(hash(ed)?|digest|confirm(ation)?|repeat|again|new|old|value|string|plain|text|raw|encrypted|header|jar|json|pem|hex|base|b64|prod|dev|test|v?\d)*$/;

/** Words, with spaces between them, that ask about a secret, count some, or name another token. */
const NO_SECRET =
  /^(has|is|should|needs|requires?|num|number) |(^(has|is|no|uses?|with|without|show|max|total)| (has|per|first|allow)) ?(pass|secret|token|cred|cookie|api ?key)|(^next|(^|next|prev|previous|start) ?page|continuation|pagination|cursor|\bsync|resume|cancel(lation)?|idempotency) ?token$/;

const SEPARATORS = /[^A-Za-z\d\x80-\uffff]+/g;

/** The default rule. A name from a query has a `?` before it, and there a signature is a secret. */
export function namesSecret(key: string): boolean {
  if (key[0] === "?" && /^.(sig|.*signature)$/i.test(key) || key.endsWith("_PASS")) return true;
  if (!SECRET.test(key.replace(SEPARATORS, "").slice(-64).toLowerCase())) return false;
  const words = key.replace(/([a-z\d])([A-Z])/g, "$1 $2").replace(SEPARATORS, " ").toLowerCase();
  // PWD is a shell's folder, and PASS a test's result.
  return !NO_SECRET.test(words.trim()) && !/^((OLD)?PWD|PASS)$/.test(key);
}
