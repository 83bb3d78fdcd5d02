/**
 * Text, errors and logs, with the same code on every runtime. This module has all of
 * `@scope/kit/log`, `setup`, and the other parts as the namespaces `txt`, `errors` and `handlers`.
 *
 * ```ts
 * import { log } from "@scope/kit";
 * import { wrap } from "@scope/kit/errors";
 *
 * log.warn("sync failed", wrap("disk full", "saving notes", { stack: false }));
 * ```
 *
 * In a Worker or a page, import from each part's own entry point, as above. esbuild, which Wrangler
 * uses, keeps the whole of a namespace that comes from here, however little of it is used.
 *
 * @module
 */

export * from "./log/mod.ts";
export type { FormatName } from "./handlers/formats/options.ts";
export * from "./handlers/hosts/options.ts";
export * from "./handlers/hosts/setup.ts";
export * as errors from "./errors/mod.ts";
export * as handlers from "./handlers/mod.ts";
export * as txt from "./txt/mod.ts";
