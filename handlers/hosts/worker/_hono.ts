// A Hono app catches what its routes throw, so the request's record would have no error. Without an
// `onError` it also prints that error, with any secret in it.
import { patch } from "../../../internal/globals/patch.ts";
import { isLogging } from "../../../internal/record/reporter.ts";
import { isError } from "../../../internal/values/brand.ts";
import { peek } from "../../../internal/values/peek.ts";
import { log } from "../../../log/log.ts";
import { Served } from "../../requests/_served.ts";
import { hasMethod } from "../../requests/_server_info.ts";
import { meaningOf, problemFor, takeResponse } from "../../requests/answers/_answer.ts";
import { withoutSecrets } from "../_without_secrets.ts";
import { Invocation } from "./_invocation.ts";

interface Context {
  readonly req: { readonly raw: Request };
  newResponse(body: string | null, response: Response): Response;
}

type ErrorHandler = (error: unknown, c: Context) => Response | Promise<Response>;

/** It asks for an own member first, because an RPC stub has a method of every name. */
export function isHono(app: unknown): app is { onError(handler: ErrorHandler): void } {
  return Object.hasOwn(Object(app), "errorHandler") &&
    ["errorHandler", "onError", "route"].every((name) => hasMethod(app, name));
}

/** Has a Hono app's errors logged. If it has no `onError`, they are answered as problems too. */
export function watchHonoErrors(app: object, debug: boolean | undefined): void {
  if (!isHono(app)) return watchPrintedErrors();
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

/** What `watchPrintedErrors` has put in the console's place. */
let watching: unknown;

/** An app that is out of reach, as in `{ fetch: app.fetch }`, gives its errors to `console.error`. */
function watchPrintedErrors(): void {
  const print = console.error;
  if (print === watching) return;
  patch(
    console,
    "error",
    watching = (...args: unknown[]) => {
      if (isLogging()) return print.apply(console, args);
      const invocation = args.length === 1 && isError(args[0]) ? Invocation.likely() : undefined;
      if (invocation) invocation.printed = args[0] as Error;
      print.apply(
        console,
        args.map((value) => isError(value) ? withoutSecrets(value, log) : value),
      );
    },
  );
}
