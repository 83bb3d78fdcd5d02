import { ConfigurationError } from "../../errors/standard.ts";
import { check, FUNCTION, type Rule, STRING } from "../../internal/options.ts";
import { messageOf, peek } from "../../internal/values/peek.ts";
import { checkConfigOptions, makeConfig } from "./_config.ts";
import type { Config, ConfigOptions, Entries } from "./types.ts";

/** Options for {@linkcode readConfig}. */
export interface ReadConfigOptions<Own extends Entries = Entries>
  extends Omit<ConfigOptions<Own>, "name"> {
  /** Picks `config.<environment>.json`, and is the default of `app.environment`. */
  environment?: string;
}

/** It becomes part of a file's name. Empty text, as an unset variable may be, counts as none. */
const ENVIRONMENT: Rule = {
  expected: "a name such as production",
  test: (value) => STRING.test(value) && /^[\w-]*$/.test(value as string),
};

/**
 * Loads `config.json`, or `config.<environment>.json`, through a function such as `Deno.readFile`.
 * One does not stand in for the other: production must not start on a developer's settings. Only
 * `development`, which is the default, takes `config.json` if it has no file of its own.
 *
 * @example
 * ```ts
 * import { readConfig } from "@scope/kit/web/config";
 * import { assertEquals } from "@std/assert";
 *
 * const files: Record<string, string> = { "config.test.json": '{ "app": { "name": "shop" } }' };
 * const config = await readConfig((name) => files[name], { environment: "test" });
 * assertEquals([config.get("app.name"), config.get("app.environment")], ["shop", "test"]);
 * ```
 *
 * @throws {ConfigurationError} If the file cannot be read, or its settings are wrong.
 */
export async function readConfig<const Own extends Entries = Record<never, never>>(
  read: (name: string) => object | string | null | undefined | Promise<unknown>,
  options: ReadConfigOptions<Own> = {},
): Promise<Config<Own>> {
  check("read config", "read", FUNCTION, read);
  checkConfigOptions(options, { environment: ENVIRONMENT });
  const environment = options.environment || undefined;
  // The default environment has the plain file, unless it has one of its own.
  const names = !environment ? ["config.json"] : [`config.${environment}.json`];
  if (environment === "development") names.push("config.json");
  let name, contents, cause;
  for (name of names) {
    cause = undefined;
    try {
      contents = await read(name);
    } catch (error) {
      cause = error;
      if (peek(error, "code") !== "ENOENT" && peek(error, "name") !== "NotFound") break;
    }
    if (contents !== undefined && contents !== null) break;
  }
  if (contents === undefined || contents === null) {
    const why = cause === undefined ? "there is no such file" : messageOf(cause);
    throw new ConfigurationError(`Cannot read ${name}: ${why}`, { cause });
  }
  return makeConfig(contents, { ...options, name }, environment) as never;
}
