// Keeps `c.json(c.var.user)` from giving a password's hash away.
import { isObject } from "../../internal/options/rules.ts";
import { tagOf } from "../../internal/values/kinds.ts";
import { isPlain } from "../../internal/values/resolve.ts";
import { viewOf } from "../_view.ts";

/** A name, in lower case and with letters only. `passwordChangedAt` is none of these. */
const HASH_NAME =
  /(password|passwd|passphrase|pwd|^pass|^pw)(hash(ed)?|digest|salt|encrypted)?$|^(hashed|encrypted)(pass|pw)$/;
/** The hashes of the kit, bcrypt, Argon2 and scrypt, under any name. */
const HASH = /^\$(pbkdf2[\w-]*|2[abxy]?|argon2\w*|scrypt)\$/;

function isHash(key: PropertyKey, value: unknown): boolean {
  if (typeof value === "string" && HASH.test(value)) return true;
  return (typeof value === "string" || ArrayBuffer.isView(value)) &&
    HASH_NAME.test(String(key).toLowerCase().replace(/[^a-z]/g, ""));
}

/**
 * A user whose hashes, also in the rows inside it, are in no JSON and no spread. `passwordHash` is
 * gone. The other spellings can still be read by name, as their types say.
 */
export function withoutHashes<T>(user: T, depth = 4): T {
  if (!isObject(user) || !mayHaveHash(user, depth)) return user;
  if (Array.isArray(user)) return user.map((item) => withoutHashes(item, depth - 1)) as T;
  const isListed = (key: PropertyKey) => key !== "passwordHash" && !isHash(key, user[key]);
  function change(value: unknown, key: PropertyKey): unknown {
    if (key === "passwordHash") return undefined;
    if (key !== "toJSON" || typeof value !== "function") return withoutHashes(value, depth - 1);
    return () => withoutHashes(value.call(user), depth - 1);
  }
  if (!isPlain(user)) return viewOf(user, change, isListed);
  const copy = {};
  for (const [key, value] of Object.entries(user)) {
    if (key === "passwordHash") continue;
    const member = { value: change(value, key), enumerable: isListed(key) };
    Object.defineProperty(copy, key, { ...member, writable: true, configurable: true });
  }
  return copy as T;
}

function mayHaveHash(value: unknown, depth: number): boolean {
  if (depth === 0 || !/^(Object|Array)$/.test(tagOf(value))) return false;
  return "toJSON" in (value as object) ||
    Object.entries(value as object).some(([key, member]) =>
      key === "passwordHash" || isHash(key, member) || mayHaveHash(member, depth - 1)
    );
}
