// An error also leaves a program in responses, tool results, reports and `console.log`. None of
// those has a logger, so they take the program's own secrets from the registry.
import { registry } from "../globals/registry.ts";
import { DEFAULT_REDACTION } from "./compile.ts";
import { type Redaction, withOwnSecrets } from "./redaction.ts";

/** The rules for such a place: the given ones or the default ones, with those secrets added. */
export function forExit(redaction: Redaction = DEFAULT_REDACTION): Redaction {
  registry().rereadEnv?.(Date.now(), true);
  return withOwnSecrets(redaction);
}
