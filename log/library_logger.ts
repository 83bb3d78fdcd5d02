import { type Member, registry } from "../internal/globals/registry.ts";
import { log } from "./log.ts";
import type { Logger } from "./types.ts";

/**
 * A logger for a library. It is silent until the application calls `setup` or {@linkcode configure},
 * in any copy of the kit. From then on it is the child `log.named(name)`.
 *
 * @example
 * ```ts
 * import { libraryLogger } from "@scope/kit/log";
 *
 * const log = libraryLogger("mailer");
 * log.info("connected"); // written only in an application that has set up logging
 * ```
 */
export function libraryLogger(name: string): Logger {
  const named = log.named(name);
  const { settings, members } = registry();
  if (settings.has("options")) return named;
  const wake: Member = (setting) => {
    if (setting !== "options") return;
    members.delete(wake);
    named.resume();
  };
  members.add(wake);
  named.suspend();
  return named.with({}); // so that the library's own `suspend` and `resume` are not ours
}
