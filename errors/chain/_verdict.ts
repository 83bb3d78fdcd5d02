// Which layers of a chain speak for this service, and what they say.
import { peek } from "../../internal/values/peek.ts";
import { hasKitFields, isValidField, type Layer } from "../_fields.ts";
import type { Category } from "../options.ts";
import { chain } from "./chain.ts";

const STATUSES: Record<string, number> = {
  validation: 400,
  client: 400,
  unauthenticated: 401,
  unauthorized: 401, // HTTP's own name for that status
  forbidden: 403,
  not_found: 404,
  conflict: 409,
  rate_limited: 429,
  network: 503,
  timeout: 504,
};

export interface Verdict {
  status: number;
  /** The kit's layers, outermost first, down to the first that came from another service. */
  layers: Layer[];
  /**
   * Those down to the one that gave the status. It restated the failure, and hides what is below.
   */
  speaking: Layer[];
  /** The layer whose message a client may read. */
  exposed?: Layer;
}

/** One layer's value for an option, if it has a valid one. */
export function fieldOf<K extends keyof Layer>(layer: unknown, key: K): Layer[K] | undefined {
  const value = peek(layer, key);
  return isValidField(key, value) ? value as Layer[K] : undefined;
}

/** The outermost valid value for an option. */
export function outermost<K extends keyof Layer>(
  layers: unknown[],
  key: K,
): Layer[K] | undefined {
  return fieldOf(layers.find((layer) => fieldOf(layer, key) !== undefined), key);
}

export function verdictOf(error: unknown): Verdict {
  return verdictOfLayers(chain(error).filter(hasKitFields));
}

/** The verdict of a chain's own layers, those whose fields mean what the kit's options mean. */
export function verdictOfLayers(all: Layer[]): Verdict {
  const upstream = all.findIndex((layer) => peek(layer, "upstream") === true);
  const layers = upstream < 0 ? all : all.slice(0, upstream);
  const deciding = layers.findIndex((layer) => ownStatus(layer) !== undefined);
  const status = ownStatus(layers[deciding]) ?? (upstream < 0 ? 500 : 502);

  const speaking = layers.slice(0, deciding < 0 ? undefined : deciding + 1);
  const chosen = speaking.find((layer) => fieldOf(layer, "expose") !== undefined);
  const shown = chosen ? chosen.expose : status >= 400 && status < 500;
  return { status, layers, speaking, exposed: shown ? chosen ?? layers[deciding] : undefined };
}

function ownStatus(layer: Layer | undefined): number | undefined {
  const status = fieldOf(layer, "status");
  const category = fieldOf(layer, "category");
  if (status !== undefined || category === undefined) return status;
  return Object.hasOwn(STATUSES, category) ? STATUSES[category] : 500;
}

const CATEGORIES: Record<number, Category> = {
  400: "validation",
  401: "unauthenticated",
  403: "forbidden",
  404: "not_found",
  408: "timeout",
  409: "conflict",
  422: "validation",
  429: "rate_limited",
  502: "network",
  503: "network",
  504: "timeout",
  // Cloudflare's, for an origin that gave no answer. Its 525 and 526 are a wrong certificate.
  520: "network",
  521: "network",
  522: "timeout",
  523: "network",
  524: "timeout",
  529: "network", // "overloaded", from Anthropic and others
};

/** What kind of failure another service reports by a status. */
export function categoryOfStatus(status: number): Category {
  return CATEGORIES[status] ?? (status >= 400 && status < 500 ? "client" : "server");
}
