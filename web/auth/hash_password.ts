import { problemsOf, refuse } from "../../internal/options.ts";
import { costRule, formatHash, makeHash } from "./_pbkdf2.ts";

/** Options for {@linkcode hashPassword} and {@linkcode verifyPassword}. */
export interface PasswordOptions {
  /** The cost of a new hash. The default is 600,000. On Workers it is 100,000, and more is refused. */
  iterations?: number;
}

/**
 * Hashes a password with PBKDF2-SHA-256 and a random salt. The result holds its own cost, so old
 * hashes still verify when you raise it. It is `$pbkdf2-sha256$i=600000$<salt>$<hash>`, of the password
 * in NFC. Cloudflare cannot verify a hash of more than 100,000 iterations, so on Workers it has that
 * many, also under `wrangler dev`.
 *
 * @example
 * ```ts
 * import { hashPassword, verifyPassword } from "@scope/kit/web";
 * import { assertEquals } from "@std/assert";
 *
 * const hash = await hashPassword("correct horse"); // $pbkdf2-sha256$i=600000$…$…
 * assertEquals(await verifyPassword("correct horse", hash), true);
 * ```
 */
export async function hashPassword(
  password: string,
  options: PasswordOptions = {},
): Promise<string> {
  refuse("hash password", [
    ...typeof password === "string" ? [] : ["it is not a string"],
    ...problemsOf(options, { iterations: costRule() }),
  ]);
  return formatHash(await makeHash(password, options.iterations));
}
