// From Hono's flat list of middleware and handlers to the operations that a client can call.
import type { RouterRoute } from "hono/types";
import { findTargetHandler } from "hono/utils/handler";
import { groupBy } from "../../../internal/group_by.ts";
import { type Description, descriptionOf } from "../_descriptions.ts";

/** One step of a path: `users`, `:id`, `:id{[0-9]+}` or `*`. */
export interface Step {
  text: string;
  /** The parameter's name, if it is one. */
  name?: string;
  pattern?: string;
}

export interface Endpoint {
  method: string;
  /** As the app wrote it, for messages. */
  path: string;
  steps: Step[];
  /** Those of the middleware that runs before its handler, in order. */
  descriptions: Description[];
  /** Whether some of the kit's middleware stands after its handler, where it never runs. */
  isOutOfOrder: boolean;
}

/** OpenAPI 3.1 has no place for any other. */
const METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE", "HEAD", "OPTIONS", "TRACE"];

/** One entry of Hono's list, for one variant of its path. */
interface Route extends Pick<Endpoint, "method" | "path" | "steps"> {
  /** The steps as text. */
  key: string;
  /** Its place in the list. */
  index: number;
  description: Description | undefined;
  takesNext: boolean;
}

export function endpointsOf(list: readonly RouterRoute[], exclude: readonly string[]): Endpoint[] {
  const routes = list.flatMap(({ method, path, handler }, index) => {
    const target = findTargetHandler(handler);
    const facts = {
      method,
      path,
      index,
      description: descriptionOf(target),
      takesNext: target.length > 1,
    };
    return variantsOf(path).map((steps) => ({
      ...facts,
      steps,
      key: textOf(steps),
    }));
  });
  const excluded = exclude.flatMap(variantsOf);
  const alike = groupBy(routes, idOf);
  const sameAs = (route: Route) => alike.get(idOf(route))!;
  const over = coveringIn(routes.filter(({ description, takesNext }) => description || takesNext));
  const followed = new Set(
    routes.flatMap(({ method, steps, index }) =>
      over(steps).filter((other) => other.method === method && other.index < index)
    ),
  );
  const handlers = new Set(
    routes.filter((route) => answers(route, sameAs(route), followed.has(route))),
  );
  const endpoints = new Map<string, Endpoint>();
  for (const handler of handlers) {
    const { method: given, path, steps, key, index } = handler;
    const isOutOfOrder = sameAs(handler).some((other) => other.description && other.index > index);
    if (excluded.some((wide) => covers(wide, steps))) continue;
    for (const method of given === "ALL" ? METHODS.slice(0, 5) : [given]) {
      if (!METHODS.includes(method) || endpoints.has(`${method} ${key}`)) continue;
      const before = over(steps).filter((other) =>
        other.description && other.index < index && [method, "ALL"].includes(other.method) &&
        // What stands before the handler of `/:id` says nothing of a later `/me`.
        !sameAs(other).some((own) =>
          handlers.has(own) && own.index > other.index && own.index < index
        )
      );
      const descriptions = [...new Set(before.map(({ description }) => description!))];
      endpoints.set(`${method} ${key}`, { method, path, steps, descriptions, isOutOfOrder });
    }
  }
  return [...endpoints.values()];
}

/**
 * A handler is told from middleware mostly by what comes after it, since a wrapper may hide `next`.
 *
 * @param same The entries with its method and path.
 * @param isFollowed Whether it would run before a later entry with its method.
 */
function answers(route: Route, same: Route[], isFollowed: boolean): boolean {
  if (route.description) return false;
  if (same.some((other) => other.index > route.index && (route.takesNext || !other.description))) {
    return false;
  }
  const isDeclared = same.some(({ description }) => description?.kind === "response");
  // A route for many methods or paths is most often a fallback, unless it says what it answers.
  if (route.method === "ALL" || route.steps.some(isWild)) return isDeclared && !route.takesNext;
  return isDeclared || !route.takesNext || !isFollowed;
}

function idOf({ method, key }: Route): string {
  return `${method} ${key}`;
}

/** The routes whose paths end here, and the next steps. All that are not plain text share `*`. */
interface Branch {
  routes: Route[];
  next: Map<string, Branch>;
}

/** Gives a function that finds, in order, the routes that cover a path, without trying them all. */
function coveringIn(routes: Route[]): (steps: Step[]) => Route[] {
  const root: Branch = { routes: [], next: new Map() };
  const keyOf = (step: Step) => step.name !== undefined || isWild(step) ? "*" : step.text;
  for (const route of routes) {
    let branch = root;
    for (const key of route.steps.map(keyOf)) {
      if (!branch.next.has(key)) branch.next.set(key, { routes: [], next: new Map() });
      branch = branch.next.get(key)!;
    }
    branch.routes.push(route);
  }
  const along = ({ routes, next }: Branch, [key = "*", ...rest]: string[]): Route[] =>
    routes.concat(
      ...[...new Set([next.get(key), next.get("*")])].map((one) => one ? along(one, rest) : []),
    );
  return (steps) =>
    along(root, steps.map(keyOf)).filter((route) => covers(route.steps, steps))
      .sort((a, b) => a.index - b.index);
}

function textOf(steps: Step[]): string {
  return steps.map(({ text }) => text).join("/");
}

export function isWild({ name, text }: Step): boolean {
  return name === undefined && text.endsWith("*");
}

/** The steps of a path. One that ends in `:name?` is two paths, with that step and without it. */
function variantsOf(path: string): Step[][] {
  const variants: Step[][] = [];
  const steps: Step[] = [];
  // A pattern may hold slashes, and braces of its own.
  for (const [, text] of path.matchAll(/\/(:[^/{]+\{(?:\\.|[^\\{}]|\{[^{}]*\})+\}\??|[^/]*)/g)) {
    const [, name, pattern, optional] = /^:([^{]+?)(?:\{(.+)\})?(\?)?$/.exec(text) ?? [];
    if (optional) variants.push(steps.length > 0 ? [...steps] : [{ text: "" }]);
    steps.push({ text: optional ? text.slice(0, -1) : text, name, pattern });
  }
  return [...variants, steps];
}

/** Whether middleware on one path runs for the requests of a route on another. */
function covers(wide: Step[], narrow: Step[]): boolean {
  for (let i = 0; i < wide.length; i++) {
    const step = wide[i];
    const other: Step | undefined = narrow[i];
    const isLast = i === wide.length - 1;
    if (isWild(step) && isLast) return textOf(narrow.slice(i)).startsWith(step.text.slice(0, -1));
    if (other === undefined) return false;
    if (step.text === other.text) continue;
    if (step.name === undefined && !isWild(step) || other.text === "") return false;
    if (step.pattern === undefined) continue;
    const pattern = new RegExp(`^(?:${step.pattern})$`);
    // Such as `:path{.+}`, which takes several steps.
    if (isLast && i < narrow.length - 1) return pattern.test(textOf(narrow.slice(i)));
    if (other.name === undefined && !pattern.test(other.text)) return false;
  }
  return wide.length === narrow.length;
}
