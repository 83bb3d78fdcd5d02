// Other libraries' objects, known by their shape. Their insides hold raw headers, pending queries
// and the traffic of other requests, so a log gets a summary of them.
import { mask } from "../secrets/mask.ts";
import type { Redaction } from "../secrets/redaction.ts";
import { isError } from "./brand.ts";
import { put, read, REDACTED, TRUNCATED } from "./markers.ts";
import { bytesOf, peek, tagOf } from "./peek.ts";

type Members = Record<string, unknown>;

/**
 * What a log does to values, and `serialize` does not. It masks what a walker cannot see as a key or
 * a string, and summarizes other libraries' objects. It is passed in, so that only a log bundles it.
 */
export interface ForLog {
  /** The first `end` characters of a URL, or of some bytes as text, with their secrets hidden. */
  url(href: string, end: number): string;
  bytes(text: string, end: number): string;
  /** Changes the fields of an HTTP client's error. */
  error(error: Error, fields: Record<string, unknown>): void;
  /** A summary of a socket or the like, or else the object itself. */
  live(value: object): unknown;
}

export function forLogWith(redaction: Redaction): ForLog {
  return {
    url: (href, end) => mask(href, redaction.inUrl, end),
    bytes: (text, end) => mask(text, redaction.inKey, end),
    error: (error, fields) => summarizeHttpError(error as never, fields, redaction),
    live: (value) => summaryOfLive(value as never, redaction),
  };
}

/** An event emitter with one of these is a stream, socket, agent, pool, client, server or process. */
const LIVE_METHODS = "pipe addRequest dispatch connect query listen ping kill";

/** A summary of a request or a response of Node, or a name for what is not to be walked into. */
function summaryOfLive(value: Members, { inUrl }: Redaction): unknown {
  const has = (name: string) => typeof value[name] === "function";
  if (has("on") && (has("setHeader") || value.rawHeaders)) {
    const { method, statusCode, protocol, host, path } = value;
    const url = value.originalUrl ?? value.url ?? (path && `${protocol}//${host}${path}`);
    return {
      ...method ? { method } : { status: statusCode },
      url: url ? mask(`${url}`, inUrl) : undefined,
    };
  }
  const isLive = has("on")
    ? LIVE_METHODS.split(" ").some(has)
    : has("acquire") && has("release") || has("getReader") || has("getWriter");
  return isLive ? `[${value.constructor?.name ?? "Object"}]` : value;
}

/** The digits of a 64-bit integer that is held in two halves: a `Long`, or Neo4j's `Integer`. */
export function digitsOfLong(value: object): string | undefined {
  if (!("toNumber" in value && ("unsigned" in value || "__isInteger__" in value))) return undefined;
  const { low, high, unsigned } = value as Members;
  return Number.isInteger(low) && Number.isInteger(high)
    ? `${
      BigInt(unsigned ? high as number >>> 0 : high as number | 0) << 32n |
      BigInt(low as number >>> 0)
    }`
    : undefined;
}

/** How many characters of a failed response's body are kept. */
const MAX_BODY = 512;

/**
 * If an error is an HTTP client's, puts the request's method and URL and the response's status and
 * body in the place of the client's own objects. `fields` are the error's, and are changed.
 */
