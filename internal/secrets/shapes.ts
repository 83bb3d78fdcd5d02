// Credentials that can be told by their own look, or by the words around them.
import type { Span } from "./mask.ts";
import { PROSE_WORD } from "./prose.ts";

/**
 * In each pattern the secret is the last group that took part, and the match ends with it. An empty
 * group means that there is none. No pattern may read the same text again from many starts, which
 * would take quadratic time.
 */
const SHAPES = /* @__PURE__ */ (() =>
  [
    // A URL's password, which people often leave unencoded. Digits before a path are a port.
    /:\\?\/\\?\/[^\s:/?#]*:(?!\d+[\\/?#,])([^\s/?"]+|[^\s@":]+)(?=@)/,
    /%2F%2F[\w.-]*%3A(?!\d+%2F)((?:[\w.~!*-]|%(?!2F)){1,999})(?=%40)/,
    // A token with its issuer's prefix: AWS, GitHub, npm, GitLab, Slack, Stripe, Google, OpenAI,
    // Anthropic. Then a JWT. Either may follow an escape, such as %20 or \n.
    /(?:\b|_|%\w\w|\\[nrt])(?:(A[KS]IA[A-Z\d]{16}\b|(?:gh[pousr]|npm|whsec)_[^\W_]{20}\w*|github_pat_\w{20}\w*|gl(?:pat|[a-z]{1,3}t|oas|agent)-(?![a-z-]{20})[\w-]{20}[\w-]*(?:\.\w+){0,2}|(?:xox[a-z]|xapp)-\d[\w-]{9}[\w-]*|[sr]k_(?:live|test)_\w{10}\w*|(?:AIza|GOCSPX-|ya29\.)[\w.-]{19}[\w.-]*[\w-]|sk-(?:(?:proj|svcacct|admin|ant)-[\w-]{20}|[^\W_]{20})[\w-]*|eyJ[\w-]{10}[\w-]*\.[\w-]*\.[\w-]*(?:\.[\w-]+){0,2})|eyJ[\w-]*())/,
    /hooks\.slack\.com\/services\/\w+\/\w+\/(\w+)/,
    // A private key, up to its end or to where it was cut.
    /-BEGIN [A-Z ]{0,20}PRIVATE KEY[A-Z ]{0,6}-----(?![ "'][a-z ])([^]*?)(?=-----END|$)/,
    // Credentials of HTTP. `Basic` is an everyday word, so what follows it must not look like words.
    new RegExp(
      `(?:Bearer|BEARER|bearer(?! [a-z]+\\b))(?: +|%20)(?!${PROSE_WORD}|\\w+="|\\$)([\\w+/~-](?:[^\\s"'\`\\\\,;&<)}\\]]*[\\w+/=~!-])?)`,
    ),
    /\bBasic (?![A-Z]*[a-z]*(?:[A-Z][a-z]{2,}){0,4}(?!\w))([\w+/]{8}[\w+/]*=*)/,
    // Passwords that a command or a statement takes without a name.
    /\bcurl (?:.{0,300}? )?(?:-u|--user) ?["']?[\w.@-]+:([^\s"']+)/,
    /\bmysql\w{0,5} (?:-.{0,300}? )?-p(\S+)/,
    /(?:IDENTIFIED BY|identified by|(?:WITH|LOGIN|ENCRYPTED) PASSWORD|with password) '([^']+)/,
    // The values that MySQL and PostgreSQL quote in an error, unless it names an ordinary column.
    /Duplicate entry '(.{6,200}?)(?=' for key '[\w.]*(?:pass|secret|token|api_?key|PRIMARY))/,
    /\bnear '[^']{0,80}'([^]{1,80}?)(?=' at line)/,
    /value: '(.{1,200}?)(?=' for column)/,
    /Key \([^()]{0,99}(?:pass|secret|token|api_?key)[^()]{0,99}\)=\((.{1,999})(?=\))/,
    /(?:Failing row contains|portal parameter \$\d+ =|invalid input syntax for type [\w ]{1,40}:) ([("'].*)/,
    /(?:INSERT|insert) [^()]{1,99}\([^()]{0,500}(?:pass|secret|token|api_?key)[^()]{0,500}\) (?:VALUES|values) ?\([^']{0,99}'(?!\[RED)(.*)(?=')/,
  ].map((pattern) => new RegExp(pattern, "g")))();

export function findShapes(text: string, spans: Span[]): void {
  for (const pattern of SHAPES) {
    for (let match; (match = pattern.exec(text));) {
      const { length } = match.findLast((group) => group !== undefined)!;
      if (length > 0) spans.push([pattern.lastIndex - length, pattern.lastIndex]);
    }
  }
}
