// From a failed response to an error.
import { adviceOf } from "../../internal/http/repeating.ts";
import { parseObject, readBody } from "../../internal/http/response.ts";
import { titleOf } from "../../internal/http/statuses.ts";
import { fitUtf8 } from "../../internal/text/encoding.ts";
import { TRUNCATED } from "../../internal/values/markers.ts";
import { peek } from "../../internal/values/peek.ts";
import { isValidField } from "../_fields.ts";
import { fieldOf } from "../chain/_verdict.ts";
import type { KitError } from "../kit_error.ts";
import type { ErrorClass } from "../options.ts";
import { MEMBERS, upstreamError } from "./_upstream.ts";

const EXCERPT_BYTES = 1024;
const REASON_BYTES = 300;

/** What the maker of the call knows about it. */
export interface Caller {
  /** Its method and its address. */
  name: string;
  /** Hides what the call has sent that is secret, in a text that came back. */
  masked(text: string): string;
  /** Why it must not be made again, if so, given what the answer's body says about that. */
  obstacle(retryable: boolean | undefined, status: number): string | undefined;
}

export async function readFailure(
  response: Response,
  classes: readonly ErrorClass<KitError>[] = [],
  caller?: Caller,
): Promise<KitError> {
  const here = new Error(); // before the first await, while the caller is still on the stack
  const { status, headers } = response;
  const masked = caller?.masked ?? ((text) => text);
  const { text, failure } = await readBody(response);
  const problem = parseObject(text, caller?.masked);
  const plain = problem ? "" : masked(text);

  const members = { ...problem };
  const title = titleOf(status);
  const message = [members.detail, members.title]
    .find((text): text is string => typeof text === "string" && text !== "") ?? title;
  // Whatever the error does not already say is kept.
  const said = { type: "about:blank", title, detail: message };
  for (const [key, value] of Object.entries(said)) if (members[key] === value) delete members[key];

  // A page of HTML, or a long text, has no reason that one line could give.
  const found = problem
    ? problem.detail === message ? "" : reasonIn(problem)
    : plain.length <= REASON_BYTES && !/^\s*([<{]|\[\s*["{\]]|null$)/.test(plain)
    ? plain
    : /<Message>([^<]*)</.exec(plain)?.[1] ?? ""; // as S3 and Azure have it
  const reason = cut(found.replace(/\s+/g, " ").trim(), REASON_BYTES);
  const parts = [
    caller?.name,
    caller && status,
    caller && message === title && reason ? "" : message,
    reason,
  ];

  const advice = adviceOf(status, headers);
  const options = {
    cause: failure,
    status: isValidField("status", status) ? status : undefined,
    category: advice.status === status ? undefined : "rate_limited",
    requestId: headers.get("x-request-id") ?? undefined,
    retryAfter: advice.wait,
    context: plain ? { body: cut(plain, EXCERPT_BYTES) } : undefined,
  };
  return upstreamError({
    message,
    reason: message === title ? reason : "",
    explained: [...new Set(parts)].filter(Boolean).join(": "),
    // What is missing of a body may have said no.
    obstacle: caller?.obstacle(failure ? false : fieldOf(problem, "retryable"), advice.status),
    options,
    members,
    accepted: MEMBERS,
    restKey: "body",
    here,
  }, classes);
}

function cut(text: string, maxBytes: number): string {
  if (fitUtf8(text, maxBytes).end === text.length) return text;
  return text.slice(0, fitUtf8(text, maxBytes - TRUNCATED.length).end) + TRUNCATED;
}

/** The places where services put their reason, each of which may be a text, an object or a list. */
const PLACES = [
  "message",
  "Message",
  "error_description",
  "error_summary",
  "detail",
  "msg",
  "error",
  "errors",
  "title",
];

function reasonIn(value: unknown, depth = 3): string {
  if (typeof value === "string") return value;
  if (typeof value !== "object" || value === null || depth === 0) return "";
  const inner = (item: unknown) => reasonIn(item, depth - 1);
  if (Array.isArray(value)) return value.slice(0, 5).map(inner).filter(Boolean).join("; ");
  const [main = ""] = PLACES.map((key) => inner(peek(value, key))).filter(Boolean);
  // One complaint of a list, as GitHub and FastAPI have them.
  const field = peek(value, "field") ?? [peek(value, "loc")].flat().at(-1);
  if (typeof field === "string") return `${field}: ${main || inner(peek(value, "code"))}`;
  // Rails and Laravel list their complaints by field.
  const errors = peek(value, "errors");
  const listed = inner(errors) || (typeof errors !== "object" || Array.isArray(errors) ? "" : inner(
    Object.entries(errors ?? {}).slice(0, 5).map(([field, said]) =>
      inner(said) && `${field}: ${inner(said)}`
    ),
  ));
  return [...new Set([main, listed])].filter(Boolean).join(": ");
}
