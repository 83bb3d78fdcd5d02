import { BOOLEAN, FUNCTION, problemsOf, refuse } from "../../internal/options.ts";
import { log } from "../../log/log.ts";
import {
  bestCost,
  costRule,
  derive,
  formatHash,
  type Hash,
  makeHash,
  maxCost,
  parseHash,
} from "./_pbkdf2.ts";
import type { PasswordOptions } from "./hash_password.ts";

/** Options for {@linkcode verifyPassword}. `iterations` is what your passwords are hashed with. */
export interface VerifyPasswordOptions extends PasswordOptions {
  /** Checks a hash that `hashPassword` did not make. `compare` from `bcryptjs` fits as it is. */
  verifyOther?(password: string, hash: string): boolean | Promise<boolean>;
  /**
   * Gets a new hash to store, when the password is right but its hash is of another kind or has fewer
   * iterations than a new one, or on Workers more than Cloudflare can verify. It is awaited.
   * If it fails, the default `log` gets a warning, and the
   * password is still right: the next login tries again.
   */
  onRehash?(hash: string): unknown;
}

/**
 * Whether a password is the one that {@linkcode hashPassword} hashed, compared in constant time.
 *
 * Without a hash, as for a user who does not exist, it does the work of one and gives `false`, so
 * that the time taken does not tell who has an account. Pass the `iterations` that you hash with.
 * A hash of another kind takes at least that long too, but a slower kind can be told by its time.
 *
 * @example
 * ```ts
 * import { hashPassword, verifyPassword } from "@scope/kit/web";
 * import { assertEquals, assertStringIncludes } from "@std/assert";
 *
 * assertEquals(await verifyPassword("guess", undefined), false);
 *
 * let stored = await hashPassword("correct horse", { iterations: 1000 });
 * await verifyPassword("correct horse", stored, { onRehash: (hash) => stored = hash });
 * assertStringIncludes(stored, "i=600000");
 * ```
 *
 * @throws {TypeError} If the hash is not one of the kit's, and there is no `verifyOther`.
 */
export async function verifyPassword(
  password: string,
  hash: string | null | undefined,
  options: VerifyPasswordOptions = {},
): Promise<boolean> {
  refuse("verify password", [
    ...typeof password === "string" ? [] : ["it is not a string"],
    ...problemsOf(options, {
      iterations: costRule(),
      verifyOther: FUNCTION,
      onRehash: FUNCTION,
    }),
  ]);
  const { iterations, verifyOther, onRehash } = options;
  if (hash === undefined || hash === null) {
    await makeHash(password, iterations);
    return false;
  }
  const stored = parseHash(hash);
  if (stored) {
    const digest = await derive(password, stored.salt, stored.iterations, stored.digest.length);
    if (digest.reduce((difference, byte, i) => difference | byte ^ stored.digest[i], 0) !== 0) {
      return false;
    }
    const isTooCostly = stored.iterations > maxCost();
    if (onRehash && (isTooCostly || stored.iterations < (iterations ?? bestCost()))) {
      const fresh = await makeHash(password, iterations);
      // Making it may have shown that the runtime allows no more.
      if (isTooCostly || fresh.iterations > stored.iterations) await offer(fresh, onRehash);
    }
    return true;
  }

  if (!verifyOther) {
    const hint = /^\$(?!pbkdf2-sha256\$i=)/.test(hash) ? ", and there is no verifyOther" : "";
    throw new TypeError(`Cannot verify password: its hash is not from hashPassword()${hint}`);
  }
  // Made for a wrong password too, or a quick kind of hash would tell that the account exists.
  const fresh = await makeHash(password, iterations);
  const isRight = await verifyOther(password, hash);
  // Anything else, such as `{ valid: false }`, must not pass for a yes. It may hold the hash.
  refuse("verify password", BOOLEAN.test(isRight) ? [] : ["verifyOther must give true or false"]);
  if (isRight && onRehash) await offer(fresh, onRehash);
  return isRight;
}

/** A database that cannot be written to must not lock out users whose hashes are old. */
async function offer(fresh: Hash, onRehash: (hash: string) => unknown): Promise<void> {
  try {
    await onRehash(formatHash(fresh));
  } catch (error) {
    log.warn("Cannot store a password's new hash", { error });
  }
}
