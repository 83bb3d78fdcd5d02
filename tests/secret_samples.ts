// Secrets in the shapes that programs log, and ordinary data that looks like them.
// Tokens are put together when the tests run, so that no scanner takes this file for a leak.

const words = (text) => text.trim().split(/\s+/);
const lines = (text) => text.trim().split("\n");

/** Every secret below has this in it, so that one search finds a leak in any format. */
export const MARK = "Zq7X";
const PW = `${MARK}hunter2`;
const random = (length, letters = "aB3dE5gH7jK9mN2pQ") =>
  (MARK + letters.repeat(20)).slice(0, length);
const token = (parts, length) => parts.join("") + random(length);
const JWT = ["ey" + "JhbGciOiJIUzI1NiJ9", "ey" + "JzdWIiOiIxIn0", random(43)].join(".");
const pem = (kind, edge) => `-----${edge} ${kind}PRIVATE` + " KEY-----";

export const HIDDEN_KEYS = words(`
  password PASSWD pass_word dbPassword newPassword old_password user.password user[password] PGPASSWORD
  DB_PASSWORD dbpassword passwords password2 passwordHash password_digest hashedPassword PASSWORDHASH
  passwordConfirmation confirm_password passwordConfirm repeatPassword passphrase keyPassphrase passcode
  pwd MYSQL_PWD pass DB_PASS smtpPass LDAP_BIND_PASS secret secrets clientSecret JWT_SECRET webhookSecret
  SecretString secretKey SECRET_KEY_BASE AWS_SECRET_ACCESS_KEY SecretAccessKey token authToken AUTHTOKEN
  x-auth-token X-CSRF-Token GITHUB_TOKEN sessionToken x-amz-security-token developerToken tokenHash
  passwordResetToken FACEBOOK_PAGE_TOKEN _authToken refreshTokens tokenValue jwt credential credentials
  awsCredentials cookie cookies sessionCookie Set-Cookie cookieJar apiKey apiKeys APIKey APIKEY MYAPIKEY
  OPENAI_API_KEY x-goog-api-key API_KEY_2 apiKeyHash accessKey AccountKey privateKey private_key_pem
  sshPrivateKey signingKey JWT_SIGNING_KEY encryptionKey Ocp-Apim-Subscription-Key authorization
  X-Forwarded-Authorization authHeader basicAuth userPassword issuerToken hashSecret MINIO_ROOT_PASSWORD
  DB_PASSWORD_PRODUCTION DB_PASSWORD_STAGING DB_PASSWORD_ACME STRIPE_SECRET_KEY_LIVE API_KEY_EU_WEST_1
  GITHUB_TOKEN_READONLY dbPasswordProduction OPENAI_KEY ACME_KEY SUPABASE_SERVICE_ROLE_KEY stripeKey
  redisPass RABBITMQ_PASS otp totpCode cvv cvc2 cardNumber credit_card_number mnemonic seedPhrase
  code_verifier recoveryCodes senha novaSenha passwort Kennwort contraseña mot_de_passe пароль 密码
  adminKey appKey serviceKey sessionKey x-functions-key X-Acme-Key DD-APPLICATION-KEY consumerKey
  deploy_key sharedKey passwordSalt totp_seed mfaSeed totpKey resetCode securityAnswer
`);

