// The words by which a key is judged, in lower case and run together. names.ts says how.

function list(words: string): readonly string[] {
  return words.trim().split(/\s+/);
}

/** "Password" in the other languages of the kit's dictionary, as people spell it in a key. */
export const TRANSLATIONS: readonly string[] = [
  "contraseña",
  "contrasena",
  "mot de passe",
  "passwort",
  "kennwort",
  "пароль",
  "密码",
  "密碼",
  "पासवर्ड",
  "كلمة المرور",
  "كلمة السر",
];

/** A key that ends in one of these names a secret, even inside a word: `PGPASSWORD`. */
export const SECRETS: readonly string[] = /* @__PURE__ */ list(`
  password passwords passwd passphrase passphrases passcode passcodes pwd secret secrets
  credential credentials token jwt cookie cookies authorization authheader basicauth
  apitokens accesstokens authtokens refreshtokens
  mnemonic mnemonicphrase mnemonicwords seedphrase seedwords recoveryphrase secretphrase
  codeverifier pkceverifier clientassertion dockerconfigjson
`);

/** These do so only where a word starts: `cardNumber`, but not `discardNumber`. */
export const WHOLE_SECRETS: readonly string[] = /* @__PURE__ */ list(`
  senha pw otp totp hotp otpcode totpcode onetimecode mfacode 2facode twofactorcode verificationcode
  otpseed totpseed mfaseed 2faseed twofactorseed resetcode authcode authorizationcode
  recoverycode recoverycodes backupcode backupcodes securityanswer securityanswers
  cvv cvc cvvcode cvccode securitycode cardverificationvalue
  cardnumber creditcardnumber cardnum cardno ccnumber ccnum
`);

/** Words after a secret that only say which form of it this is: `passwordHash`. */
export const FORMS: readonly string[] = /* @__PURE__ */ list(`
  hash hashed digest confirm confirmation repeat again new old value string plain text raw
  encrypted salt header jar json pem hex base b64 prod dev test
`);

/** Words after a secret that say where it is used: `dbPasswordStaging`. */
export const ENVIRONMENTS: readonly string[] = /* @__PURE__ */ list(`
  production prd live staging stage stg development testing sandbox preview preprod canary demo
  beta qa uat ci local primary secondary replica backup readonly current previous eu us
`);

/** Services, whose `key` is a secret in any spelling, and whose name may follow one: `openaiKey`. */
export const SERVICES: readonly string[] = /* @__PURE__ */ list(`
  openai anthropic claude gemini groq mistral cohere deepseek openrouter huggingface aws azure gcp
  github gitlab stripe paypal sendgrid mailgun mailchimp postmark resend twilio supabase
  servicerole serviceaccount datadog cloudflare
`);

/** Words that make a `key` a secret one, even run together: `MYAPIKEY`. */
export const SECRET_KEYS: readonly string[] = /* @__PURE__ */ list(`
  api access private signing secret encryption decryption master auth account subscription license
  ssh tls hmac jwt aes webhook
`);

/** Words that say who holds a `key`, or what it lets them do, where a word starts: `adminKey`. */
export const KEY_HOLDERS: readonly string[] = /* @__PURE__ */ list(`
  admin root app application service session function functions server client consumer developer
  merchant partner bot sdk integration shared deploy deployment write ingest ingestion management
  security recovery cipher crypto encrypt sign signature priv otp totp mfa
`);

/** Words that make a `KEY` one that finds or sorts things, or that tell of a fault: `CACHE_KEY`. */
export const PLAIN_KEYS: readonly string[] = /* @__PURE__ */ list(`
  cache primary foreign unique composite natural surrogate sort order group partition shard range
  hash row column index lookup search query filter map dedup dedupe deduplication idempotency
  routing binding correlation lock mutex limit throttle queue topic stream channel job task event
  message record item entry entity object file blob bucket s3 storage store kv redis state context
  config setting settings metadata meta data id name label tag field attribute property param
  parameter prefix path route locale language translation i18n theme flag feature project issue
  cursor page next last start end parent hot shortcut modifier ctrl alt shift enter escape tab
  site anon host duplicate dup invalid missing unknown bad no
`);

/** Words that make a `pass` a password, even run together: `dbpass`. */
export const SECRET_PASSES: readonly string[] = /* @__PURE__ */ list(`
  db sql smtp mail user admin auth proxy redis mongo pg ftp ldap root key store require
`);

/** Words that make a `pass` a round of work, a result, a filter or a ticket: `renderPass`. */
export const PLAIN_PASSES: readonly string[] = /* @__PURE__ */ list(`
  render compute shadow depth draw compile compiler optimization layout forward backward first
  second third last final next current previous one two single multi each test tests check checks
  lint did does will must can all total low high band by boarding day season battle game
`);

/**
 * In the name of a variable, any word may follow a secret, as a region or a customer does:
 * `DB_PASSWORD_ACME`. But these tell about the secret: `DB_PASSWORD_FILE`.
 */
export const ABOUT: readonly string[] = /* @__PURE__ */ list(`
  file filename path dir directory location url uri endpoint host port domain route page link arn
  ref id ids name names label alias prefix suffix type kind format encoding algorithm alg method
  mode scheme version length len size bytes bits min max minimum maximum count limit limits budget
  cost rate usage rounds iterations attempts retries ttl lifetime life lifespan age expiry expires
  expire expiration exp validity timeout duration interval period window leeway time date at ms
  seconds minutes hours days issuer audience scope scopes claim claims subject policy pattern regex
  rules strength complexity history reset change update rotation refresh field param parameter var
  env variable key template email message error failure success request invalid missing mismatch
  found status state provider source backend driver store storage manager engine mount namespace
  project region table bucket cache command cmd stdin prompt hint check validation auth
  authentication login flow grant address symbol decimals
`);

/** A key that starts with one of these words asks about a secret, or counts some: `isValidToken`. */
export const QUESTIONS: readonly string[] = /* @__PURE__ */ list(`
  has is should needs require requires num number
`);

/** So does one that has nothing else before the secret: `showPassword`. */
export const SWITCHES: readonly string[] = /* @__PURE__ */ list(`
  has is no use uses with without show max total
`);

/** And one that has such a word between others and the secret: `costPerToken`. */
export const LINKS: readonly string[] = /* @__PURE__ */ list("has per first allow");

/** Words that make a `token` a place in a list, or a handle for some work: `nextPageToken`. */
export const PLAIN_TOKENS: readonly string[] = /* @__PURE__ */ list(`
  nextpage prevpage previouspage startpage nextforward nextbackward continuation continue pagination
  paging cursor scroll skip delta marker bookmark offset starting resume cancel cancellation
  idempotency
`);

// An object may have a name in one member and its value in another, as Kubernetes' variables, HAR
// files and the errors of validators do. These are the keys of those members, in any letter case.

/** The member that has the name. The key may have more words before it, as `ParameterKey` has. */
export const NAME_KEY = "name|key|path|field|property|param|parameter|label|header|variable";

/** The member that has the value, or a copy of it such as `originalValue`. */
export const VALUE_KEY = "value|values|input";
