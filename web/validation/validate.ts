import { isKitError } from "../../errors/kit_error.ts";
import { InvalidInputError } from "../../errors/standard.ts";
import { check, oneOf } from "../../internal/options.ts";
import { truncate } from "../../txt/slicing/truncate.ts";
import type { Context, Env, MiddlewareHandler } from "../app/_hono.ts";
import { stateOf } from "../app/_state.ts";
import { refuseRequest } from "../app/answers/_watch_handlers.ts";
import { described, resolverOf, showToHonoOpenApi } from "../openapi/_descriptions.ts";
import { type Declared, type Fields, readQuery, readRequestBody } from "./_body.ts";
import { isOptional, namesIn } from "./_declared.ts";
import { MAX_FAULTS, runSchema, SCHEMA } from "./_faults.ts";
import { wordsOf } from "./_messages.ts";
import { validators } from "./_validators.ts";
import type { InputOf, OutputOf, StandardSchema, Target } from "./standard_schema.ts";

/** One entry in the `details` of a 422. */
export interface InvalidField {
  /** The part of the request. */
  in: Target;
  /** The field's dotted path, such as `items.0.price`. It is empty for the whole. */
  field: string;
  /** The rule's name, or another library's code for it. */
  rule: string;
  /** What is wrong, in the request's language. */
  message: string;
}

/**
 * What Hono's client sends, and what its handlers get.
 *
 * @internal
 */
export type Validated<T extends Target, In, Out> = T extends "body" ? {
    in: [Extract<In[keyof In], Blob | Blob[]>] extends [never] ? { json: In }
      : { form: { [K in keyof In]: string | Blob | (string | Blob)[] } };
    out: { body: Out; json: Out };
  }
  : T extends "query" ? {
      in: Record<never, never> extends In ? { query?: { [K in keyof In]: string | string[] } }
        : { query: { [K in keyof In]: string | string[] } };
      out: { query: Out };
    }
  : { in: { param: { [K in keyof In]: string } }; out: { params: Out; param: Out } };

/** Hono's own name for each target. */
const HONO_NAMES = { body: "json", query: "query", params: "param" } as const;

/**
 * Middleware that checks a part of the request against any Standard Schema. The schema's output is
 * `c.req.valid(target)`, and is also under Hono's names, `"json"` and `"param"`, which are the ones
 * that Hono's types know. The npm package teaches the compiler `"body"` and `"params"` too. JSR
 * forbids that, so there use Hono's names, or copy `scripts/valid_targets.d.ts`.
 *
 * Invalid fields are answered with a 422 that lists up to 1,000 {@linkcode InvalidField}s. If there
 * are more than ten, the log has the first ten, and their count as `faults` in the error's `context`.
 *
 * - A body is JSON, URL-encoded or multipart, in the charset that it declares (multipart only in
 *   UTF-8). An empty one is `undefined` if the schema takes that, and otherwise counts as `{}`.
 * - A broken body is a 400, as is one that nests over 64 levels deep, or a form of over 10,000 fields.
 * - Another type, an unknown charset or a `Content-Encoding` is a 415. So is JSON that is sent with a
 *   form's content type, as `curl -d` does.
 * - A whole number that JavaScript would round, such as `9007199254740993`, reaches the schema as
 *   text. So a rule for numbers refuses it, and no digit is changed.
 * - In a form or a query, a name that repeats, or ends in `[]` or `[0]`, gives a list. Where the
 *   schema wants a list, `?tag=a` is a list of one.
 * - A name such as `hub.mode` or `page[size]` nests, unless the schema has a field of that very name.
 *   A schema with no JSON Schema is run once on an empty object, to see which names it looks for.
 *   That misses the branches of Valibot's `variant`, so give such a one to `toStandardJsonSchema`.
 * - A dot inside brackets, as in `filter[author.name]`, is part of the key.
 * - A checkbox and its hidden field, `ok=0&ok=1`, are `true` in either order, for any schema that makes
 *   a boolean of text.
 * - A form's `\r\n` becomes `\n`, so that it counts once, as it does for `maxlength`. Files and JSON
 *   are not changed.
 * - If a route validates one target twice, the last schema gives the output.
 * - Other libraries keep their own messages. To replace one, give the field a line in `fields.json`
 *   under the library's code, as in `"price": { "rules": { "too_small": "…" } }`.
 *
 * @example
 * ```ts
 * import { createApp, rules, validate } from "@scope/kit/web";
 * import { assertEquals } from "@std/assert";
 *
 * const search = rules({ page: ["required", "integer", "min:1"] });
 * const app = createApp()
 *   .get("/", validate("query", search), (c) => c.json({ next: c.req.valid("query").page + 1 }));
 * assertEquals(await (await app.request("/?page=2")).json(), { next: 3 });
 * assertEquals((await (await app.request("/?page=0")).json()).details, [
 *   { in: "query", field: "page", rule: "min", message: "page must be at least 1." },
 * ]);
 * ```
 */
