// The two ends of authentication: a user who is let in, and a request that is not.
import type { Context, Next } from "hono";
import { statusOf } from "../../errors/chain/status_of.ts";
import { UnauthenticatedError } from "../../errors/standard.ts";
import { meaningOf } from "../../handlers/internal.ts";
import { type Rule, STRING } from "../../internal/options.ts";
import { peek } from "../../internal/values/peek.ts";
import { servedOf } from "../app/_served.ts";
import { translateError } from "../app/answers/_failure.ts";
import { refuseRequest } from "../app/answers/_refusal.ts";
import { withoutSecretFields } from "./_without_secrets.ts";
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
