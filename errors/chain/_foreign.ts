// What the errors of runtimes, HTTP clients and database drivers mean. They are known by shape.
import { adviceOf, type Call } from "../../internal/http/repeating.ts";
import { parseObject } from "../../internal/http/response.ts";
import { codesOf, PASSING_FAILURES } from "../../internal/values/database_failures.ts";
import { messageOf, peek } from "../../internal/values/peek.ts";
import { hasKitFields } from "../_fields.ts";
import { membersOf } from "./_search.ts";
import { fieldOf } from "./_verdict.ts";

// A failed fetch is a TypeError like any other, and only its words tell it from a bug: Node, Deno,
// Chrome, Firefox and Safari, and then the same for a body that is cut short. Some add the host.
const FAILED_FETCH =
  /^(fetch failed|error sending request.*|Failed to fetch|NetworkError when attempting to fetch resource\.|Load failed|terminated|error reading a body from connection.*|network error|Error in (body|input) stream|Content-Length header of network response exceeds response Body\.)( \(.*\))?$/s;

// System codes, then those of Node and got, of axios, of undici and of Bun.
const NETWORK_CODES =
  /^(ECONN(REFUSED|RESET|ABORTED)|EPIPE|EAI_AGAIN|ENOTFOUND|E(NET|HOST)UNREACH|ERR_(STREAM_PREMATURE_CLOSE|HTTP_CONTENT_LENGTH_MISMATCH|NETWORK)|UND_ERR_(SOCKET|RES_CONTENT_LENGTH_MISMATCH)|Connection(Refused|Closed)|FailedToOpenSocket)$/;

// Those by which no connection was made. Deno has only words for it. Browsers and Workers do not tell.
const UNCONNECTED_CODES =
  /^(ECONNREFUSED|EAI_AGAIN|ENOTFOUND|UND_ERR_CONNECT_TIMEOUT|ConnectionRefused|FailedToOpenSocket)$/;
const UNCONNECTED_MESSAGES =
  /^error sending request \S+ \S+ \S+ (client error \(Connect\)|error trying to connect)|^Client network socket disconnected before secure TLS/;

// KV's errors have a status, and R2's a code of their own. Both let a key be written once a second.
const STORAGE_BUSY = /^KV \w+ failed: 429\b|^\w+: .* \(10058\)$/;
const STORAGE_AWAY = /^KV \w+ failed: 50[234]\b|^\w+: .* \(100(01|43|54)\)$/;

// workerd's, and that of axios for a body that is cut short.
const NETWORK_MESSAGES = /^(Network connection lost\.|stream has been aborted)$/;

// System codes, then those of undici, MySQL and MariaDB.
const TIMEOUT_CODES =
  /^(E(SOCKET)?TIMEDOUT|ETIMEOUT|(UND_ERR_\w+|PROTOCOL_SEQUENCE|ER_(QUERY|STATEMENT|LOCK_WAIT))_TIMEOUT)$/;

// pg and OpenAI's client give their timeouts no code, and PostgreSQL gives its own the code of any
// cancelling.
const TIMEOUT_MESSAGES =
  /^(timeout (expired|exceeded when trying to connect)|Query read timeout|Request timed out\.|(Connection terminated|canceling statement) due to \w+ timeout)$/;

// AWS sends most of these with the status 400, and its SDKs retry them.
const AWS_PASSING =
  /Throttl|^(SlowDown|(Request|Bandwidth)LimitExceeded|PriorRequestNotComplete|RequestTimeout(Exception)?|(ProvisionedThroughputExceeded|LimitExceeded|TooManyRequests|TransactionInProgress)Exception)$/;

export interface FailedAnswer {
  status: number;
  /** The milliseconds that it asks to wait. */
  wait?: number;
  /** Its body, if the client has read it and it is a JSON object. */
  problem: unknown;
  /** Whether it answers a later request than the one that was made. */
  isRedirected: boolean;
}

/** The failed response that an HTTP client's error is about. */
export function failedAnswerOf(error: unknown): FailedAnswer | undefined {
  if (hasKitFields(error)) return undefined;
  const response = peek(error, "response") ?? peek(error, "$response"); // the second is AWS's
  const answer = response ?? error;
  const headers = peek(answer, "headers");
  // A status alone could be one that the program means to answer with.
  const status = headers
    ? peek(answer, "statusCode") ?? peek(answer, "status")
    : peek(response, "status");
  if (typeof status !== "number" || status < 400) return undefined;
  const problem = [peek(answer, "data"), peek(answer, "body"), peek(error, "data")]
    .map((body) =>
      body instanceof ArrayBuffer || body instanceof Uint8Array
        ? new TextDecoder().decode(body)
        : body
    )
    .map((body) => typeof body === "string" ? parseObject(body) : body)
    .find((body) => peek(body, "status") === status || fieldOf(body, "retryable") !== undefined);
  return {
    ...adviceOf(status, headers),
    problem,
    // A write that axios has followed to another address has become a GET.
    isRedirected: peek(answer, "redirected") === true ||
      peek(peek(answer, "request"), "method") === "GET",
  };
}