export const SHOWN_KEYS = words(`
  tokenCount maxTokens MAX_TOKENS tokens promptTokens total_tokens tokenType token_url tokenId tokenizer
  tokenExpiresAt tokensPerSecond costPerToken timeToFirstToken nextPageToken next_page_token NEXTPAGETOKEN
  pageToken NextToken continuationToken cancelToken hasPassword HASPASSWORD has_api_key userHasPassword
  isSecret isValidToken requiresPassword showPassword passwordChangedAt passwordLength passwordPolicy
  password_reset_url passwordless PASSWORD_FILE secretName secretArn secretary numSecrets withCredentials
  Access-Control-Allow-Credentials credentialId credentialType cookieName cookieDomain cookieConsent
  idempotencyKey publicKey key keys cacheKey primaryKey sortKey partitionKey apiKeyId accessKeyId keyboard
  monkey privateKeyPath author authors authority authorized authorizationUrl authMethod bypass compass
  passed passenger passport renderPass PWD OLDPWD PASS sessionId signature hash commitHash access private
  token数 CACHE_KEY PARTITION_KEY STRIPE_PUBLISHABLE_KEY SUPABASE_ANON_KEY DB_PASSWORD_FILE pin
  TOKEN_TTL_SECONDS PASSWORD_MIN_LENGTH SESSION_COOKIE_SECURE hotpot discardNumber resenha firstPass
  skipToken skiptoken deltaToken NextForwardToken pagingToken x-idempotency-key x-cache-key observerKey
  designKey routingKey
`);

const refused = (secret) => `the server refused «${secret}», so we stop`;
const HEX = "0f1e2d3c4b5a69788796a5b4c3d2e1f0";
const UUID = "0f1e2d3c-4b5a-4978-8796-a5b4c3d2e1f0";

/** What stands between « and » must become the mask, and all else must stay. */
const unmark = (marked) => ({
  text: marked.replace(/[«»]/g, ""),
  masked: marked.replace(/«[^»]*»/g, "[REDACTED]"),
});