export function validate<
  T extends Target,
  S extends StandardSchema,
  E extends Env = Env,
  P extends string = string,
>(target: T, schema: S): MiddlewareHandler<E, P, Validated<T, InputOf<S>, OutputOf<S>>> {
  check("validate", "the target", oneOf(Object.keys(HONO_NAMES)), target);
  check("validate", "the schema", SCHEMA, schema);

  let names: Promise<Set<string>> | undefined;
  const middleware: MiddlewareHandler = async (c, next) => {
    let fields;
    try {
      fields = await read(c, target, () => names ??= namesIn(schema));
    } catch (error) {
      if (isKitError(error)) return await refuseRequest(c, middleware, error);
      throw error;
    }
    // With an object, the client is told which fields are required.
    if (fields.data === undefined && !await isOptional(schema)) fields.data = {};
    const state = stateOf(c);
    state.validated.push(target);
    state.tooLate = undefined;
    // A path's parameters come from the route, not from the client's choice.
    const isChosen = target !== "params";
    const data = isChosen && state.trim ? state.trim(fields.data) : fields.data;
    const refuseUnknown = isChosen && state.refuseUnknown;
    const manner = { isForm: fields.isForm, refuseUnknown, context: c };
    const { value, faults } = await runSchema(schema, data, manner);
    if (faults.length === 0) {
      c.req.addValidatedData(target as "json", value as object);
      c.req.addValidatedData(HONO_NAMES[target], value as object);
      return await next();
    }

    const wordsFor = wordsOf(c);
    const details = faults.slice(0, MAX_FAULTS).map((fault): InvalidField => {
      // An unknown field's name is the client's, and may be of any length.
      const path = fault.path.map((key) => typeof key === "string" ? truncate(key, 200, "…") : key);
      const message = wordsFor({ ...fault, path });
      return { in: target, field: path.join("."), rule: fault.rule, message };
    });
    const cut = faults.length > MAX_FAULTS ? ` (only the first ${MAX_FAULTS} are listed)` : "";
    const options = { status: 422, details, stack: false };
    const error = new InvalidInputError(`some fields are not valid${cut}`, options);
    return await refuseRequest(c, middleware, error);
  };
  validators.set(middleware, target);
  showToHonoOpenApi(middleware, () => {
    const resolver = resolverOf(schema, "input");
    // Such a request may be described there by hand, which this would replace.
    if (resolver.hasFailed) return undefined;
    const upload = resolver.hasFile && { options: { media: "multipart/form-data" } };
    return { target: HONO_NAMES[target], ...resolver, ...upload };
  });
  return described(middleware, { kind: "request", target, schema }) as never;
}

function read(c: Context, target: Target, declared: Declared): Fields | Promise<Fields> {
  if (target === "params") return { data: c.req.param(), isForm: true };
  return target === "query" ? readQuery(c.req.url, declared) : readRequestBody(c.req, declared);
}
