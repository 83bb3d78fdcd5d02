import { integer, problemsOf, refuse } from "../../internal/options/rules.ts";
import { derive, makeHash, MAX_ITERATIONS, parseHash } from "./_pbkdf2.ts";
import type { PasswordOptions } from "./hash_password.ts";

/**
 * Whether a password is the one that {@linkcode hashPassword} hashed, compared in constant time.
 *
 * Without a hash, as for a user who does not exist, it does the work of one and gives `false`, so
 * that the time taken does not tell who has an account. Pass the `iterations` that you hash with.
 *
 * @example
 * ```ts
 * import { verifyPassword } from "@scope/kit/web";
 * import { assertEquals } from "@std/assert";
 *
 * const users = new Map<string, { passwordHash: string }>();
 * assertEquals(await verifyPassword("guess", users.get("nobody")?.passwordHash), false);
 * ```
 *
 * @throws {TypeError} If the hash is not one of the kit's, which is a fault in what was stored.
 */
export async function verifyPassword(
  password: string,
  hash: string | null | undefined,
  options: PasswordOptions = {},
): Promise<boolean> {
  refuse("verify password", [
    ...typeof password === "string" ? [] : ["it is not a string"],
    ...problemsOf(options, { iterations: integer(1, MAX_ITERATIONS) }),
  ]);
  if (hash === undefined || hash === null) {
    await makeHash(password, options.iterations);
    return false;
  }
  const stored = parseHash(hash);
  if (!stored) throw new TypeError("Cannot verify password: its hash is not from hashPassword()");
  const digest = await derive(password, stored.salt, stored.iterations, stored.digest.length);
  return digest.reduce((difference, byte, i) => difference | byte ^ stored.digest[i], 0) === 0;
}
