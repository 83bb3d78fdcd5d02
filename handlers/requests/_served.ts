// The exchange of an HTTP request. Each adapter tells it what came in, and what was answered.
import { ID_HEADER, IS_UNSAFE, TRACE } from "../../internal/globals/ambient.ts";
import { isUnsafeCall } from "../../internal/http/repeating.ts";
import { requestIdOf } from "../../internal/http/response.ts";
import { arrayOf, BOOLEAN, oneOf, type Rule } from "../../internal/options.ts";
import { redactionOf } from "../../log/internal.ts";
import type { Fields, Level } from "../../log/types.ts";
import { attachExchange, Exchange, EXCHANGE_RULES, exchangeOf, type Kind } from "./_exchange.ts";
import { pathOf, secretSteps, withoutSteps } from "./_path.ts";
import { traceOf } from "./_trace.ts";
import type { WrapFetchOptions } from "./options.ts";

/** The status that is logged when the client has left, as in nginx. Nobody receives it. */
export const CLIENT_LEFT = 499;

const HEADER: Rule = {
  expected: "a header's name",
  test: (name) => typeof name === "string" && /^[\w-]+$/.test(name),
};

type Includable = NonNullable<WrapFetchOptions["include"]>[number];

/** How each name of the option `include` gets its value. `secrets` are the path's hidden steps. */
const INCLUDED: Record<Includable, (served: Served, secrets: string[]) => unknown> = {
  route(served, secrets) {
    const route = served.route?.();
    // Express tells the path at which a router is mounted, and not its pattern.
    return typeof route === "string" ? withoutSteps(route, secrets) : undefined;
  },
  ip: (served) => served.ip,
  userAgent: (served) => served.incoming.header("user-agent"),
};

export const SERVING_RULES: Record<keyof WrapFetchOptions, Rule> = /* @__PURE__ */ (() => ({
  ...EXCHANGE_RULES,
  debug: BOOLEAN,
  include: arrayOf(oneOf(Object.keys(INCLUDED))),
  idHeader: HEADER,
  ipHeader: HEADER,
}))();

const REQUEST: Kind = {
  message: "request",
  idKey: "requestId",
  places: { method: undefined, path: undefined, status: undefined, durationMs: undefined },
};

/** For a request that came with no trace: it passes on the span that a tracer has started, if any. */
const OWN_TRACE = /* @__PURE__ */ traceOf();

/** A request, as each adapter describes it: `fetch/wrap_fetch.ts` and `node/log_node_requests.ts`. */
export interface Incoming {
  readonly method: string;
  /** Whole, or from its path on. */
  readonly url: string;
  /** Gives a header, by its name in lower case. */
  header: (name: string) => unknown;
  /** The address of the connection's other end. */
  address(): unknown;
  /** The path's parameters, as each router that has seen the request gives them by name. */
  params(): unknown[];
}

export class Served extends Exchange {
  /** The header that has its id, in the request and in the response. */
  readonly idHeader: string;
  /** Gives the pattern that the path has matched. An adapter that knows its router sets it. */
  route: (() => unknown) | undefined;
  /** Gives every pattern that the path matches, where a router does not keep the parameters. */
  patterns: ((path: string) => unknown[]) | undefined;
  /** Set by a framework that knows the body to be a stream. It is called with the closing record. */
  onFinish: (() => void) | undefined;
  /**
   * Set by `wrapWorker`, which cannot know whether its handler will give the request to an app that
   * logs it too. Such an app then takes this one's place, with the options of both.
   */
  isShared: boolean;
  declare readonly options: WrapFetchOptions;
  readonly incoming: Incoming;
  /** The client's address, if `include` asks for it. */
  readonly ip: unknown;
  #successor: Served | undefined;

  /** @param request From now on, it leads here. */
  constructor(request: object, incoming: Incoming, own: WrapFetchOptions) {
    const found = Served.of(request); // wrapped twice, as an app inside another may be
    const outer = found?.isClosed ? undefined : found;
    const earlier = outer?.isShared ? outer : undefined;
    const options = earlier ? { ...earlier.options, ...withoutUnset(own) } : own;
    const { include, idHeader } = options;
    const name = idHeader?.toLowerCase() ?? "x-request-id";
    const given = () => requestIdOf(incoming.header(name));
    const id = (earlier ? given() ?? earlier.id : outer?.id ?? given()) ?? crypto.randomUUID();
    const isUnsafe = isUnsafeCall({ method: incoming.method, headers: { get: incoming.header } });
    const ids = { [TRACE]: OWN_TRACE, [IS_UNSAFE]: isUnsafe, ...idHeader && { [ID_HEADER]: name } };
    super(REQUEST, options, id, incoming.header, ids, earlier);
    [this.idHeader, this.incoming] = [name, incoming];
    this.isShared = earlier !== undefined;
    if (earlier) earlier.#successor = this;
    // Now, because a socket that has closed has no address.
    if (include?.includes("ip")) this.ip = this.address();
    attachExchange(request, this);
  }

  /** The client's address: from `ipHeader` if that has one, or else the connection's. */
  address(): unknown {
    const { ipHeader } = this.options;
    return this.ip ??
      (ipHeader && lastAddressIn(this.incoming.header(ipHeader.toLowerCase())) ||
        this.incoming.address());
  }

  /** This one, or the one that has taken its place. */
  get latest(): Served {
    return this.#successor?.latest ?? this;
  }

  static of(request: object): Served | undefined {
    const exchange = exchangeOf(request);
    return exchange instanceof Served ? exchange.latest : undefined;
  }

  /** Writes the closing record. With no status, nothing was served, and there is none. */
  finish(status: number | undefined): void {
    if (this.isClosed) return;
    this.onFinish?.();
    const { method, url } = this.incoming;
    const path = pathOf(url);
    const { judge } = redactionOf(this.logger);
    const routing = [
      ...this.incoming.params(),
      ...this.patterns?.(path) ?? [],
      this.annotation("route"),
    ];
    const secrets = secretSteps(path, routing, judge);
    this.close(
      status === undefined ? "silent" : this.#levelOf(status),
      { method, path: withoutSteps(path, secrets), status },
      this.#included(secrets),
    );
  }

  /** Logs a body that broke after the closing record was written. */
  reportLate(error: unknown): void {
    this.logger.error("response failed", { error });
  }

  #included(secrets: string[]): Fields | undefined {
    const all = this.options.include?.map((name) => [name, INCLUDED[name](this, secrets) ?? null]);
    // What is not known is left for an annotation to say.
    return all && Object.fromEntries(all.filter(([, value]) => value !== null));
  }

  #levelOf(status: number): Level {
    const failed = this.ending !== undefined && "error" in this.ending;
    const hasLeft = this.ending !== undefined && !failed && status === CLIENT_LEFT;
    if (status >= 400 && status < 500 && !hasLeft) return "warn";
    // A status below 400 with an error is a feed that broke after its headers were sent.
    return status >= 500 || status === 0 || failed ? "error" : "info";
  }
}

/** Each proxy adds the address that it saw, so only the last is not the client's to make up. */
function lastAddressIn(header: unknown): string | undefined {
  const last = typeof header === "string" ? header.slice(header.lastIndexOf(",") + 1).trim() : "";
  return /^[\da-f.:[\]]{3,53}$/i.test(last) ? last : undefined;
}

/** `createApp` passes `debug: false` when its config has no word on it. */
function withoutUnset(options: WrapFetchOptions): WrapFetchOptions {
  return Object.fromEntries(
    Object.entries(options).filter(([, value]) => value !== undefined && value !== false),
  );
}
