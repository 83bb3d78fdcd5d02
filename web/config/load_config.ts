import { STRING } from "../../internal/options.ts";
import { checkConfigOptions, makeConfig } from "./_config.ts";
import type { Config, ConfigOptions, Entries } from "./types.ts";

/**
 * Checks settings from an object, or from the text or bytes of a JSON file. A file may be UTF-8 or
 * UTF-16, with a byte-order mark, any line ends, comments and trailing commas. Each `${NAME}`
 * or `${NAME:-default}` comes from `env`, and the result is converted to the entry's type. Inside
 * other text, the name must be in capitals. `$${NAME}` is the text `${NAME}`. An unset variable is an
 * error, and so is an empty one where a value is needed.
 *
 * Keys may be nested or dotted, and a file may have a `$schema`. `null` means "not set", unless the
 * entry has a default.
 *
 * Defaults nest, as in `${PORT:-${HTTP_PORT:-8080}}`. A shell's other forms, such as `${PORT:?no}`,
 * are errors. A variable's value is not searched for more variables.
 *
 * No message shows the value of a secret, a variable or an unknown key. Of the built-in entries,
 * `database.password`, `database.options` and `database.tls.key` are secrets.
 *
 * @example
 * ```ts
 * import { loadConfig } from "@scope/kit/web/config";
 * import { assertEquals } from "@std/assert";
 *
 * const config = loadConfig('{ "server": { "port": "${PORT}" } }', {
 *   env: { PORT: "3000" },
 *   entries: { "shop.currency": { type: "string", allowed: ["EUR", "USD"], default: "EUR" } },
 * });
 * assertEquals(config.get("server.port"), 3000);
 * assertEquals(config.get("shop"), { currency: "EUR" });
 * ```
 *
 * @throws {ConfigurationError} If settings are wrong. It lists up to 100 problems, also in its
 * `details`, and shows no secret.
 * @throws {TypeError} If options or entries are wrong.
 */
export function loadConfig<const Own extends Entries = Record<never, never>>(
  source: object | string = {},
  options: ConfigOptions<Own> = {},
): Config<Own> {
  checkConfigOptions(options, { name: STRING });
  return makeConfig(source, options) as never;
}
