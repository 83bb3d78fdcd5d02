import { KitError } from "../../errors/kit_error.ts";
import { OF_BODY, OF_SUCCESS, titleOf } from "../../internal/http/statuses.ts";
import {
  arrayOf,
  BOOLEAN,
  integer,
  problem,
  problemsOf,
  refuse,
  STRING,
} from "../../internal/options.ts";
import { isError } from "../../internal/values/brand.ts";
import type { Context, Env, MiddlewareHandler } from "../app/_hono.ts";
import { SCHEMA } from "../validation/_faults.ts";
import { messageFor } from "../validation/_messages.ts";
import type { OutputOf, StandardSchema } from "../validation/standard_schema.ts";
import {
  described,
  descriptionOf,
  resolverOf,
  type RespondsOptions,
  showToHonoOpenApi,
} from "./_descriptions.ts";
import { fitToSchema } from "./_fit_to_schema.ts";
import type { JSONParsed, StatusCode, TypedResponse } from "./_hono.ts";

/**
 * The response that Hono's client is told of.
 *
 * @internal
 */
export type Declared<Status extends StatusCode, S> = S extends StandardSchema
  ? Response & TypedResponse<JSONParsed<OutputOf<S>>, Status, "json">
  : Response;

/** `titleOf` knows only the failures. */
const TITLES: Record<number, string> = {
  200: "OK",
  201: "Created",
  202: "Accepted",
  204: "No Content",
};
/** The statuses that a request's route has declared so far. */
const DECLARED = /* @__PURE__ */ Symbol("declared");
/** How many of a body's faults its record lists. */
const MAX_SHOWN = 10;

/**
 * Middleware that declares one of a route's responses for {@linkcode openApi}, and guards it. When
 * the route answers with that status, what is sent is the schema's output: a member that the schema
 * does not have is left out, and a body that does not fit is a 500 whose record says why. With no
 * schema it only declares. Put it before the handler, and after any middleware that packs the body.
 *
 * A success with a body and a status that the route does not declare is guarded by the success that it
 * does declare. If it declares several, that is a 500.
 *
 * What a schema leaves open is sent whole: `z.any()`, `z.looseObject`, or in `rules` an `object` with
 * no fields below it. In `rules`, an object in a field that has no type is a 500.
 *
 * A schema that would pass on unknown members, and has no JSON Schema to say which it knows, cannot
 * guard, and gives a 500 that says so. Yup's are such.
 *
 * When `rules` checks a response, empty text counts as a value, and `confirmed`, `unique` and
 * `exists` are skipped.
 *
 * @example
 * ```ts
 * import { createApp, responds, rules } from "@scope/kit/web";
 * import { assertEquals } from "@std/assert";
 *
 * const publicUser = rules({ id: ["required", "integer"], name: ["required", "string"] });
 * const row = { id: 1, name: "Ada", password_hash: "…" };
 * const app = createApp().get("/me", responds(200, publicUser), (c) => c.json(row));
 * assertEquals(await (await app.request("/me")).json(), { id: 1, name: "Ada" });
 * ```
 *
 * @throws {TypeError} If arguments are wrong. The message lists every problem.
 */
export function responds<
  Status extends StatusCode,
  S extends StandardSchema | undefined = undefined,
  E extends Env = Env,
  P extends string = string,
>(
  status: Status,
  schema?: S,
  options: RespondsOptions = {},
): MiddlewareHandler<E, P, Record<never, never>, Declared<Status, S>> {
  refuse("declare response", problemsOfArguments(status, schema, options));
  const middleware: MiddlewareHandler = async (c, next) => {
    const declared: number[] = c.get(DECLARED) ?? [];
    c.set(DECLARED, declared);
    declared.push(status);
    await next();
    if (!c.finalized) return;
    const sent = c.res.status;
    if (sent !== status) {
      // `c.json(user)` where `c.json(user, 201)` was meant must not send everything.
      if (!isSuccess(sent) || declared.includes(sent) || c.res.body === null) return;
      if (!options.strict && !isSuccess(status)) return;
      const isAlone = declared.every((other) => other === status || !isSuccess(other));
      const hasNoJson = status === 204 || status === 205 || options.contentType !== undefined;
      if (options.strict || !isAlone || hasNoJson && isJson(c.res)) {
        const error = invalidResponse(
          `The route answered ${sent}, but declares only ${declared.join(", ")}`,
        );
        return await guard(c, () => Promise.reject(error));
      }
    }
    if (schema) await guard(c, (response) => fittedText(c, response, schema));
  };
  const { description = TITLES[status] ?? titleOf(status) } = options;
  showToHonoOpenApi(middleware, () => {
    const content = schema && { "application/json": { schema: resolverOf(schema, "output") } };
    return { spec: { responses: { [status]: { description, content } } } };
  });
  return described(middleware, {
    ...options,
    kind: "response",
    status,
    description,
    schema,
  }) as never;
}

