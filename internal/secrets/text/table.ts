// The credentials that can be told by their own look, or by the words around them. A row has a
// name, the literal text without which it cannot match, and a pattern. Each has a sample under its
// name in tests/secret_samples.ts.
//
// A length is the least that the issuer's tokens have, since issuers lengthen them. It is written
// `x{20}x*`, because engines keep a step for each character of `x{20,}`, and can run out of stack.
import { isLongCode } from "../keys/guards.ts";
import { type Judge, judgeName, mayBindSecret } from "../keys/names.ts";
import { isNoValue, startsWithProse } from "./form.ts";
import { rule, type TextRule, token, WORD_START } from "./rule.ts";

// deno-fmt-ignore
const tokens = (): TextRule[] => [
  token("AWS", "AKIA ASIA", /[A-Z\d]{16}\b/),
  token("AWS Bedrock", "ABSK bedrock-api-key-", /[\w+/]{40}[\w+/]*=*/),
  token("Anthropic", "sk-ant-", /[\w-]{20}[\w-]*/),
  token("Cloudflare", "cfut_ cfat_ cfk_", /[^\W_]{40}\w*/),
  token("GitHub", "ghp_ gho_ ghu_ ghs_ ghr_", /[^\W_]{20}\w*/),
  token("GitHub, fine-grained", "github_pat_", /\w{20}\w*/),
  token("GitLab", "glpat- gloas- glagent- gldt- glrt- glrtr- glcbt- glptt- glft- glimt- glsoat- glffct- glwt-",
    /(?![a-z-]{20})[\w-]{20}[\w-]*(?:\.\w+){0,2}/),
  token("Google", "AIza GOCSPX- ya29.", /[\w.-]{19}[\w.-]*[\w-]/),
  token("Google AI", "AQ.", /(?![A-Z_]{20}|[a-z_-]{20})[\w-]{30}[\w-]*/),
  token("Grafana", "glsa_", /[^\W_]{32}\w*/),
  token("Grafana Cloud", "glc_", /[\w+/]{32}[\w+/-]*=*/),
  token("Groq", "gsk_", /[^\W_]{20}\w*/),
  token("Hugging Face", "hf_", /[^\W_]{30}\w*/),
  token("Hugging Face, OAuth", "hf_oauth_ hf_jwt_", /[^\W_]{20}[\w.-]*[\w-]/),
  token("JSR", "jsrp_ jsrw_ jsrd_", /[^\W_]{30}\w*/),
  token("npm", "npm_", /[^\W_]{20}\w*/),
  token("OpenAI", "sk-proj- sk-svcacct- sk-admin-", /[\w-]{20}[\w-]*/),
  token("OpenAI, and those that copy its form", "sk-", /(?:or-v1-)?[^\W_]{20}[\w-]*/),
  token("PyPI", "pypi-", /[\w-]{85}[\w-]*/),
  token("SendGrid", "SG.", /[\w-]{16,64}\.[\w-]{16}[\w-]*/),
  token("Sentry", "sntrys_ sntryu_ sntrya_ sntryi_", /[\w+/=]{40}[\w+/=]*/),
  token("Shopify", "shpat_ shpca_ shppa_ shpss_", /[^\W_]{32}\w*/),
  token("Slack", "xox", /[a-z]-\d[\w-]{9}[\w-]*/),
  token("Slack, for an app", "xapp-", /\d[\w-]{9}[\w-]*/),
  token("Stripe", "sk_live_ sk_test_ rk_live_ rk_test_", /\w{10}\w*/),
  token("Stripe, for an organization", "sk_org_", /(?:live_|test_)?[^\W_]{16}\w*/),
  token("Stripe, for a webhook", "whsec_", /(?![a-z_-]{20})[\w+/-]{20}[\w+/-]*=*/),
  token("Supabase", "sb_secret_", /[\w-]{22}[\w-]*/),
  token("Supabase, personal", "sbp_", /(?:oauth_|v\d_)?[^\W_]{40}\w*/),
  token("Vault", "hvs. hvb. hvr.", /[\w-]{24}[\w-]*/),
  rule("JWT", ["eyJ"], WORD_START + /(?:(eyJ[\w-]{10}[\w-]*(?:\.[\w-]*){2}(?:\.[\w-]+){0,2})|eyJ[\w-]*)/.source),
  // Whoever has a password's hash can try guesses against it.
  rule("bcrypt hash", ["$2a$", "$2b$", "$2x$", "$2y$"], /(\$2[abxy]\$\d\d\$[\w./]{22}[\w./]*)/),
  rule("other hash", ["$argon2", "$scrypt", "$pbkdf2"],
    /(\$(?:argon2|scrypt|pbkdf2)[\w-]{0,9}(?:\$[\w=,]{1,40}){1,2}\$[\w+/.=-]{4,99}\$[\w+/.-]*[\w+/]=*)/),
  // Up to its end, or to where it was cut.
  rule("private key", ["PRIVATE KEY"],
    /-BEGIN [A-Z ]{0,20}PRIVATE KEY[A-Z ]{0,6}-----(?![ "'][a-z ])([^]*?)(?=-----END|$)/),
];

// deno-fmt-ignore
const addresses = (): TextRule[] => [
  // People often leave it unencoded. Digits before a path are a port.
  rule("URL's password", ["@"], /:\\?\/\\?\/[^\s:/?#]*:(?!\d+[\\/?#,])([^\s/?"]+|[^\s@":]+)(?=@)/),
  rule("encoded URL's password", ["%2F%2F"], /%2F%2F[\w.-]*%3A(?!\d+%2F)((?:[\w.~!*-]|%(?!2F)){1,999})(?=%40)/),
  rule("token as a URL's user", ["@"], /:\\?\/\\?\/([\w.~%+=-]{20,999})(?=(?::[^\s/@]{0,999})?@)/, isToken),
  rule("key or code in a query", ["key=", "code="], /(?:[?&#]|\\u0026|&amp;)(?:key|code)=([\w%+/=.~-]{15}[\w%+/=.~-]*[\w=-])/,
    isLongCode),
  // The links that are mailed to a user, where the token is a step of the path and has no name.
  rule("token in a link", ["/reset", "reset/", "/verify", "/confirm", "/activate", "invite/", "/magic"],
    /(?:\/(?:reset|verify|confirm|activate|magic)[a-z_-]{0,9}|\b(?:reset|invite))\/([\w%+=.~-]{15}[\w%+=.~-]*[\w=-])/,
    isLongCode),

  // Whoever has a chat's webhook can post to it.
  rule("Telegram", ["/bot"], /\/bot\d+(?::|%3A)((?=\w*[A-Za-z])[\w-]{8}[\w-]*)/),
  rule("Slack webhook", ["hooks.slack"], /hooks\.slack(?:-gov)?\.com\/[a-z]+(?:\/[A-Z\d]+(?=\/)){2,3}\/(\w+)/),
  rule("Discord webhook", ["discord"], /discord(?:app)?\.com\/api\/(?:v\d+\/)?webhooks\/\d+\/([\w-]+)/),
  rule("Teams webhook", ["IncomingWebhook"], /\/IncomingWebhook\/(\w+(?:\/[\w-]+){0,2})/),
  rule("Mattermost webhook", ["/hooks/"], /\/hooks\/((?=[a-z]{0,25}\d)[a-z\d]{26})(?![\w.-]*\w)/),
  rule("Rocket.Chat webhook", ["/hooks/"], /\/hooks\/[^\W_]{17,24}\/([^\W_]{40}\w*)/),
  rule("Lark webhook", ["/bot/v2/hook/"], /\/bot\/v2\/hook\/([\w-]+)/),
  rule("Webex webhook", ["/webhooks/incoming/"], /\/v1\/webhooks\/incoming\/(\w{40}\w*)/),
  rule("Zapier webhook", ["zapier"], /hooks\.zapier\.com\/hooks\/catch\/\d+\/(\w+)/),
];

// deno-fmt-ignore
const logins = (): TextRule[] => [
  rule("Bearer", ["Bearer", "BEARER", "bearer"],
    /(?:Bearer|BEARER|bearer(?! [a-z]+\b))(?: +|%20)(?!\w+=")([\w+/~-](?:[^\s"'`\\,;&<)}\]]*[\w+/=~!-])?)/,
    (secret) => !startsWithProse(secret)),
  // `Basic` is an everyday word, so what follows it must not look like words.
  rule("Basic", ["Basic "], /\bBasic (?![A-Z]*[a-z]*(?:[A-Z][a-z]{2,}){0,4}(?!\w))([\w+/]{8}[\w+/]*=*)/),
  // Passwords that a command takes without a name.
  rule("curl", ["curl "], /\bcurl (?:.{0,300}? )?(?:-u|--user) ?["']?[\w.@-]+:([^\s"']+)/),
  rule("mysql", ["mysql", "mariadb"], /\b(?:mysql|mariadb)[\w-]{0,5} (?:-.{0,300}? )?-p(\S+)/),
  rule("redis-cli", ["-cli "], /\b(?:redis|valkey|keydb)-cli (?:.{0,300}? )?-a +("[^"]*"|'[^']*'|\S+)/),
  rule("AUTH in redis-cli", ["-cli "], /\b(?:redis|valkey|keydb)-cli (?:.{0,300}? )?(?:AUTH|auth) +(\S+(?: \S+)?)/),
  rule("mongosh", ["mongo"], /\bmongo(?:sh|dump|restore)? (?:.{0,300}? )?-p +("[^"]*"|'[^']*'|[^\s-]\S*)/,
    (_, match) => / (-u|--username) /.test(match)),
  rule("sshpass", ["sshpass"], /\bsshpass -p *("[^"]*"|'[^']*'|\S+)/),
  rule("docker login", [" login "], /\b(?:docker|podman|az) login (?:.{0,300}? )?-p +("[^"]*"|'[^']*'|\S+)/),
];

// deno-fmt-ignore
const databases = (judge: Judge): TextRule[] => [
  rule("MySQL's new password", ["IDENTIFIED BY", "identified by"], /(?:IDENTIFIED BY|identified by) '([^']+)/),
  rule("PostgreSQL's new password", ["PASSWORD '", "password '"],
    /(?:(?:WITH|LOGIN|ENCRYPTED) PASSWORD|with password) '([^']+)/),
  rule("inserted row", ["INSERT ", "insert "],
    /(?:INSERT|insert) [^()]{1,99}\([^()]{1,999}\) (?:VALUES|values) ?\([^']{0,99}'(?!\[RED)(.*)(?=')/,
    (_, match) => mayBindSecret(/\(.*?\)/s.exec(match)![0], judge)),
  // Drizzle lists them after the statement. They may have line ends, and a stack may follow.
  rule("Drizzle's parameters", ["\nparams: "], /\nparams: ([^]*?)(?=\n +at |$)/),
  // A statement and its values, as Drizzle, TypeORM, Sequelize and the users of Prisma log them.
  rule("logged statement",
    ["SELECT", "INSERT", "UPDATE", "DELETE FROM", "-- PARAMETERS", "select ", "insert ", "update ", "delete from"],
    /(?:query failed:|SELECT|INSERT|UPDATE|DELETE|select |insert |update |delete )(?:[^]*?(?:(?:[Pp]arams|PARAMETERS|parameters|values|bindings)\\*"?: ?(?=\\*"?\[)| (?=\[["\d])|; (?=["{\d]))(.*)|[^]*)/,
    (values, match) => {
      const statement = match.slice(0, -values.length);
      return /[$?]|[@:]\d/.test(statement) && (match[0] === "q" || mayBindSecret(statement, judge));
    }),
  // Prisma's manual logs them by themselves, where nothing tells their columns.
  rule("Prisma's parameters", ["Params: ["], /\bParams: (\[(?!\]).*)/),
  // The values that a server quotes in an error, unless it names an ordinary column.
  rule("MySQL's duplicate", ["Duplicate entry"],
    /Duplicate entry '(.{6,200}?)(?=' for key '[\w.]*(?:pass|secret|token|api_?key|PRIMARY))/),
  rule("MySQL's syntax error", ["' at line"], /\bnear '[^']{0,80}'([^]{1,80}?)(?=' at line)/),
  rule("MySQL's wrong value", ["' for column"], /value: '(.{1,200}?)(?=' for column)/, isNoSlip),
  rule("PostgreSQL's duplicate", ["Key ("], /Key \([^()]{1,200}\)=\((.{1,999})(?=\))/,
    (secret, match) => mayBindSecret(match.slice(0, -secret.length), judge)),
  rule("PostgreSQL's row", ["Failing row"], /Failing row contains (\(.*)/),
  rule("PostgreSQL's parameter", ["portal parameter $"], /portal parameter \$\d+ = (['"].*)/, isNoSlip),
  rule("PostgreSQL's wrong value", ["input syntax"], /invalid input syntax for type [\w ]{1,40}: (['"].*)/, isNoSlip),
];

/** A value in the place of an id is often a slip, such as `undefined` or `me`, which explains the error. */
function isNoSlip(quoted: string): boolean {
  const value = quoted.replace(/^["']|["']$/g, "");
  return !isNoValue(value) && !/^:?[a-z]{0,5}$/.test(value);
}

/** Whether a URL's user is a token or a UUID, and not words such as `reporting_service_2024`. */
function isToken(user: string): boolean {
  return /^[\da-f]{8}(-[\da-f]{4}){3}-/.test(user) ||
    user.split(/[\W_]/).some((part) =>
      part.length >= 16 && /\d\D|[a-z][A-Z]{2}|^\w{32}/.test(part)
    );
}

/** The rows that are the same whatever the user's own keys are. */
let fixed: TextRule[] | undefined;

/** All the rows. They are made when the first text is searched, so that an import costs nothing. */
export function table(judge: Judge = judgeName): TextRule[] {
  return [...fixed ??= [...tokens(), ...addresses(), ...logins()], ...databases(judge)];
}