/** A sample for each row of internal/secrets/text/table.ts, under the row's name. */
export const ROW_SAMPLES = Object.entries({
  "AWS": refused(["AK", "IA", "IOSFODNN7EXAMPLE"].join("")),
  "AWS Bedrock": refused(token(["AB", "SK"], 120) + "=="),
  "Anthropic": refused(token(["s", "k-ant-api03-"], 95)),
  "Cloudflare": refused(token(["cf", "ut_"], 48)),
  "GitHub": refused(token(["gh", "p_"], 36)),
  "GitHub, fine-grained": refused(token(["github", "_pat_"], 82)),
  "GitLab": refused(token(["gl", "pat-"], 20)),
  "Google": refused(token(["AI", "za"], 35)),
  "Google AI": `POST /v1beta/models?key=«${token(["A", "Q."], 50)}»&alt=sse`,
  "Grafana": refused(token(["gl", "sa_"], 32) + "_0f1e2d3c"),
  "Grafana Cloud": refused(token(["gl", "c_"], 40) + "+/" + random(60) + "="),
  "Groq": refused(token(["gs", "k_"], 52)),
  "Hugging Face": refused(token(["h", "f_"], 34)),
  "Hugging Face, OAuth": refused(token(["h", "f_oauth_"], 40)),
  "JSR": refused(token(["js", "rp_"], 35)),
  "npm": refused(token(["np", "m_"], 36)),
  "OpenAI": refused(token(["s", "k-proj-"], 100)),
  "OpenAI, and those that copy its form": refused(token(["s", "k-"], 48)),
  "PyPI": refused(token(["py", "pi-"], 150)),
  "SendGrid": refused(`${token(["S", "G."], 22)}.${random(43)}`),
  "Sentry": refused(token(["snt", "ryu_"], 64)),
  "Shopify": refused(token(["shp", "at_"], 32)),
  "Slack": refused(token(["xo", "xb-1234567890-1234567890-"], 24)),
  "Slack, for an app": refused(token(["xa", "pp-1-A01-12-"], 24)),
  "Stripe": refused(token(["sk", "_live_"], 24)),
  "Stripe, for an organization": refused(token(["sk", "_org_"], 40)),
  "Stripe, for a webhook": refused(token(["wh", "sec_"], 32)),
  "Supabase": refused(token(["sb", "_secret_"], 31)),
  "Supabase, personal": refused(["sb", "p_", HEX, "0f1e2d3c"].join("")),
  "Vault": refused(token(["hv", "s."], 90)),
  "JWT": refused(JWT),
  "bcrypt hash": refused(`$2b$10$${random(22)}./${random(29)}`),
  "other hash": refused(
    `$argon2id$v=19$m=65536,t=3,p=4$${random(22)}$${random(20)}+/${random(21)}`,
  ),
  "private key": `${pem("", "BEGIN")}«\n${random(64)}\n»${pem("", "END")}`,
  "URL's password": `postgres://app:«${PW}»@db/shop`,
  "encoded URL's password": `next=postgres%3A%2F%2Fapp%3A«${PW}»%40db%2Fshop`,
  "token as a URL's user": `https://«${random(40)}»@example.com/shop.git`,
  "key or code in a query": `/cb?state=1&code=«4%2F0A${random(60)}»&scope=email`,
  "token in a link": `https://a.example/auth/reset-password/«${HEX}»/?next=/`,
  "Telegram": `https://api.telegram.org/bot123456:«${random(35)}»/sendMessage`,
  "Slack webhook": `https://hooks.slack.com/services/T01/B02/«${PW}»`,
  "Discord webhook": `https://discord.com/api/webhooks/1234/«${random(68)}»?wait=true`,
  "Teams webhook": `https://a.webhook.office.com/webhookb2/a/IncomingWebhook/«${HEX}/${UUID}»`,
  "Mattermost webhook": `https://chat.example/hooks/«${HEX.slice(6)}» said 400`,
  "Rocket.Chat webhook": `https://chat.example/hooks/${HEX.slice(8)}/«${random(48)}»`,
  "Lark webhook": `https://open.larksuite.com/open-apis/bot/v2/hook/«${UUID}»`,
  "Webex webhook": `https://webexapis.com/v1/webhooks/incoming/«${random(90)}»`,
  "Zapier webhook": `https://hooks.zapier.com/hooks/catch/1234/«${random(7)}»/`,
  "Bearer": `refused Bearer «${PW}»`,
  "Basic": `refused Basic «YWRhO${MARK}podW50ZXIy» for ada`,
  "curl": `curl -sS -u ada:«${PW}» https://example.com`,
  "mysql": `mysql -h db -u root -p«${PW}» shop`,
  "redis-cli": `redis-cli -h cache -a «${PW}» ping`,
  "AUTH in redis-cli": `redis-cli -h cache AUTH «${PW}»`,
  "mongosh": `mongosh -u ada -p «${PW}» shop`,
  "sshpass": `sshpass -p «${PW}» ssh ada@host`,
  "docker login": `docker login -u ada -p «${PW}» registry.example`,
  "MySQL's new password": `create user app identified by '«${PW}»'`,
  "PostgreSQL's new password": `ALTER ROLE app WITH PASSWORD '«${PW}»'`,
  "inserted row": `insert into users (email, password) values ('«a@b.c', '${PW}»')`,
  "Drizzle's parameters": `Failed query: select $1, $2\nparams: «ada,${PW}»\n    at run (a.js:1:2)`,
  "logged statement": `Query: update "users" set "password" = $1 -- params: «["${PW}", 7]»`,
  "Prisma's parameters": `Params: «["ada","${PW}"]»`,
  "MySQL's duplicate": `Duplicate entry '«${PW}»' for key 'users.api_token'`,
  "MySQL's syntax error": `the right syntax to use near 'pw = '«${PW}')»' at line 1`,
  "MySQL's wrong value": `Incorrect integer value: '«${PW}»' for column 'n' at row 1`,
  "PostgreSQL's duplicate": `Key (user_id, token)=(«1, ${PW}») already exists.`,
  "PostgreSQL's row": `Failing row contains «(1, null, ${PW}).»`,
  "PostgreSQL's parameter": `unnamed portal parameter $1 = «'${PW}'»`,
  "PostgreSQL's wrong value": `invalid input syntax for type uuid: «"${PW}"»`,
}).map(([name, marked]) => ({ name, ...unmark(marked) }));

