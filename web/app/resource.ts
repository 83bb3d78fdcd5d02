import {
  arrayOf,
  either,
  FUNCTION,
  problemsOf,
  refuse,
  type Rule,
  STRING,
} from "../../internal/options.ts";
import type {
  Context,
  Env,
  H,
  Handler,
  HandlerResponse,
  Hono,
  HonoBase,
  Input,
  Next,
  Schema,
  ToSchema,
} from "./_hono.ts";
import type { AppEnv } from "./env.ts";

/** A handler, or middleware and then a handler, as Hono's `createHandlers` gives them typed. */
export type Action<E extends Env = AppEnv, Path extends string = string> =
  | Handler<E, Path, Record<never, never>, HandlerResponse<unknown>>
  | ((c: Context<E, Path, Record<never, never>>, next: Next) => void | undefined)
  | readonly ((c: never, next: never) => unknown)[];

/** What a resource can do. Each may be left out. */
export interface Actions<E extends Env = AppEnv, Param extends string = "id"> {
  /** `GET /` */
  index?: Action<E, "/">;
  /** `POST /` */
  create?: Action<E, "/">;
  /** `GET /:id` */
  show?: Action<E, `/:${Param}`>;
  /** `PATCH /:id` */
  update?: Action<E, `/:${Param}`>;
  /** `PUT /:id` */
  upsert?: Action<E, `/:${Param}`>;
  /** `DELETE /:id` */
  delete?: Action<E, `/:${Param}`>;
}

/** Options for {@linkcode resource}. */
export interface ResourceOptions<Param extends string = "id"> {
  /** The name of the path's parameter. The default is `id`. */
  param?: Param;
  /**
   * A regular expression's source that the parameter must match, such as `[0-9]+`. Else it is 404.
   */
  pattern?: string;
}

/**
 * The JSON responses that middleware, such as `responds`, has in its type.
 *
 * @internal
 */
export type DeclaredBy<M> = M extends H<infer _E, infer _P, infer _I, infer R>
  ? 0 extends 1 & R ? never : Extract<Awaited<R>, { _format: "json" }>
  : never;

/**
 * One action's route, for Hono's client.
 *
 * @internal
 */
export type RouteOf<A, Name, Method extends string, Path extends string> = Name extends keyof A
  ? (A[Name] extends readonly [...unknown[], infer Last] ? Last : A[Name]) extends
    H<infer _E, infer _P, infer I extends Input, infer R> ? ToSchema<
      Method,
      Path,
      I,
      | Awaited<R>
      | (A[Name] extends readonly [...infer Before, unknown] ? DeclaredBy<Before[number]> : never)
    >
  : Record<never, never>
  : Record<never, never>;

/**
 * The routes of some actions.
 *
 * @internal
 */
export type RoutesOf<A, Item extends string> =
  & RouteOf<A, "index", "get", "/">
  & RouteOf<A, "create", "post", "/">
  & RouteOf<A, "show", "get", Item>
  & RouteOf<A, "update", "patch", Item>
  & RouteOf<A, "upsert", "put", Item>
  & RouteOf<A, "delete", "delete", Item>;

/** Each action's method, and whether its path names one item. */
const ROUTES = {
  index: ["GET", false],
  create: ["POST", false],
  show: ["GET", true],
  update: ["PATCH", true],
  upsert: ["PUT", true],
  delete: ["DELETE", true],
} as const;

const NAME: Rule = {
  expected: "a name such as id",
  test: (value) => STRING.test(value) && /^\w+$/.test(`${value}`),
};
const PATTERN: Rule = {
  expected: "the source of a regular expression",
  test: (value) => {
    try {
      return typeof value === "string" && value !== "" && !!new RegExp(value);
    } catch {
      return false;
    }
  },
};

/**
 * Adds the usual methods and paths for a collection and its items to a router, and returns the
 * router, typed with them.
 *
 * @example
 * ```ts
 * import { controller, createApp, resource } from "@scope/kit/web";
 * import { assertEquals } from "@std/assert";
 *
 * const notes = controller((router) =>
 *   resource(router, {
 *     index: (c) => c.json(["first"]),
 *     show: (c) => c.json({ id: c.req.param("id") }),
 *   }, { pattern: "[0-9]+" })
 * );
 * const app = createApp().route("/notes", notes({}));
 * assertEquals(await (await app.request("/notes/7")).json(), { id: "7" });
 * assertEquals((await app.request("/notes/seven")).status, 404);
 * ```
 */
export function resource<
  E extends Env,
  S extends Schema,
  const A extends Actions<E, Param>,
  Param extends string = "id",
>(
  router: HonoBase<E, S, "/", string>,
  actions: A,
  options: ResourceOptions<Param> = {},
): Hono<E, S & RoutesOf<A, `/:${Param}`>> {
  const action = either(FUNCTION, arrayOf(FUNCTION));
  refuse("define resource", [
    ...problemsOf(actions, Object.fromEntries(Object.keys(ROUTES).map((name) => [name, action]))),
    ...problemsOf(options, { param: NAME, pattern: PATTERN }),
  ]);
  const { param = "id", pattern } = options;
  // The group keeps an alternative such as `a|b` from matching only a part.
  const item = `/:${param}${pattern ? `{(?:${pattern.replace(/^\^|(?<!\\)\$$/g, "")})}` : ""}`;
  for (const [name, [method, isItem]] of Object.entries(ROUTES)) {
    for (const handler of [actions[name as keyof Actions] ?? []].flat()) {
      router.on(method, isItem ? item : "/", handler as Handler);
    }
  }
  return router as never;
}
