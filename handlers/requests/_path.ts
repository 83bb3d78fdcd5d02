// A request's path for its record. A route such as `/reset/:token` has a secret in it.
import { percentDecoded } from "../../internal/text/encoding.ts";
import { isObject } from "../../internal/options.ts";
import { isLongCode } from "../../internal/secrets/keys/guards.ts";
import type { Judge } from "../../internal/secrets/keys/names.ts";
import { REDACTED } from "../../internal/values/markers.ts";
import { peek } from "../../internal/values/peek.ts";

/** The path of a URL, which may be whole or start at its path. The query may hold secrets. */
export function pathOf(url: string): string {
  return /^(?:[^/]+\/\/[^/?#]*)?([^?#]*)/.exec(url)![1];
}

/**
 * The steps of a path, decoded, that are the values of parameters with sensitive names.
 *
 * @param routing What is known of its route: patterns that it has matched, and parameters by name.
 */
export function secretSteps(path: string, routing: unknown[], judge: Judge): string[] {
  // `/reset/new` may have a route of its own, beside `/reset/:token`.
  if (routing.includes(path)) return [];
  return routing.flatMap((known) =>
    typeof known === "string" ? paramsOf(known, path) : isObject(known) ? Object.entries(known) : []
  ).flatMap(([name, given]) => {
    const value = [given ?? []].flat().join("/");
    const isSecret = /^(code|key)$/.test(name) ? isLongCode(value) : judge(`?${name}`)?.(value);
    return isSecret ? value.split("/").filter(Boolean) : [];
  });
}

/** A path, or a router's part of it, with each step hidden that has one of those values. */
export function withoutSteps(path: string, secrets: string[]): string {
  if (secrets.length === 0) return path;
  return path.replace(/[^/]+/g, (step) => {
    // A value may be only a part of its step, as in `:token.json`.
    const text = percentDecoded(step);
    const hasIt = (secret: string) => (secret.length < 4 ? text.split("/") : text).includes(secret);
    return secrets.some(hasIt) ? REDACTED : step;
  });
}

/** The parameters that a pattern gives a path. They are written `:name`, `[name]` or `{name}`. */
function paramsOf(pattern: string, path: string): [string, unknown][] {
  if (!/[:[{]/.test(pattern)) return [];
  // Without Hono's expressions, which may have slashes, and the groups of Next and SvelteKit.
  const parts = pattern.replace(/(?<=:\w+)\{.*?\}(?=\??(\/|$))|\/\(\w+\)/g, "").split("/");
  const steps = path.split("/").map(percentDecoded);
  return parts.flatMap((part, i) =>
    Array.from(
      part.matchAll(/(?:[:{]|\[\.*)([\w-]+)/g),
      ([, name]): [string, unknown] => [name, i < parts.length - 1 ? steps[i] : steps.slice(i)],
    )
  );
}

/** The patterns of a Hono app that a path matches, by any method: a link may be opened with the wrong one. */
export function honoPatterns(app: object, path: string): unknown[] {
  const { routes, router } = app as {
    routes: { method: string }[];
    router: { match(method: string, path: string): [[[unknown, unknown]][]] };
  };
  return [...new Set(routes.map(({ method }) => method))]
    .flatMap((method) => router.match(method, path)[0].map(([[, route]]) => peek(route, "path")));
}
