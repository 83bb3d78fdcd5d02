// A Hono app catches what its routes throw, so the request's record would have no error. Without an
// `onError` it also prints that error, with any secret in it.
import { patch } from "../../../internal/globals/patch.ts";
import { isError } from "../../../internal/values/kinds.ts";
import { peek } from "../../../internal/values/peek.ts";
import { log } from "../../../log/log.ts";
import { Served } from "../../requests/_served.ts";
import { hasMethod } from "../../requests/_server_info.ts";
import { meaningOf, problemFor, takeResponse } from "../../requests/answers/_answer.ts";
import { withoutSecrets } from "../_without_secrets.ts";

interface Context {
  readonly req: { readonly raw: Request };
  newResponse(body: string | null, response: Response): Response;
}

type ErrorHandler = (error: unknown, c: Context) => Response | Promise<Response>;

export function isHono(app: object): app is { onError(handler: ErrorHandler): void } {
  return ["errorHandler", "onError", "route"].every((name) => hasMethod(app, name));
}

/** Has a Hono app's errors logged. If it has no `onError`, they are answered as problems too. */
export function watchHonoErrors(app: object, debug: boolean | undefined): void {
  if (!isHono(app)) return maskPrintedErrors();
  const own = peek(app, "errorHandler") as ErrorHandler;
  const isDefault = own === peek(Reflect.construct(app.constructor, []), "errorHandler");
  const onError: ErrorHandler = async (thrown, c) => {
    // Middleware may have replaced the request, but not the `ctx`.
    const served = Served.of(c.req.raw) ?? Served.of(peek(c, "executionCtx") as object);
    const meaning = meaningOf(thrown);
    if (!served || !("error" in meaning)) return await own(thrown, c);
    let response;
    // Hono's own exception has a response, such as the challenge of its `basicAuth`.
    if (isDefault && !hasMethod(thrown, "getResponse")) {
      const problem = problemFor(served, meaning, { debug, request: c.req.raw });
      response = c.newResponse(await problem.text() || null, problem);
    } else response = await own(thrown, c);
    const ending = served.ending ??
      (response?.status >= 400 ? { error: meaning.error } : undefined);
    response = takeResponse(served, c.req.raw, response);
    served.end(ending);
    return response;
  };
  app.onError(onError);
}

/** An app that is out of reach, as in `{ fetch: app.fetch }`, gives its errors to `console.error`. */
function maskPrintedErrors(): void {
  const print = console.error;
  const masked = (value: unknown) => isError(value) ? withoutSecrets(value, log) : value;
  patch(console, "error", (...args: unknown[]) => print.apply(console, args.map(masked)));
}