export const SECRET_TEXTS = [
  ...lines(String.raw`
cannot reach postgres://app:«PW»@db:5432/shop?sslmode=require, giving up
https://x-access-token:«PW»@example.com/shop.git
redis://:«PW»@cache:6379/0
mongodb+srv://app:«PW»@a.example,b.example/shop
amqp://app:«p@PW»@broker/
mysql://app:«a/b#c?PW»@db/shop
smtp://ada@example.com:«PW»@mail:587
https://app:«a:PW%40»@example.com/?to=ada@example.com
{"url":"https:\/\/app:«PW»@example.com\/"}
/cb?access_token=«PW»
GET /cb?state=1&id_token=«PW»&lang=en HTTP/1.1
see https://example.com/a#access_token=«PW»&expires_in=60.
(from https://example.com/?api_key=«PW»)
/login?user%5Bpassword%5D=«PW»&a=1
/a?token[]=«PW»
Access Key=«PW»
Set-Cookie: «sid=PW; Expires=Wed, 21 Oct 2026 07:28:00 GMT»
/a?%74oken=«PW»
/a?next=/b?token=«PW»&c=3
/a?next=%2Fb%3Faccess_token%3D«PW»&c=3
/a?password=«PW,x=1;y=2»&c=3
/f?X-Amz-Credential=«PW%2Fs3»&X-Amz-Expires=60&X-Amz-Signature=«PW»
/f?sv=2024-05-04&sp=r&sig=«PW%3D»
/f?Expires=1&Signature=«PW~__»&Key-Pair-Id=K2
/f?X-Goog-Signature=«PW»
password=«PW»&user=ada
grant_type=password&client_secret=«PW»&scope=a+b
password=«a%26PW»&user=ada
login failed for user=ada password=«PW», retrying
password="«a PW b»" user=ada
password='«it''s PW»' user=ada
password="«a \" PW»" user=ada
password=«a&b;c,PW» user=ada
password=«@PW»
password=«12:34PW»
/cb?token=«1735689600:9f8ePW»
password=«$PW»
password=«my.PW»
Options(user=ada, apiKey=«PW», retries=3)
[token=«PW»]
export AWS_SECRET_ACCESS_KEY=«a/b+PW==»
aws_secret_access_key = «PW»
//registry.example/:_authToken=«PW»
-Dspring.datasource.password=«PW» -jar app.jar
host=db user=app password=«PW» dbname=shop
Server=db;User Id=sa;Password=«PW»;Encrypt=true
Server=db;Password=«a b PW»;User Id=sa
Password=«PW»;User Id=sa
Driver={ODBC};UID=sa;PWD=«{a;PW}»;
AccountName=shop;AccountKey=«PW+/==»;EndpointSuffix=core.example
jdbc:mysql://db/shop?user=app&password=«PW»
Command failed: deploy --token «PW» --region eu
deploy --db-password=«PW» --dry-run
deploy --api-key "«a PW»" now
keytool -password «PW» -list
["deploy","--token","«PW»"]
curl -H "X-Api-Key: «PW»" https://example.com
curl -H 'Cookie: «a=1; sid=PW»' https://example.com
curl -H 'Authorization: Bearer «PW»' https://example.com
{"user":"ada","password":"«PW»"}
{"password": "«a \"PW\" \\»", "user": "ada"}
{"password":"«,PW»"}
{"a":{"accessToken":"«PW»"},"tokenCount":3}
{"body":"{\"password\":\"«a \\\" PW»\",\"user\":\"ada\"}"}
"{\\\"token\\\":\\\"«PW»\\\",\\\"n\\\":1}"
{"body":"user=ada&password=«PW»","n":1}
{"url":"/cb?token=«PW»","n":1}
{"head":"GET / HTTP/1.1\r\nCookie: «sid=PW»\r\nHost: a\r\n"}
{"password":"«PW, and then the text was cut»
{ user: 'ada', password: '«PW»' }
{'api_key': '«PW»', 'n': 1}
Map(1) { 'token' => '«PW»' }
user: ada, password: «PW»
password: «PW»
signed in with password: «PW» at noon
using token: «PW» for ada
X-Api-Key:«PW»
sent x-auth-token: «PW» and got 401
Authorization: Bearer «PW»
authorization: Basic «PW==»
Proxy-Authorization: Digest «username="a", response="PW»"
Authorization: Token «PW» was refused
Cookie: «a=1; sid=PW» was refused
authorization=Bearer «PW» status=401
refused Bearer «PW», retrying.
refused bearer «PW»
refused Bearer «17|PW».
update users set ${"`password`"} = '«PW»' where id = 7
select id from users where token = '«PW»'
update users set password = «md5('PW»') where id = 7
<user>ada</user><password>«PW»</password>
<wsse:Password Type="PasswordText">«a PW»</wsse:Password>
<secret>«<![CDATA[a<PW]]>»</secret>
<entry key="db.password">«PW»</entry>
<add key="ApiKey" value="«PW»"/>
<login user="ada" password="«PW»"/>
[{"name":"DB_PASSWORD","value":"«PW»"},{"name":"DB_HOST","value":"db"}]
{"Value":"«PW»","Name":"/prod/db/password"}
{ path: [ 'password' ], input: '«PW»', code: 'too_small' }
DB_PASSWORD_PRODUCTION=«PW» OPENAI_KEY=«PW» CACHE_KEY=users
otp=«123456»&cvv=«123»&pin=1234
{"auth":"«ada:PW»","密码":"«PW»"}
senha: «PW»
用户密码：«PW»
401 Incorrect API key provided: «PW». You can find your API key in the settings.
Invalid token given: «abcdefghZq7X»
Failed to refresh token: «PW» was revoked
query: INSERT INTO "user"("email", "apiKey") VALUES ($1, $2) RETURNING "id" -- PARAMETERS: «["a","PW"]»
query failed: UPDATE "notes" SET "text" = ? -- PARAMETERS: «["PW"]»
Query: insert into users values ($1, $2) -- params: «[7, "PW"]»
SELECT "id" FROM "Session" WHERE "token" = $1 LIMIT $2 «["PW",1]»
Executing (default): UPDATE "users" SET "pw_hash"=$1 WHERE "id" = $2; «"PW", 7»
{"text":"update users set password = $1","values":«["PW"]}»
Key ("resetToken")=(«PW») already exists.
`).map((line) =>
      line
        .replace(/«[^»]*»/g, (secret) => secret.replace(/PW(?!D)/g, PW))
    ),
  `Authorization: «Custom ${PW}»`,
  `open /password-reset/«${UUID}» or /invite/«${random(24)}».`,
  `\x1b[94mDELETE\x1b[0m \x1b[94mFROM\x1b[0m t WHERE "token" = $\x1b[32m1 -- PARAMETERS: «["${PW}"]»`,
  `https://qyapi.weixin.qq.com/cgi-bin/webhook/send?key=«${UUID}»`,
  `/maps?q=Porto&key=«${HEX}», and /cb?code=«${HEX.slice(12)}».`,
  `stored «$pbkdf2-sha256$i=600000$${random(22)}$${random(43)}».`,
  `update users\nset token = $1\nwhere id = $2 -- params: «["${PW}", 7]»\ndone`,
  `POST / HTTP/1.1\r\nHost: a\r\nCookie: «sid=${PW}; b=2»\r\nX-Api-Key: «${PW}»\r\nAccept: */*\r\n`,
  `HTTP/1.1 200 OK\nSet-Cookie: «sid=${PW}; Path=/; HttpOnly»\nDate: today`,
  `database:\n  password: «${PW} two»\n  host: db`,
  `Content-Disposition: form-data; name="password"\r\n\r\n«${PW}»\r\n--edge`,
  `Error: no\n    at connect (postgres://app:«${PW}»@db/shop:1:2)`,
  `rejected «${JWT}».`,
  `/verify/«${JWT}»?a=1`,
  `a%20«${JWT}»`,
  ...["", "RSA ", "EC ", "OPENSSH ", "ENCRYPTED "].map((kind) =>
    `key ${pem(kind, "BEGIN")}«\n${random(64)}\n${random(20)}==\n»${pem(kind, "END")} is bad`
  ),
  `${pem("", "BEGIN")}«\\n${random(64)}\\n»${pem("", "END")}`,
  `${pem("", "BEGIN")}«\n${random(64)}\nand cut»`,
  ...[
    ["AS", "IA", "IOSFODNN7EXAMPLE"].join(""),
    token(["gh", "s_"], 36),
    token(["gl", "rt-"], 20),
    token(["rk", "_test_"], 24),
    token(["ya", "29."], 60),
    token(["GOC", "SPX-"], 28),
    token(["wh", "sec_"], 6) + "+/" + random(35) + "=",
    token(["wh", "sec_/"], 31),
    ["sb", "p_v0_", HEX, "0f1e2d3c"].join(""),
    token(["snt", "rya_"], 64),
    token(["snt", "ryi_"], 64),
  ].map(refused),
].map(unmark).concat(ROW_SAMPLES, [
  // What stood without quotes in JSON gets some, so that it still parses.
  { text: '{"password":123456,"n":1}', masked: '{"password":"[REDACTED]","n":1}' },
  {
    text: `{"credentials":{"a":["}${PW}"]},"n":1}`,
    masked: '{"credentials":"[REDACTED]","n":1}',
  },
  {
    text: String.raw`{\"cookie\":[\"${PW}\"]}`,
    masked: String.raw`{\"cookie\":\"[REDACTED]\"}`,
  },
]);

