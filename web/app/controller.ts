import { check, FUNCTION } from "../../internal/options.ts";
import { type Env, Hono, type HonoBase, type Schema } from "./_hono.ts";
import type { AppEnv } from "./env.ts";
import type { Router } from "./router.ts";

/**
 * Defines a group of routes that needs services. The result takes the services and gives a router
 * for `app.route`, so an app that lacks one of them does not compile.
 *
 * Use the `services` parameter to set routes up. In a handler prefer `c.var.services`, whose
 * database logs with the request's id.
 *
 * @example
 * ```ts
 * import { controller, createApp } from "@scope/kit/web";
 * import { assertEquals } from "@std/assert";
 *
 * const clock = controller((router, services: { now: () => number }) =>
 *   router.get("/", (c) => c.json({ now: services.now() }))
 * );
 * const app = createApp({ services: { now: () => 7 } });
 * app.route("/clock", clock(app.services));
 * assertEquals(await (await app.request("/clock")).json(), { now: 7 });
 * ```
 */
export function controller<
  Services extends object = object,
  E extends Env = AppEnv<Services>,
  Routes extends Schema = Record<never, never>,
>(
  register: (
    router: Router<AppEnv<Services>>,
    services: Services,
  ) => HonoBase<E, Routes, "/", string> | void,
): (services: Services) => Hono<E, Routes> {
  check("define controller", "its argument", FUNCTION, register);
  return (services) => {
    const router = new Hono<AppEnv<Services>>();
    const result: unknown = register(router as never, services);
    if (result instanceof Promise) {
      throw new TypeError("Cannot register routes: the controller must not be async");
    }
    return (result ?? router) as never;
  };
}