function summarizeHttpError(error: Members, fields: Members, redaction: Redaction): void {
  const { config, options, request, response } = error;
  if (!(config ?? options ?? request ?? error.headers)) return;
  const sent = [request, config, options].find((one) => peek(one, "url") && peek(one, "method"));
  // An error of the program's own may have a `request` too, but no response beside it.
  const isClients = sent
    ? "response" in error || error.isAxiosError || error.timings || tagOf(sent) === "Request" ||
      sent.constructor !== Object
    : error.headers && /^UND_ERR/.test(error.code as string);
  if (!isClients) return;

  const { method, url = "", baseURL } = (sent ?? {}) as Record<string, string | undefined>;
  const base = baseURL && !/^\w+:/.test(url) ? baseURL.replace(/\/?$/, "/") : "";
  const answer = (response ?? error) as Members;
  const body = error.data ?? answer.data ?? (tagOf(answer) === "Response" ? null : answer.body);
  for (const key of "config options request response timings headers data statusCode".split(" ")) {
    delete fields[key];
  }
  Object.assign(fields, {
    method: method?.toUpperCase(),
    url: sent && mask(base ? base + url.replace(/^\//, "") : `${url}`, redaction.inUrl),
    status: answer.statusCode ?? answer.status,
    body: body ? excerpt(body, redaction) : undefined,
  });
}

/** The start of a body as text, whether the client gave it as text, as bytes or parsed. */
function excerpt(body: unknown, redaction: Redaction): string {
  const bytes = bytesOf(body)?.subarray(0, 64 * MAX_BODY);
  let room = MAX_BODY;
  const text = typeof body === "string"
    ? body
    : bytes
    ? new TextDecoder().decode(bytes)
    : JSON.stringify(body, (key, value) =>
      room-- < 0
        ? undefined
        : redaction.judge(key)?.(value)
        ? REDACTED
        : typeof value === "object" && value
        ? summaryOfLive(value, redaction)
        : typeof value === "bigint"
        ? `${value}`
        : value);
  return mask(text, redaction.inText, MAX_BODY) + (text.length > MAX_BODY ? TRUNCATED : "");
}

// Events and the nodes of a page. What they say is in getters on their prototypes, which a walk of
// their own keys would miss. They are known by shape, since `ws` and jsdom have classes of their own.

interface Node {
  nodeType?: unknown;
  nodeName?: string;
  getAttribute?(name: string): string | null;
}

interface Event {
  type?: unknown;
  target?: Node & Record<string, unknown> | null;
  preventDefault?: unknown;
  /** React and jQuery wrap the browser's event in one that leads to their whole state. */
  nativeEvent?: Event;
  originalEvent?: Event;
}

/** An event's data, or a text for a node. Undefined for anything else, and for one with `toJSON`. */
export function summaryOfDom(value: object & Node & Event): unknown {
  if ("toJSON" in value) return undefined;
  if ("cloneNode" in value && value.nodeType) return describeNode(value);
  // The events of `ws` have no methods, and no keys of their own.
  const isEvent = "target" in value && typeof value.type === "string" &&
    (value.preventDefault || Object.keys(value).length === 0);
  return isEvent ? eventFields(value.nativeEvent ?? value.originalEvent ?? value) : undefined;
}

/** An element's opening tag, with what tells it from others. Its text and value may be private. */
function describeNode(node: Node): string {
  let text = node.nodeName!.toLowerCase();
  for (const name of ["id", "data-testid", "class", "name", "type", "src", "href"]) {
    const value = node.getAttribute?.(name)?.replace(/^(data:.*?,).*/s, "$1…");
    if (value) text += ` ${name}=${JSON.stringify(value)}`;
  }
  return `<${text}>`;
}

/** What only serves to dispatch an event, leads to a whole window, or repeats `clientX` and `clientY`. */
const UNTOLD =
  /^([A-Z_]|cancel(able|Bubble)$|(target|(current|explicitOriginal|original)Target|(src|to|from)Element|bubbles|composed|defaultPrevented|eventPhase|initialized|isTrusted|returnValue|timeStamp|view|ports|promise|[xy]|(screen|page|offset|layer)[XY])$)/;

/** What would spell out a password, one key at a time. */
const TYPED = /^(key|code|data|which|(key|char)Code)$/;

function eventFields(event: Event): Record<string, unknown> {
  const { type, target } = event;
  const fields: Record<string, unknown> = { type };
  // Not `for…in`, because some runtimes' getters are not enumerable. The last prototype is Object's.
  for (let from = event, next; (next = Object.getPrototypeOf(from)); from = next) {
    for (const key of Object.getOwnPropertyNames(from)) {
      if (UNTOLD.test(key)) continue;
      const value = read(event, key) as { window?: unknown } | "" | null;
      // A click or a key has dozens of members that are `false` or 0.
      const isBlank = "view" in event ? !value : value === "" || value === null;
      if (isBlank || typeof value === "function" || value && value.window === value) continue;
      put(fields, key, target?.type === "password" && TYPED.test(key) ? REDACTED : value);
    }
  }
  // The `error` event of a socket or a file reader says nothing by itself.
  if (isError(target?.error)) fields.error ??= target.error;
  fields.target = target?.nodeType ? target : target?.url || target?.responseURL || undefined;
  return fields;
}
