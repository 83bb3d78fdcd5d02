import type { Env, Hono } from "./_hono.ts";

/**
 * Adds a route whose handler returns nothing and is not async, which Hono's own types refuse.
 *
 * @internal
 */
export type AddQuiet<This> = (
  ...route: [
    ...(string | readonly string[] | ((c: never, next: never) => unknown))[],
    (c: never, next: never) => void | undefined, // plain `void` would allow any result
  ]
) => This;

/**
 * A Hono app or router whose handlers may return nothing.
 *
 * @internal
 */
export type Router<E extends Env> =
  & Hono<E>
  & {
    [Method in "get" | "post" | "put" | "patch" | "delete" | "options" | "all" | "on"]: AddQuiet<
      Router<E>
    >;
  };
