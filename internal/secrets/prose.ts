/**
 * The source of a pattern for a word that continues a sentence about a secret, in the place where
 * the secret could stand: `Bearer token is missing`, `pass --password or --token`.
 */
export const PROSE_WORD: string =
  "(?:[a-z]{1,2}|[Tt]okens?|[Aa]uth(?:entication|orization)?|JWT|YES|NO|schemes?|headers?|credentials?|prefix|format|flag|option|argument|value|access|strategy|missing|(?:in)?(?:valid|correct)|[a-z]{4,}ed|empty|unknown|null|must|was|and|not|for|the|with)(?![\\w=+/@#$%!-]|\\.\\w)";
