// Keeps `c.json(c.var.user)` from giving away a password's hash, a token or a key.
import { isObject } from "../../internal/options.ts";
import { judgeName } from "../../internal/secrets/keys/names.ts";
import { tagOf } from "../../internal/values/kinds.ts";
import { isPlain } from "../../internal/values/resolve.ts";
import { viewOf } from "../_view.ts";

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
export function withoutSecretFields<T>(user: T, made = new Map<unknown, unknown>()): T {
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
