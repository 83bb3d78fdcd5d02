// What `setup` can ask of a real process, beyond what `Process` demands of every host.
import { peek } from "../../internal/values/peek.ts";
import type { ScopeStorage } from "../../log/options.ts";
import type { Listener } from "./_listeners.ts";
import { readableEnv, wouldPrompt } from "./_permissions.ts";
import type { Process } from "./options.ts";

/** Deno, Node and Bun have all of these. A host that stands in for a process may have none. */
export interface Host extends Process {
  exitCode?: unknown;
  readonly platform?: string;
  readonly execArgv?: readonly string[];
  readonly versions?: { readonly deno?: string; readonly bun?: string };
  on?(event: string, listener: Listener): unknown;
  emit?(event: string, ...values: unknown[]): boolean;
  listeners?(event: string): Listener[];
  removeAllListeners?(event: string): unknown;
  hasUncaughtExceptionCaptureCallback?(): boolean;
  setUncaughtExceptionCaptureCallback?(callback: Listener | null): void;
}

/** The built-in modules, as far as they are used here. */
export interface Modules {
  "node:fs": {
    writeSync(fd: number, bytes: Uint8Array): number;
    fstatSync(fd: number): Record<"isFile" | "isFIFO" | "isSocket", () => boolean>;
  };
  "node:worker_threads": { isMainThread: boolean };
  "node:os": { hostname(): string };
  "node:tty": { isatty(fd: number): boolean };
  "node:async_hooks": { AsyncLocalStorage: new () => ScopeStorage };
}

export function builtIn<Name extends keyof Modules>(
  host: Host,
  name: Name,
): Modules[Name] | undefined {
  return host.getBuiltinModule?.(name) as Modules[Name] | undefined;
}

/** The machine's name. Deno may refuse it or want to ask, and then the environment's will do. */
export function hostnameOf(host: Host): unknown {
  const fallback = peek(readableEnv(host), "HOSTNAME");
  if (host.versions?.deno && wouldPrompt({ name: "sys", kind: "hostname" })) return fallback;
  try {
    return builtIn(host, "node:os")?.hostname() ?? fallback;
  } catch {
    return fallback;
  }
}

/** Whether a process can end by a signal. On Windows, raising one is only an exit with 1. */
export function canRaise(host: Host): boolean {
  return host.platform !== "win32";
}

declare const WorkerGlobalScope: unknown;

/** Whether this is a worker. Deno's `isMainThread` is true in a web `Worker`. */
export function isThread(host: Host): boolean {
  return typeof WorkerGlobalScope !== "undefined" ||
    builtIn(host, "node:worker_threads")?.isMainThread === false;
}

/** What Node or Bun does with a rejection: a mode of `--unhandled-rejections`, or Bun's `"end"`. */
export function rejectionMode(host: Host): string {
  const bun = host.versions?.bun;
  const flags = [peek(host.env, bun ? "BUN_OPTIONS" : "NODE_OPTIONS"), ...host.execArgv ?? []];
  const modes = flags.join(" ").matchAll(/(?:^|\s)"?--unhandled[-_]rejections[=\s]+"?([a-z-]+)/g);
  return [...modes].at(-1)?.[1] ?? (bun ? "end" : "throw");
}
