// What Express's router knows of a request.
import { peek } from "../../../internal/values/peek.ts";

/** The route's pattern, after the path at which its router is mounted. */
export function expressRoute(req: object, url: string): string | undefined {
  const pattern = peek(peek(req, "route"), "path");
  if (typeof pattern !== "string") return undefined;
  // Express forgets that path when an error leaves the router. It is what the pattern has not matched.
  const [steps, own] = [url.split("?")[0], pattern].map((path) => path.split("/").filter(Boolean));
  const rest = /[*?{(]/.test(pattern) ? [] : steps.slice(0, Math.max(0, steps.length - own.length));
  const base = peek(req, "baseUrl") || rest.map((step) => `/${step}`).join("");
  return base && pattern === "/" ? `${base}` : `${base}${pattern}`;
}

/** A layer's parameters, and the part of the path that it has matched. */
interface Match {
  readonly params: unknown;
  readonly path: string;
}

/** A route, a middleware or a mounted router. Before Express 5.3 it keeps its last match itself. */
interface Layer extends Match {
  readonly route?: unknown;
  readonly handle?: unknown;
  match(path: string): Match | boolean;
}

/**
 * The parameters of each layer that a path matches. `req.params` has only the last layer's, and none
 * once an error has left it, or if a middleware has answered before the route was reached.
 */
export function expressParams(req: object, router: unknown, path: string): unknown[] {
  const layers = peek(router, "stack");
  if (!Array.isArray(layers)) return [];
  const reached = peek(req, "route");
  return layers.flatMap((layer: Layer) => {
    try {
      if (reached && layer.route && layer.route !== reached) return [];
      const found = layer.match(path);
      if (!found) return [];
      const match = found === true ? layer : found;
      const rest = path.slice(match.path.replace(/\/$/, "").length) || "/";
      return [match.params, ...expressParams(req, layer.handle, rest)];
    } catch {
      return []; // a parameter cannot be decoded
    }
  });
}
