import { auth } from "hono/utils/basic-auth";
import { FUNCTION, problemsOf, refuse } from "../../internal/options.ts";
import type { Context, MiddlewareHandler } from "../app/_hono.ts";
import { described } from "../openapi/_descriptions.ts";
import { admit, challenge, REALM, userFrom } from "./_admit.ts";
import { costRule } from "./_pbkdf2.ts";
import type { PasswordOptions } from "./hash_password.ts";
import type { Found, Identified, UserVariables } from "./user.ts";
import { verifyPassword, type VerifyPasswordOptions } from "./verify_password.ts";

/** Options for {@linkcode basicAuth}. `iterations` is what your passwords are hashed with. */
export interface BasicAuthOptions<User> extends PasswordOptions {
  /** Gives the user of that name, with the `passwordHash` that `hashPassword` made. */
  findUser(username: string, c: Context): Found<User>;
  /** As for `verifyPassword`: checks a hash that `hashPassword` did not make, such as bcrypt's. */
  verifyOther?: VerifyPasswordOptions["verifyOther"];
  /** As for `verifyPassword`: gets a new hash to store for a user whose own is out of date. */
  onRehash?(hash: string, user: User, c: Context): unknown;
  /** The name that a browser shows when it asks for the password. The default is `api`. */
  realm?: string;
}

/**
 * Middleware for HTTP Basic authentication. It puts the user on the context and `userId` in the
 * log, or answers 401, in the same time for an unknown name as for a wrong password.
 *
 * Each request costs a password hash, which is slow on purpose. For a busy API, issue a token.
 *
 * @example
 * ```ts
 * import { basicAuth, createApp, hashPassword } from "@scope/kit/web";
 * import { assertEquals } from "@std/assert";
 *
 * const ada = { id: 1, name: "Ada", passwordHash: await hashPassword("lovelace") };
 * const auth = basicAuth({ findUser: (name) => name === "ada" ? ada : undefined });
 * const app = createApp().get("/me", auth, (c) => c.json(c.var.user));
 * const headers = { authorization: `Basic ${btoa("ada:lovelace")}` };
 * assertEquals(await (await app.request("/me", { headers })).json(), { id: 1, name: "Ada" });
 * ```
 */
export function basicAuth<User extends Identified & { passwordHash: string | null }>(
  options: BasicAuthOptions<User>,
): MiddlewareHandler<{ Variables: UserVariables<User> }> {
  refuse("set up Basic authentication", [
    ...problemsOf(options, {
      findUser: FUNCTION,
      verifyOther: FUNCTION,
      onRehash: FUNCTION,
      realm: REALM,
      iterations: costRule(),
    }),
    ...options?.findUser === undefined ? ["findUser is missing"] : [],
  ]);
  const { realm = "api", iterations, verifyOther } = options;
  const header = `Basic realm="${realm}", charset="UTF-8"`;
  const middleware: MiddlewareHandler = async (c, next) => {
    const given = auth(c.req.raw);
    if (!given) return await challenge(c, middleware, header, "no credentials");
    // RFC 7617 forbids them, and PostgreSQL would fail on a zero.
    const isName = !/\p{Cc}/u.test(given.username);
    const user = isName ? await userFrom(() => options.findUser(given.username, c)) : undefined;
    const onRehash = options.onRehash && ((hash: string) => options.onRehash!(hash, user!, c));
    const checks = { iterations, verifyOther, onRehash };
    if (await verifyPassword(given.password, user?.passwordHash, checks)) {
      return await admit(c, user!, next);
    }
    return await challenge(c, middleware, header, user ? "wrong password" : "unknown user");
  };
  return described(middleware, { kind: "security", scheme: "basic" });
}
