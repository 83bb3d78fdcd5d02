// The errors by which frameworks ask for a status, known by their shape. A `status` alone is no sign
// of one: on an HTTP client's error it is what another server said to us.
// tests/frameworks/statuses.mjs checks each row against the real package.
import { chain } from "../../../errors/chain/chain.ts";
import { isKitError, KitError } from "../../../errors/kit_error.ts";
import { titleOf } from "../../../internal/http/statuses.ts";
import { isObject } from "../../../internal/options.ts";
import { isError } from "../../../internal/values/brand.ts";
import { messageOf, peek } from "../../../internal/values/peek.ts";

type Thrown = Error & Record<string, unknown>;

const statusIn = (error: Thrown) => error.statusCode ?? error.status;
const keysOf = (value: unknown) => Object.keys(value ?? {}).sort().join();

/** Each gives the status of its framework's errors, and for any other error something else. */
const FRAMEWORKS: Record<string, (error: Thrown) => unknown> = {
  "http-errors, which Express and Koa use": (error) =>
    (error.expose === true || error.expose === false && error.status === error.statusCode) &&
    statusIn(error),
  "a path that Express cannot decode": (error) => error.name === "URIError" && statusIn(error),
  "express-jwt": (error) => error.name === "UnauthorizedError" && "inner" in error && error.status,
  "express-oauth2-jwt-bearer": (error) =>
    keysOf(error.headers) === "WWW-Authenticate" && error.statusCode,
  Passport: (error) =>
    error.name === "AuthenticationError" && keysOf(error) === "message,name,status" && error.status,
  multer: (error) => error.name === "MulterError" && (error.code === "LIMIT_FILE_SIZE" ? 413 : 400),
  Fastify: (error) =>
    (/^FST_/.test(messageOf(error.code)) || error.validationContext) && error.statusCode,
  "Hono and Nest": (error) => typeof error.getResponse === "function" && error.status,
  // h3 also wraps other errors, with their status, and then calls them unhandled.
  h3: (error) =>
    (peek(error.constructor, "__h3_error__") ||
      error.name === "HTTPError" && "unhandled" in error) &&
    !error.unhandled && statusIn(error),
  Elysia: (error) =>
    (error.code === "VALIDATION"
      ? "validator" in error
      : /^(NOT_FOUND|PARSE|INVALID_COOKIE_SIGNATURE)$/.test(messageOf(error.code)) &&
        error.constructor !== Error && /^code,(key,)?status$/.test(keysOf(error))) && error.status,
  Boom: (error) =>
    error.isBoom && !peek(error.data, "isResponseError") && peek(error.output, "statusCode"),
};

/** A framework's error as the kit's, with its status, and the headers that go with it, such as `Allow`. */
export function frameworkErrorOf(
  thrown: unknown,
): { error: KitError; headers: unknown } | undefined {
  if (!isError(thrown) || isKitError(thrown)) return undefined;
  const error = thrown as Thrown;
  try {
    const status = Object.values(FRAMEWORKS).map((read) => read(error))
      .find((status) =>
        Number.isInteger(status) && status as number >= 400 && status as number < 600
      );
    if (status === undefined) return undefined;
    const headers = error.headers ?? peek(error.output, "headers") ?? peek(error.res, "headers");
    return { error: asKitError(error, status as number), headers };
  } catch {
    return undefined; // a getter threw
  }
}

function asKitError(error: Thrown, status: number): KitError {
  // These quote the request's body or its token, so only their kind is kept.
  const isParsers = error.type === "entity.parse.failed" || error.code === "PARSE";
  const isSchemas = peek(error.cause, "issues") || error.code === "VALIDATION";
  const reason = isSchemas
    ? "validation"
    : /^Jwt\w*/.exec(messageOf(peek(error.cause, "name")))?.[0];
  // Nest's 404 quotes the query, which the closing record leaves out because it may hold secrets.
  const unqueried = /^Cannot [A-Z-]+ \/[^?\s]*(?=\?)/.exec(messageOf(error))?.[0];
  const message = isParsers
    ? "the body cannot be parsed"
    : error.code === "VALIDATION"
    ? ""
    : unqueried ?? messageOf(error);
  const listed = peek(error.response, "message"); // by Nest's validation
  return new KitError(message || titleOf(status), {
    status,
    details: Array.isArray(listed) ? listed : undefined,
    expose: error.expose === false ? false : undefined,
    stack: false,
    ...reason ? { context: { reason } } : isParsers || unqueried ? {} : { cause: error },
  });
}

// What is thrown to steer a framework, and is no failure.

/** Next's `redirect()`, `notFound()` and the like, and the ways in which it gives up a prerender. */
const NEXT_DIGEST =
  /^(NEXT_(REDIRECT|HTTP_ERROR_FALLBACK|NOT_FOUND|PRERENDER_INTERRUPTED)|DYNAMIC_SERVER_USAGE|BAILOUT_TO_CLIENT_SIDE_RENDERING|HANGING_PROMISE_REJECTION|CLIENT_HOOK_DYNAMIC)\b/;

export interface Signal {
  /** What the framework must be thrown. */
  signal: unknown;
  /** What it will answer, if anything. */
  status: number | undefined;
}

/** The signal in what was thrown, also under a `wrap`. */
export function signalIn(thrown: unknown): Signal | undefined {
  for (const signal of chain(thrown)) {
    const digest = peek(signal, "digest");
    if (typeof digest === "string" && NEXT_DIGEST.test(digest)) {
      const status = digest === "NEXT_NOT_FOUND" ? "404" : /;(\d{3});?$/.exec(digest)?.[1];
      return { signal, status: status === undefined ? status : Number(status) };
    }
    if (peek(signal, "$$typeof") === Symbol.for("react.postpone")) {
      return { signal, status: undefined };
    }
  }
  return isSvelteKits(thrown)
    ? { signal: thrown, status: peek(thrown, "status") as number }
    : undefined;
}

/** Its `redirect()` and `error()` throw instances of two small classes, which are not errors. */
function isSvelteKits(value: unknown): boolean {
  return typeof peek(value, "status") === "number" && isObject(value) && !isError(value) &&
    value.constructor !== Object && /^status,(location|body)$/.test(Object.keys(value).join());
}