export const PLAIN_TEXTS = [
  ...lines(String.raw`
invalid token: expired
invalid access_token: revoked
token: expired
Failed to refresh token: network error
Failed to get token: 401 Unauthorized
Failed to get token: TypeError: fetch failed
Failed to get token: {"error":"invalid_grant"}
cannot read secret: /run/secrets/db1
requesting token: https://auth1.example/oauth
missing secret: DATABASE_URL
Missing secret: S3_BUCKET
Missing required secret: "r2-bucket"
invalid secret: OAUTH2_CLIENT
Failed to get token: AADSTS70011
Failed to refresh token: AADSTS70011: The scope is not valid
Could not acquire an access token: OAuth2Error
No token provided: please sign in
No API key provided: Unauthorized
invalid input syntax for type uuid: "undefined"
invalid input syntax for type integer: "NaN"
invalid input syntax for type uuid: "[object Object]"
invalid input syntax for type uuid: "me"
Incorrect integer value: 'undefined' for column 'id' at row 1
Query: select "city" from "shops" where "id" = $1 -- params: [7]
rpc failed, params: [1, "latest"]
select a password, or one of ["a", "b"]
Params: []
/users?$skiptoken=RFNwdAIAAQAAAD8&$top=5
/files?key=uploads/2026/report-0f1e2d3c.pdf&code=ERR_HTTP2_STREAM_CANCEL
/verify/0f1e2d3c4b5a6978-report.pdf /confirm/order-2026-12-31 /presets/0f1e2d3c4b5a69788796
/flags?key=new-checkout-flow-v2&code=SAVE20
wrong password: try again
password: must be at least 8 characters
email: required, password: required
missing authorization: please sign in
invalid cookie: malformed
Enter password:
Access denied for user 'app'@'db' (using password: YES)
Failed password for root from 10.0.0.5 port 22 ssh2
Unexpected token '<', "<html>" is not valid JSON
Unexpected token: '}'
missing field "password": required
the password was changed
token:refresh
status: ok, token: valid
password: changed
Bearer access token
WHERE token = :t
POST /oauth/token: 500
http://auth-token:8080/health
arn:aws:secretsmanager:eu-west-1:123456789012:secret:prod/db-AbC123
--- PASS: TestLogin1 (0.01s)
ada : TTY=pts/0 ; PWD=/home/ada ; USER=root
Bearer token is missing
Bearer authentication failed
WWW-Authenticate: Bearer realm="shop", error="invalid_token"
WWW-Authenticate: Basic realm="shop"
Authorization: Bearer undefined
the bearer of bad news
bearer bonds
Basic authentication is off
Basic Information
Basic JavaScript
a basic example
select * from users where password = ?
select * from users where token = $1 and id = $2
update users set password = :hash where id = :id
update users set password=@p1, token=@p2
update users set token = NULL where id = 7
update users set password = crypt($1, gen_salt('bf'))
select 1 from a join b on a.token = b.token
insert into t values ($1) on conflict (id) do update set "token" = "excluded"."token"
insert into users (email, password) values (?, ?)
select * from users where name = 'ada'
Duplicate entry 'ada@example.com' for key 'users.email'
Key (email)=(ada@example.com) already exists.
the right syntax to use near 'form users' at line 1
const token = readToken();
if (token === undefined) return;
tokens.map(token => token.id)
password=
password=""
token=null
password=********
password=[REDACTED]
mustChangePassword=true
{"token":"","secret":false,"pass":10,"fail":0,"credentials":"include","auth":"oauth2"}
GOOGLE_APPLICATION_CREDENTIALS=/etc/app/account.json
usage: login <user> <password>
<password></password><token/>
{"name":"DB_HOST","value":"db"}
https://reporting_service_2024@example.com/shop.git
https://example.com/bot/settings
/hooks/use-state
redis-cli -h cache ping
hf_hub_download failed for FAQ.md in SG.example
PASSWORD=$DB_PASSWORD
token=${"${TOKEN}"}
/reset?token={token}
/reset?token=:token
{"url":"/cb?token=","n":1}
{"password":null,"hasPassword":true,"maxTokens":100}
{"required":["password","email"]}
/items?nextPageToken=CiAKGjBpNDd2&key=title&sort=asc
maxTokens=100 tokenCount=7 idempotencyKey=a1b2c3d4
missing --password flag
use --token or --password
docker login --password-stdin --username ada
psql --no-password shop
deploy --token-file /run/token
deploy --token --verbose
docker run -u 1000:1000 -p8080:80 shop
https://example.com:8443/@ada/posts
https://example.com:8443?to=ada@example.com
ssh://git@example.com/shop.git
git@example.com:shop/api.git
file:///C:/app/node_modules/@scope/kit/mod.js:1:2
mailto:ada@example.com
ada@example.com
4242 4242 4242 4242
550e8400-e29b-41d4-a716-446655440000
e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855
commit 1b59231c0ffee1b59231c0ffee1b59231c0ffee0
sha512-z4PhNX7vuL3xVChQ1m2AB9Yg5AULVxXcg/SpIdNs6c5H0NE8XYXysP+DGNKHfuwvY7kxvUdBeoGlODJ6+SfaPg==
9007199254740993123456
00-0af7651916cd43dd8448eb211c80319c-b7ad6b7169203331-01
task-0af7651916cd43dd8448eb211c80319c
sk-learn-is-a-library-for-models
npm_config_registry_timeout_in_seconds
ASIAN_MARKETS_OPEN_EARLY
glint-and-glimmer-of-the-morning
surveyJsonSchema.pages.length
eyJwYWdlIjoyfQ
ssh-ed25519 AAAAC3NzaC1lZDI1NTE5AAAAIOMqqnkVzrm0SdG6UOoqKLsabgH5C9okWi0dh2l9GKJl
`),
  ["pk", "_live_", random(24)].join("").replace(MARK, "abcd"),
  "-----BEGIN PUBLIC KEY-----\nMFkwEwYHKoZIzj0CAQ\n-----END PUBLIC KEY-----",
  `expected ${pem("", "BEGIN")} at the start`,
  "usage: login --password <password>",
  "validation failed\npassword: must have a digit",
  "Error: no\n    at getToken (file:///app/auth/token.ts:12:3)\n    at file:///app/secret:1:2",
];
