// The two ends of authentication: a user who is let in, and a request that is not.
import type { Context, Next } from "hono";
import { statusOf } from "../../errors/chain/status_of.ts";
import { UnauthenticatedError } from "../../errors/standard.ts";
import { meaningOf } from "../../handlers/internal.ts";
import { isObject, type Rule, STRING } from "../../internal/options.ts";
import { judgeName } from "../../internal/secrets/keys/names.ts";
import { peek, tagOf } from "../../internal/values/peek.ts";
import { isPlain } from "../../internal/values/resolve.ts";
import { viewOf } from "../_service.ts";
import { servedOf } from "../app/_state.ts";
import { translateError } from "../app/answers/_failure.ts";
import { refuseRequest } from "../app/answers/_watch_handlers.ts";
import type { Found, Identified } from "./user.ts";

export const REALM: Rule = {
  expected: "ASCII text without quotes or backslashes",
  test: (value) => STRING.test(value) && /^[ !#-[\]-~]+$/.test(value as string),
};

/** Goes on with the user on the context, and the user's id on every later record. */
export function admit(c: Context, user: Identified, next: Next): Promise<void> {
  c.set("user", withoutSecretFields(user));
  const served = servedOf(c);
  if (!served) return next();
  const fields = { userId: user.id };
  served.bind(fields);
  c.set("log", served.logger);
  return served.run(next, fields);
}

/** A 401. The reason is for the log alone: it would tell a client who has an account. */
export function challenge(
  c: Context,
  middleware: object,
  header: string,
  reason: string,
): Promise<Response> {
  const error = new UnauthenticatedError(undefined, { context: { reason }, stack: false });
  return refuseRequest(c, middleware, error, { "www-authenticate": header });
}

/**
 * What `findUser` gives. If it throws because it finds no row, or because the name does not fit the
 * column, as "abc" for an integer id, that is no user, and not a 404 or a 400.
 */
export async function userFrom<User>(find: () => Found<User>): Promise<User | null | undefined> {
  try {
    return await find();
  } catch (error) {
    const meaning = meaningOf(translateError(error));
    if ("error" in meaning && statusOf(meaning.error) === 404) return undefined;
    if (peek(error, "code") === "INVALID_VALUE" && peek(error, "name") === "DatabaseError") {
      return undefined;
    }
    throw error;
  }
}

// Keeps `c.json(c.var.user)` from giving away a password's hash, a token or a key.

/** The hashes of the kit, bcrypt, Argon2 and scrypt, under any name. */
const HASH = /^\$(pbkdf2[\w-]*|2[abxy]?|argon2\w*|scrypt)\$/;

/**
 * The log's own `keys` do not count: a user may well be sent an address that the log must not have.
 * A secret that is unset is left out too, or the JSON would tell who has asked for a reset.
 */
function isSecret(key: PropertyKey, value: unknown): boolean {
  if (typeof value === "string" && HASH.test(value)) return true;
  const guard = judgeName(String(key));
  return guard !== undefined && (value === null || value === "" || guard(value));
}

/**
 * A user whose secrets, also in the rows inside it, are in no JSON and no spread. `passwordHash` is
 * gone. The others can still be read by name, as their types say.
 */
function withoutSecretFields<T>(user: T, made = new Map<unknown, unknown>()): T {
  if (made.has(user)) return made.get(user) as T;
  if (!isObject(user) || !mayHaveSecret(user, new Set())) return user;
  const isListed = (key: PropertyKey) => !isSecret(key, user[key]);
  function change(value: unknown, key: PropertyKey): unknown {
    if (key === "passwordHash") return undefined;
    if (key === "toJSON" && typeof value === "function") {
      return () => withoutSecretFields(value.call(user));
    }
    // A secret that is asked for by name is given whole.
    return isSecret(key, value) ? value : withoutSecretFields(value, made);
  }
  if (!Array.isArray(user) && !isPlain(user)) {
    return made.set(user, viewOf(user, change, isListed)).get(user) as T;
  }
  const copy = Array.isArray(user) ? [] : {};
  made.set(user, copy); // before its members, which may lead back to it
  for (const [key, value] of Object.entries(user)) {
    if (key === "passwordHash") continue;
    const member = { value: change(value, key), enumerable: isListed(key) };
    Object.defineProperty(copy, key, { ...member, writable: true, configurable: true });
  }
  return copy as T;
}

function mayHaveSecret(value: unknown, seen: Set<unknown>): boolean {
  if (!/^(Object|Array)$/.test(tagOf(value)) || seen.has(value)) return false;
  seen.add(value);
  return "toJSON" in (value as object) ||
    Object.entries(value as object).some(([key, member]) =>
      isSecret(key, member) || mayHaveSecret(member, seen)
    );
}
