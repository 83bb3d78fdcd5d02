import type { Logger } from "../../log/types.ts";
import type { Identified } from "../auth/user.ts";
import type { ContextVariableMap } from "./_hono.ts";

/** What {@linkcode logRequests} puts on Hono's context. */
export interface RequestVariables {
  /** The request's logger, with its id bound. */
  log: Logger;
  /** The request's id. */
  requestId: string;
}

/** What {@linkcode detectLanguage} puts on Hono's context. */
export interface LanguageVariables {
  /** The tag of the language that the request is answered in. */
  language: string;
  /** Gives the catalog's line in that language. */
  translate: (key: string, values?: Readonly<Record<string, unknown>>) => string;
}

/** Hono's `Env` for an app made by {@linkcode createApp}, and for its routers and handlers. */
export interface AppEnv<Services extends object = object, Bindings extends object = object> {
  /** What the runtime passes as `c.env`: a Worker's bindings, say. */
  Bindings: Bindings;
  /**
   * What `c.var` has. In `services`, a database logs its queries with the request's id. `user` is
   * there once authentication has run. To type more of it than its id, declare it in Hono's
   * `ContextVariableMap`.
   */
  Variables:
    & RequestVariables
    & LanguageVariables
    & { services: Services }
    & ("user" extends keyof ContextVariableMap ? unknown : { user: Identified });
}
