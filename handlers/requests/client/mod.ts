/**
 * Calling another service, with nothing else: no logger, and no rules for secrets. `clientFetch` is
 * in `@scope/kit/handlers` too, but a script that takes it from here loads far fewer modules.
 *
 * ```ts
 * import { clientFetch } from "@scope/kit/client";
 *
 * const api = clientFetch();
 * const response = await api("data:,hello"); // it throws for a status of 400 or more
 * console.log(await response.text());
 * ```
 *
 * @module
 */

export * from "./client_fetch.ts";
