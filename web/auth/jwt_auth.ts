import { decode, verify } from "hono/jwt";
import type { CryptoKey, JsonWebKey } from "../../internal/http/web_types.ts";
import {
  BOOLEAN,
  FUNCTION,
  isObject,
  OBJECT,
  oneOf,
  problemsOf,
  refuse,
  STRING,
  UNCHECKED,
} from "../../internal/options.ts";
import { utf8Length } from "../../internal/text/encoding.ts";
import { peek } from "../../internal/values/peek.ts";
import type { Context, MiddlewareHandler } from "../app/_hono.ts";
import { described } from "../openapi/_descriptions.ts";
import { admit, challenge, REALM, userFrom } from "./_admit.ts";
import type { Found, Identified, UserVariables } from "./user.ts";

/** A shared secret of at least 32 bytes, or a public key as PEM text, a JWK or a `CryptoKey`. */
export type JwtKey = string | JsonWebKey | CryptoKey;

/** The claims of a token whose signature and times are right. */
export interface JwtClaims {
  /** Whom the token is about. */
  sub?: string;
  /** Any other claim. */
  [claim: string]: unknown;
}

/** Options for {@linkcode jwtAuth}. */
export interface JwtAuthOptions<User> {
  /** The key, or a function that finds it for a request, as in a Worker's `c.env`. */
  secret: JwtKey | ((c: Context) => JwtKey | Promise<JwtKey>);
  /** The one algorithm that is accepted. The default is `HS256`. */
  algorithm?: `${"HS" | "RS" | "PS" | "ES"}${256 | 384 | 512}` | "EdDSA";
  /** Gives the user whom the claims name. */
  findUser(claims: JwtClaims, c: Context): Found<User>;
  /** What `iss` must be. */
  issuer?: string;
  /** What `aud` must be or include. Without it, a token that has an `aud` is for someone else. */
  audience?: string;
  /** `false` lets in a token that has no `exp`, and so never expires. */
  requireExpiry?: boolean;
  /** The realm in `WWW-Authenticate`. The default is `api`. */
  realm?: string;
}

/**
 * Middleware for bearer tokens, which you make with `sign` from `hono/jwt`. It puts the user on the
 * context and `userId` in the log. A token gets 401 if it is unsigned, forged, of another algorithm,
 * expired, without `exp`, or meant for another audience. The log has the reason, and never the token.
 *
 * Its `typ` may be `JWT`, or `at+jwt` as for an OAuth access token. Its `nbf` may be up to 30 seconds
 * ahead, because clocks differ.
 *
 * @example
 * ```ts
 * import { createApp, jwtAuth } from "@scope/kit/web";
 * import { assertEquals } from "@std/assert";
 * import { sign } from "hono/jwt";
 *
 * const secret = "at least thirty-two random bytes, from the config";
 * const auth = jwtAuth({ secret, findUser: ({ sub }) => sub === "1" ? { id: 1 } : undefined });
 * const app = createApp().get("/me", auth, (c) => c.json(c.var.user));
 * const token = await sign({ sub: "1", exp: Date.now() / 1000 + 3600 }, secret);
 * const response = await app.request("/me", { headers: { authorization: `Bearer ${token}` } });
 * assertEquals(await response.json(), { id: 1 });
 * ```
 */
export function jwtAuth<User extends Identified>(
  options: JwtAuthOptions<User>,
): MiddlewareHandler<{ Variables: UserVariables<User> }> {
  const algorithms = ["HS", "RS", "PS", "ES"].flatMap((kind) =>
    [256, 384, 512].map((n) => kind + n)
  );
  refuse("set up JWT authentication", [
    ...problemsOf(options, {
      secret: UNCHECKED, // its value must not be shown
      algorithm: oneOf([...algorithms, "EdDSA"]),
      findUser: FUNCTION,
      issuer: STRING,
      audience: STRING,
      requireExpiry: BOOLEAN,
      realm: REALM,
    }),
    ...typeof options?.secret === "function" ? [] : problemsOfKey(options?.secret),
    ...options?.findUser === undefined ? ["findUser is missing"] : [],
  ]);
  const { secret, algorithm: alg = "HS256", issuer: iss, audience: aud, realm = "api" } = options;
  const header = `Bearer realm="${realm}"`;

  const middleware: MiddlewareHandler = async (c, next) => {
    const token = /^bearer +(\S+)$/i.exec(c.req.header("authorization") ?? "")?.[1];
    if (token === undefined) return await challenge(c, middleware, header, "no token");
    const reject = (reason: string) =>
      challenge(c, middleware, `${header}, error="invalid_token"`, reason);
    const key = typeof secret === "function" ? await secret(c) : secret;
    refuse("verify token", problemsOfKey(key));
    let claims: JwtClaims;
    try {
      const { header, payload } = decode(token);
      if (!OBJECT.test(payload)) return reject("JwtTokenInvalid");
      const typ = peek(header, "typ") === undefined ? undefined : ["JWT", "at+jwt"];
      // `iat` only informs, and a signer whose clock is a second ahead must not lock its users out.
      claims = await verify(token, key as string, { alg, iss, aud, typ, iat: false, nbf: false });
    } catch (error) {
      // Only the name, because the message quotes the token. Any other error is a fault of the key.
      const name = String(peek(error, "name"));
      if (name.startsWith("Jwt")) return await reject(name);
      throw error;
    }
    const fault = faultOf(claims, options);
    if (fault) return await reject(fault);
    const user = await userFrom(() => options.findUser(claims, c));
    return user ? await admit(c, user, next) : await reject("unknown user");
  };
  return described(middleware, { kind: "security", scheme: "bearer" });
}

/** How many seconds a signer's clock may be ahead. */
const MAX_SKEW = 30;
/** As seconds this is in the year 33658, and as milliseconds it was in 2001. */
const MILLISECONDS_FROM = 1e12;

/** Why a token that Hono has verified must still be refused, if it must. */
function faultOf(
  { exp, nbf = 0, aud }: JwtClaims,
  { audience, requireExpiry = true }: JwtAuthOptions<unknown>,
): string | undefined {
  if (exp === undefined && requireExpiry) return "no exp, and requireExpiry is on";
  if (exp as number >= MILLISECONDS_FROM) return "exp is in milliseconds, and must be in seconds";
  if (typeof nbf !== "number" || nbf > Date.now() / 1000 + MAX_SKEW) return "JwtTokenNotBefore";
  if (aud === undefined || audience) return undefined;
  return `aud is ${JSON.stringify(aud)}, but no audience is set`;
}

function problemsOfKey(key: unknown): string[] {
  // RFC 7518 asks for 256 bits: a shorter secret can be found from one token, by trying them all.
  if (typeof key === "string") return utf8Length(key) < 32 ? ["secret is under 32 bytes"] : [];
  return isObject(key) ? [] : ["secret is missing, or is not a key"];
}
