/**
 * `kit-logs`, the log reader. It shows the JSON and logfmt lines of the kit, pino, bunyan, winston
 * and others in the pretty format, and filters them. It also groups their errors, follows one action
 * through several services, and applies source maps. Importing this module runs it.
 *
 * ```sh
 * deno run app.ts | deno run jsr:@scope/kit/cli --level warn
 * deno run --allow-read jsr:@scope/kit/cli --follow --where requestId=r7 app.log
 * deno run --allow-read jsr:@scope/kit/cli --errors --new-since 2h --maps dist api.log web.log
 * ```
 *
 * @module
 */
import process from "node:process";
import { run } from "./_run.ts";

run(process.argv.slice(2)).then((code) => process.exitCode = code);
