import type { ToResponseOptions } from "../../../errors/wire/types.ts";
import { BOOLEAN, problemsOf, refuse, withMethods } from "../../../internal/options.ts";
import { Served } from "../_served.ts";
import { answerNodeError } from "./_write_answer.ts";
import type { NodeErrorHandler } from "./types.ts";

/**
 * Makes the error middleware for Express, or the error handler for Fastify, that answers as
 * `toResponse` does. The framework's own refusals, such as malformed JSON or a body that is too
 * large, keep their status. Any other library's `status` is a 500.
 *
 * The error joins the closing record of {@linkcode logNodeRequests}. Without that, a 5xx is logged
 * by itself. If part of the response has been sent, the connection is closed, so that the client does
 * not take half a response for a whole one.
 *
 * @example
 * ```ts ignore
 * app.use(answerNodeProblems()); // Express, after the routes
 * fastify.setErrorHandler(answerNodeProblems());
 * ```
 */
export function answerNodeProblems(
  options: Pick<ToResponseOptions, "debug" | "catalog"> = {},
): NodeErrorHandler {
  refuse(
    "answer problems",
    problemsOf(options, { debug: BOOLEAN, catalog: withMethods("detect", "translate") }),
  );
  const { debug, catalog } = options;
  // Express knows error middleware by its four parameters.
  return (error, request, response, _next) =>
    answerNodeError(Served.of(request), error, request, response, { debug, catalog });
}
