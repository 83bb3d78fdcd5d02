// Words that go on with a sentence about a secret, in the place where the secret could stand:
// `Bearer token is missing`, `pass --password or --token`.

const PROSE: readonly string[] =
  /* @__PURE__ */ (() =>
    `token tokens Token Tokens auth authentication authorization Auth Authentication Authorization
  JWT YES NO scheme schemes header headers credential credentials prefix format flag option argument
  value access strategy missing valid invalid correct incorrect empty unknown null must was and not
  for the with`.split(/\s+/))();

export function startsWithProse(text: string): boolean {
  const [word] = /^[A-Za-z]+(?![\w=+/@#$%!-]|\.\w)/.exec(text) ?? [""];
  // Also any word of one or two letters, and a participle such as `expired`.
  return PROSE.includes(word) || /^([a-z]{1,2}|[a-z]{4,}ed)$/.test(word);
}

/** What a program writes when it has no value to write. */
export function isNoValue(text: string): boolean {
  return /^(undefined|null|NaN|true|false|Invalid Date|\[object Object\])$/.test(text);
}