/** The request that an HTTP client's error is about: axios has it as `config`, and got as `options`. */
export function callOf(error: unknown): Call & { body: unknown } | undefined {
  if (hasKitFields(error)) return undefined;
  const all = ["config", "request", "options"].map((key) => peek(error, key));
  const call = all.find((one) => typeof peek(one, "method") === "string" && peek(one, "headers"));
  return call === undefined ? undefined : {
    method: peek(call, "method"),
    headers: peek(call, "headers"),
    body: peek(all[0], "data") ?? peek(all[2], "body"),
  };
}

/** Whether a vendor's client says that its service is busy or has stumbled, whatever the status. */
export function isPassingServiceFailure(error: unknown): boolean {
  if (hasKitFields(error)) return false;
  // Anthropic's, in the middle of a stream that began with a 200.
  if (peek(error, "type") === "overloaded_error") return true;
  if (STORAGE_BUSY.test(messageOf(error)) || STORAGE_AWAY.test(messageOf(error))) return true;
  const aws = peek(error, "$metadata");
  return aws !== undefined && (peek(error, "$retryable") !== undefined ||
    peek(aws, "httpStatusCode") === 500 || AWS_PASSING.test(messageOf(peek(error, "name"))));
}

/**
 * The status that stands for a failure of the MCP SDK's own: a timeout, or a closed connection.
 * Version 1 numbers them, and other servers use those numbers for anything. Both versions give an
 * abort the code of a timeout.
 */
export function mcpStatusOf(error: unknown): 503 | 504 | undefined {
  const [code, message] = [peek(error, "code"), messageOf(error)];
  if (code === "CONNECTION_CLOSED" && peek(error, "name") === "SdkError") return 503;
  if (code === -32000 && /connection closed/i.test(message)) return 503;
  const isTimeout = code === -32001 ||
    code === "REQUEST_TIMEOUT" && peek(error, "name") === "SdkError";
  return isTimeout && /time(d )?out/i.test(message) ? 504 : undefined;
}

/** The milliseconds that another library's error asks to wait. */
export function askedWaitOf(error: unknown): number | undefined {
  return STORAGE_BUSY.test(messageOf(error)) ? 1000 : failedAnswerOf(error)?.wait;
}

/** Whether an error says that time ran out. */
export function ranOutOfTime(error: unknown): boolean {
  const name = peek(error, "name");
  const code = `${fieldOf(error, "code")}`;
  if (name === "TimeoutError" || name === "TimedOut" || TIMEOUT_CODES.test(code)) return true;
  if (hasKitFields(error)) return false;
  if (mcpStatusOf(error) === 504) return true;
  // axios and gaxios say only that they were cancelled, and their signal says why.
  if (code === "ERR_CANCELED" || peek(peek(error, "cause"), "name") === "AbortError") {
    const reason = ["config", "signal", "reason", "name"].reduce<unknown>(peek, error);
    if (reason !== undefined) return reason === "TimeoutError";
  }
  const message = messageOf(error);
  // axios and superagent borrow this code for a timeout, whose message the user may have set.
  if (code === "ECONNABORTED") {
    return /timeout/i.test(message) || peek(error, "isAxiosError") === true &&
        peek(error, "cause") === undefined && message !== "Request aborted";
  }
  return TIMEOUT_MESSAGES.test(message);
}

/** Whether an error says that a connection could not be made, or was lost. */
export function lostConnection(error: unknown): boolean {
  const hasCode = (one: unknown) => NETWORK_CODES.test(`${fieldOf(one, "code")}`);
  const message = messageOf(error);
  return hasCode(error) || NETWORK_MESSAGES.test(message) || mcpStatusOf(error) === 503 ||
    peek(error, "name") === "TypeError" && FAILED_FETCH.test(message) ||
    // Node tries each address of a host, and reports them all under the first one's code.
    message === "" && membersOf(error).some(hasCode);
}

/** Whether an error says that no connection was made, so that nothing was sent. */
export function neverConnected(error: unknown): boolean {
  const saysSo = (one: unknown) =>
    UNCONNECTED_CODES.test(`${fieldOf(one, "code")}`) ||
    UNCONNECTED_MESSAGES.test(messageOf(one)) ||
    // The step that failed, by Node's name for it, or by got's for a timeout.
    ["syscall", "event"].some((key) =>
      /^(connect|getaddrinfo|lookup|secureConnect)$/.test(messageOf(peek(one, key)))
    );
  return saysSo(error) || messageOf(error) === "" && membersOf(error).some(saysSo);
}

/** Whether a driver's error is a deadlock, a lock that is taken, or a server that is away. */
export function isPassingDatabaseFailure(error: unknown): boolean {
  if (hasKitFields(error)) return false;
  // Many services number their errors. PostgreSQL's are known by the `severity` beside the code.
  const codes = codesOf(error).filter((code) => !/^\d/.test(code) || peek(error, "severity"));
  return PASSING_FAILURES.some(([, pattern, words]) =>
    codes.some((code) => pattern.test(code)) || words?.test(messageOf(error))
  );
}
