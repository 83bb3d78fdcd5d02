const TITLES: Record<number, string> = {
  400: "Bad Request",
  401: "Unauthorized",
  402: "Payment Required",
  403: "Forbidden",
  404: "Not Found",
  405: "Method Not Allowed",
  406: "Not Acceptable",
  407: "Proxy Authentication Required",
  408: "Request Timeout",
  409: "Conflict",
  410: "Gone",
  411: "Length Required",
  412: "Precondition Failed",
  413: "Content Too Large",
  414: "URI Too Long",
  415: "Unsupported Media Type",
  416: "Range Not Satisfiable",
  417: "Expectation Failed",
  421: "Misdirected Request",
  422: "Unprocessable Content",
  423: "Locked",
  424: "Failed Dependency",
  425: "Too Early",
  426: "Upgrade Required",
  428: "Precondition Required",
  429: "Too Many Requests",
  431: "Request Header Fields Too Large",
  451: "Unavailable For Legal Reasons",
  500: "Internal Server Error",
  501: "Not Implemented",
  502: "Bad Gateway",
  503: "Service Unavailable",
  504: "Gateway Timeout",
  505: "HTTP Version Not Supported",
  507: "Insufficient Storage",
  511: "Network Authentication Required",
};

/** The status phrase, which RFC 9457 asks for as the title of an `about:blank` problem. */
export function titleOf(status: number): string {
  return TITLES[status] ?? `HTTP ${status}`;
}

/**
 * The error behind each response that `toResponse` made, so that `wrapFetch` can log it, and what
 * the response's body is for a request that is known.
 */
export const answeredErrors: WeakMap<
  Response,
  { error: unknown; bodyFor(request: Request): string | null }
> = /* @__PURE__ */ new WeakMap();

/** Headers that describe a body which is not the one that will be sent. */
export const OF_BODY: readonly string[] = [
  "content-length",
  "content-encoding",
  "content-type",
  "transfer-encoding",
];
/** Headers that a handler may have set for a success which never came. */
export const OF_SUCCESS: readonly string[] = [
  "content-disposition",
  "cache-control",
  "expires",
  "etag",
  "last-modified",
];
