// What the kit takes from the environment: settings, and secrets to hide. Deno may deny any of it.
import { registry } from "../internal/globals/registry.ts";
import { addKnownValues, secretsOfVariables } from "../internal/secrets/shared.ts";
import { peek } from "../internal/values/peek.ts";

/** A variable without its outer spaces. One that is empty or denied counts as unset. */
export function variable(env: unknown, name: string): string | undefined {
  const value = peek(env, name);
  return typeof value === "string" && value.trim() || undefined;
}

/** The environment is read again before each of the first so many records, and so many failures. */
const FRESH_READS = 100;

/**
 * Has the secrets of the environment hidden, also those that dotenv or a vault's client adds later.
 * Nothing tells of a new variable, and a look costs as much as 50 records. So after the start-up it
 * looks ever more rarely: when a tenth of the time since the start has passed once more.
 */
export function watchSecrets(env: unknown): void {
  const seen = new Map<string, unknown>();
  function read(): void {
    let all: [string, unknown][];
    try {
      all = Object.entries(env as object);
    } catch {
      return; // denied
    }
    const fresh = all.filter(([name, value]) => seen.get(name) !== value);
    for (const [name, value] of fresh) seen.set(name, value);
    if (fresh.length > 0) addKnownValues(secretsOfVariables(fresh));
  }
  read();

  let [last, gap, records, failures] = [0, 0, 0, 0];
  registry().rereadEnv = (now, isFailure) => {
    const count = isFailure ? failures++ : records++;
    if (count >= FRESH_READS && Math.abs(now - last) <= gap) return;
    last = now;
    if (count >= FRESH_READS - 1) gap = performance.now() / 10;
    read();
  };
}

/** `FORCE_COLOR` beats `NO_COLOR`, as it does in Node. */
export function wantsColor(env: unknown, isTerminal: boolean): boolean {
  const forced = variable(env, "FORCE_COLOR");
  if (forced !== undefined) return !/^(0|false|no|off)$/i.test(forced);
  return isTerminal && variable(env, "NO_COLOR") === undefined && variable(env, "TERM") !== "dumb";
}

declare const WebSocketPair: unknown;

/** Whether this is Cloudflare's runtime, which alone has that class. */
export function isWorkerd(): boolean {
  return typeof WebSocketPair !== "undefined";
}
