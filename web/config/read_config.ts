import { ConfigurationError } from "../../errors/standard.ts";
import { check, FUNCTION, type Rule, STRING } from "../../internal/options/rules.ts";
import { messageOf } from "../../internal/values/peek.ts";
import { checkOptions, makeConfig } from "./_config.ts";
import type { Config, ConfigOptions, Entries } from "./types.ts";

/** Options for {@linkcode readConfig}. */
export interface ReadConfigOptions<Own extends Entries = Entries>
  extends Omit<ConfigOptions<Own>, "name"> {
  /** Picks `config.<environment>.json`, and is the default of `app.environment`. */
  environment?: string;
}

/** It becomes part of a file's name. Empty text, as an unset variable may be, counts as none. */
const ENVIRONMENT: Rule = [
  "a name such as production",
  (value) => STRING[1](value) && /^[\w-]*$/.test(value as string),
];

/**
 * Loads `config.json`, or `config.<environment>.json`, through a function such as `Deno.readFile`.
 * One does not stand in for the other: production must not start on a developer's settings.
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
  checkOptions(options, { environment: ENVIRONMENT });
  const environment = options.environment || undefined;
  const name = environment ? `config.${environment}.json` : "config.json";
  let contents;
  try {
    contents = await read(name);
  } catch (cause) {
    throw new ConfigurationError(`Cannot read ${name}: ${messageOf(cause)}`, { cause });
  }
  if (contents === undefined || contents === null) {
    throw new ConfigurationError(`Cannot read ${name}: there is no such file`);
  }
  return makeConfig(contents, { ...options, name }, environment) as never;
}