function problemsOfArguments(status: number, schema: unknown, options: RespondsOptions): string[] {
  const isErrorClass = (value: unknown) =>
    typeof value === "function" && value.prototype instanceof Error;
  const problems = problemsOf(options, {
    errors: arrayOf({
      expected: "an error or a class of errors",
      test: (one) => isErrorClass(one) || isError(one),
    }),
    description: STRING,
    contentType: STRING,
    summary: STRING,
    operationId: STRING,
    tags: arrayOf(STRING),
    deprecated: BOOLEAN,
    strict: BOOLEAN,
    security: arrayOf({
      expected: "made by jwtAuth() or basicAuth()",
      test: (one) => descriptionOf(Object(one))?.kind === "security",
    }),
  });
  const range = integer(100, 599);
  if (!range.test(status)) problems.push(problem("the status", range, status));
  if (schema === undefined) return problems;
  if (!SCHEMA.test(schema)) problems.push(problem("the schema", SCHEMA, schema));
  if ([204, 205, 304].includes(status)) problems.push(`a ${status} has no body, and so no schema`);
  if (options?.contentType) problems.push("a body with a schema is JSON, so leave out contentType");
  return problems;
}

function invalidResponse(message: string): KitError {
  return new KitError(message, { status: 500, code: "INVALID_RESPONSE", stack: false });
}

function isSuccess(status: number): boolean {
  return status >= 200 && status < 300;
}

function isJson({ headers }: Response): boolean {
  return /^[^;]*[/+]json\s*(;|$)/i.test(headers.get("content-type") ?? "");
}

/** Replaces the response's body. If `textFor` throws, nothing of the old body is left to be sent. */
async function guard(c: Context, textFor: (response: Response) => Promise<string>): Promise<void> {
  const response = c.res;
  const { status } = response;
  const headers = new Headers(response.headers);
  // A problem response has a shape of its own, and a bare failing status is about to become one.
  const isProblem = headers.get("content-type")?.startsWith("application/problem+json");
  if (status >= 400 && (isProblem || response.body === null)) return;
  let text: string | undefined;
  try {
    text = await textFor(response);
  } finally {
    // Also on a failure, because the answer to that inherits the headers of this response.
    const stale = text === undefined ? [...OF_BODY, ...OF_SUCCESS, "location"] : ["content-length"];
    for (const name of stale) headers.delete(name);
    c.res = undefined; // or the headers of the old one would be copied over
    c.res = new Response(text ?? null, { status: text === undefined ? 500 : status, headers });
  }
}

async function fittedText(c: Context, response: Response, schema: StandardSchema): Promise<string> {
  const misfit = (reason: string) =>
    invalidResponse(`The ${response.status} response does not fit its schema: ${reason}`);
  const coding = response.headers.get("content-encoding");
  if (coding || !isJson(response)) {
    // It may be a stream that never ends.
    response.body?.cancel().catch(() => {});
    throw misfit(
      coding
        ? `it is packed as ${coding}, so put responds() after the middleware that packs it`
        : `it is ${response.headers.get("content-type") ?? "of no type"}, and not JSON`,
    );
  }
  const text = await response.text();
  let data;
  try {
    data = JSON.parse(text);
  } catch {
    throw misfit("it is not valid JSON"); // the parser's own message would quote the body
  }
  const manner = {
    isForm: false,
    refuseUnknown: false,
    isResponse: true,
    context: c,
    runPart: fitToSchema,
  };
  const { value, faults } = await fitToSchema(schema, data, manner);
  if (faults.length === 0) return JSON.stringify(value ?? null);
  const reasons = faults.slice(0, MAX_SHOWN).map((fault) =>
    fault.message === undefined
      ? messageFor(fault).replace(/\.$/, "")
      : `${fault.path.join(".") || "the body"}: ${fault.message}`
  );
  throw misfit(reasons.join("; ") + (faults.length > MAX_SHOWN ? "; and more" : ""));
}
