import type { MiddlewareHandler } from "../app/_hono.ts";
import { answersAt, handlersAhead } from "../app/_routes.ts";
import { type Check, stateOf } from "../app/_state.ts";
import { answerError } from "../app/answers/_answer.ts";
import { hasFields } from "../validation/_body.ts";
import { goOnToValidation, validators } from "../validation/_validators.ts";
import { rules } from "../validation/rules/rules.ts";
import { validate } from "../validation/validate.ts";

/**
 * Middleware that answers 422 to a field that no rule validates, where {@linkcode validate} would
 * leave it out. It covers a query that is validated, and any JSON or form body.
 *
 * With a schema other than {@linkcode rules}, a field is unknown if the schema's output lacks it.
 * So do not use this with a schema that renames fields.
 *
 * @example
 * ```ts
 * import { createApp, refuseUnknownFields, rules, validate } from "@scope/kit/web";
 * import { assertEquals } from "@std/assert";
 *
 * const app = createApp()
 *   .use(refuseUnknownFields())
 *   .get("/", validate("query", rules({ page: ["integer"] })), (c) => c.text("ok"));
 * assertEquals((await app.request("/?pgae=2")).status, 422);
 * ```
 */
export function refuseUnknownFields(): MiddlewareHandler {
  const noFields = validate("body", rules({})) as MiddlewareHandler;
  const check: Check = async (c) => {
    const ahead = handlersAhead(c);
    const isValidated = stateOf(c).validated.includes("body") ||
      ahead.some((handler) => validators.get(handler) === "body");
    if (isValidated || ahead.length === 0 && !answersAt(c, c.req.routeIndex)) return undefined;
    // It is no route, so it throws its refusal.
    return await noFields(c, () => Promise.resolve()).catch((error) => answerError(c, error)) ??
      undefined;
  };
  return (c, next) => {
    stateOf(c).refuseUnknown = true;
    return goOnToValidation(
      c,
      "refuseUnknownFields",
      next,
      hasFields(c.req.raw) ? check : undefined,
    );
  };
}
