// Members that are secret for what stands beside them in their object.
import { REDACTED } from "../../values/markers.ts";
import { looksLikeError, peek } from "../../values/peek.ts";
import type { Copies } from "../copies.ts";
import { MIN_VALUE_LENGTH } from "../text/known_values.ts";
import { isLongCode } from "./guards.ts";
import { type Judge, mayBindSecret } from "./names.ts";
import { NAME_KEY, VALUE_KEY } from "./words.ts";

interface SiblingRule {
  /** The keys that it is for. */
  readonly key: RegExp;
  applies(value: unknown, owner: object, judge: Judge): boolean;
  /** Notes what is secret in the value, and returns what to write in its place, if not the mask. */
  conceal(value: unknown, owner: object, judge: Judge, copies: Copies): string | void;
}

export const SIBLING_RULES: readonly SiblingRule[] = /* @__PURE__ */ (() => [
  // `{ name: "DB_PASSWORD", value }`, `{ path: ["user", "password"], input }`
  {
    key: new RegExp(`(${VALUE_KEY})$`, "i"),
    applies: isNamedAsSecret,
    conceal: (value, _owner, _judge, copies) => copies.addNamed(value),
  },
  // Ajv's `{ instancePath: "/password", data }`. Elsewhere, `data` is too common a key.
  {
    key: /^data$/,
    applies: (value, owner, judge) => namesSecret(peek(owner, "instancePath"), value, judge),
    conceal: (value, _owner, _judge, copies) => copies.addNamed(value),
  },
  // A form's second field for a password: `{ password, confirm }`
  {
    key: /^(confirm|confirmation|repeat|retype)$/i,
    applies: (value, owner, judge) =>
      typeof value === "string" &&
      Object.keys(owner).some((key) => /pass|pw/i.test(key) && judge(key)?.(value)),
    conceal: () => {},
  },
  // The query of an OAuth callback, and the form that trades its code in: `{ code, state }`
  {
    key: /^code$/,
    applies: (value, owner) =>
      typeof value === "string" && isLongCode(value) &&
      // A word, such as "paid", is the state of something else.
      ("grant_type" in owner || !/^[a-z_ ]{4,}$/i.test(`${peek(owner, "state")}`)),
    conceal: (value, _owner, _judge, copies) => copies.addNamed(value),
  },
  // A message that was made from its context: `{ message: "bad …", context: { password } }`. There
  // even a common word is the secret.
  {
    key: /^message$/,
    applies: (value, owner, judge) => secretsQuoted(value, owner, judge).length > 0,
    conceal: (value, owner, judge, copies) =>
      secretsQuoted(value, owner, judge).reduce((text, secret) => {
        copies.addNamed(secret);
        return text.replaceAll(secret, REDACTED);
      }, value as string),
  },
  // The values that were bound to a statement that has failed, or that has a sensitive column.
  {
    key: /^(params|parameters|bindings|bind|values|args)$/,
    applies: (value, owner, judge) =>
      // Prisma gives them as JSON text.
      (typeof value === "string" ? value[0] === "[" : Object(value) === value) &&
      isBoundSecret(owner, judge),
    conceal: (value, owner, _judge, copies) =>
      copies.addBound(value, statementOf(owner)!.replace(LITERAL, "")),
  },
  // An error's statement, into which MySQL's driver writes the values.
  {
    key: /^sql$/,
    applies: (value, owner) => typeof value === "string" && looksLikeError(owner),
    conceal: (value, _owner, judge, copies) => withoutLiterals(value as string, judge, copies),
  },
  // A command for Redis that has a password, or stores a secret: `{ name: "auth", args: ["app", "…"] }`
  {
    key: /^args$/,
    applies: (value, owner, judge) =>
      Array.isArray(value) && isRedisSecret(peek(owner, "name"), value, judge),
    conceal: (value, _owner, _judge, copies) => copies.addBound(value, ""),
  },
])();

const NAMING = /* @__PURE__ */ (() => new RegExp(`(${NAME_KEY})$`, "i"))();

function isNamedAsSecret(value: unknown, owner: object, judge: Judge): boolean {
  for (const key in owner) {
    // Beside a method, a path is that of a request.
    if (!NAMING.test(key) || key === "path" && "method" in owner) continue;
    if (namesSecret(peek(owner, key), value, judge)) return true;
  }
  return false;
}

/** A validator's path is a list of keys, or of objects that have a `key`. */
function namesSecret(name: unknown, value: unknown, judge: Judge): boolean {
  if (typeof name === "string") return judge(name)?.(value) === true;
  return Array.isArray(name) && name.slice(0, 64).some((step) => {
    const key = typeof step === "string" ? step : peek(step, "key");
    return typeof key === "string" && judge(key)?.(value) === true;
  });
}

/** The values under the sensitive keys of an error's context that its message has. */
function secretsQuoted(message: unknown, owner: object, judge: Judge): string[] {
  const context = peek(owner, "context");
  if (typeof message !== "string" || Object(context) !== context) return [];
  return Object.entries(context as object).filter(([key, value]) =>
    /^(string|number)$/.test(typeof value) && `${value}`.length >= MIN_VALUE_LENGTH &&
    message.includes(value) && judge(key)?.(value)
  ).map(([, value]) => `${value}`);
}

/** The statement that an error or a query's record is about. A `query` may also be a search, or a part of a URL. */
function statementOf(owner: object): string | undefined {
  const query = peek(owner, "query") ?? peek(owner, "sql") ?? peek(owner, "text");
  if (typeof query !== "string") return undefined;
  const isStatement = "parameters" in owner || "sql" in owner ||
    /\$\d|\?(?!\w+=)|^\W*(select|insert|update|delete|merge|with|call|exec)\s/i.test(query);
  return isStatement ? query : undefined;
}

function isBoundSecret(owner: object, judge: Judge): boolean {
  const statement = statementOf(owner);
  return statement !== undefined && (looksLikeError(owner) || mayBindSecret(statement, judge));
}

/** A quoted value in SQL, after the column that it is given to or compared with, if there is one. */
const LITERAL = /(\b(\w+)[`"]? ?= ?)?'((?:[^'\\]+|\\.?|'')*)'?/gs;

/** A value stays only where its column is named beside it, and is not sensitive. */
function withoutLiterals(sql: string, judge: Judge, copies: Copies): string {
  const values: string[] = [];
  const rest = sql.replace(LITERAL, (all, start = "", column, value) => {
    if (column && !judge(column)) return all;
    values.push(value);
    return `${start}'${REDACTED}'`;
  });
  copies.addBound(values, rest);
  return rest;
}

function isRedisSecret(name: unknown, args: unknown[], judge: Judge): boolean {
  if (typeof name !== "string") return false;
  const words = [name, ...args.slice(0, 64)].filter((word) => typeof word === "string");
  if (/^(auth|hello|migrate|config|acl)$/i.test(name)) {
    return words.some((word) => /^(auth2?|setuser|requirepass|masterauth)$/i.test(word));
  }
  // Under a field such as `password`, or a key such as `reset_token:7`.
  return /^(h?m?set(nx|ex)?|psetex|getset|xadd)$/i.test(name) &&
    words.some((word) => word.length < 200 && word.split(":").some((part) => judge(part)));
}
