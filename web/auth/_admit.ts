// The two ends of authentication: a user who is let in, and a request that is not.
import type { Context, Next } from "hono";
import { UnauthenticatedError } from "../../errors/standard.ts";
import { Exchanges } from "../../handlers/internal.ts";
import { type Rule, STRING } from "../../internal/options/rules.ts";
import { KitLogger } from "../../log/internal.ts";
import { answerError } from "../app/_answer.ts";
import type { Identified } from "./user.ts";

export const REALM: Rule = [
  "ASCII text without quotes or backslashes",
  (value) => STRING[1](value) && /^[ !#-[\]-~]+$/.test(value as string),
];

/** Goes on with the user on the context, and the user's id on every later record. */
export function admit(c: Context, user: Identified, next: Next): Promise<void> {
  // So that `c.json(c.var.user)` cannot give the hash away.
  if (Object.hasOwn(user, "passwordHash")) {
    const { passwordHash: _, ...members } = Object.getOwnPropertyDescriptors(user);
    user = Object.create(Object.getPrototypeOf(user), members);
  }
  c.set("user", user);
  const exchange = Exchanges.get(c.req.raw);
  if (!exchange) return next();
  const fields = { userId: user.id };
  const logger = exchange.logger = exchange.logger.with(fields);
  exchange.annotated = exchange.annotated?.with(fields);
  c.set("log", logger);
  return KitLogger.originOf(logger)?.family.context ? logger.scope(fields, next) : next();
}

/** A 401. The reason is for the log alone: it would tell a client who has an account. */
export function challenge(
  c: Context,
  header: string,
  reason: string,
): Promise<Response> {
  c.header("www-authenticate", header);
  return answerError(c, new UnauthenticatedError(undefined, { context: { reason }, stack: false }));
}
