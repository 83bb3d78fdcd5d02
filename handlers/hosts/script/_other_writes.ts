// What else a script does to its terminal, besides records and bars.
import { intercept } from "../../../internal/delivery/patches.ts";
import type { Host } from "../_runtime.ts";

/** Deno's and Bun's console write directly, and not through the streams. */
const CONSOLE_METHODS = {
  stdout: ["log", "info", "debug", "dir", "table", "group"],
  stderr: ["error", "warn"],
};

/**
 * Has `around` make the program's own writes to a stream. `endsLine` is undefined for a write of
 * nothing. Returns what undoes that.
 */
export function aroundWrites(
  host: Host,
  stream: "stdout" | "stderr",
  around: (write: () => unknown, endsLine: boolean | undefined) => unknown,
): () => void {
  const undos = [
    intercept(console, CONSOLE_METHODS[stream], (write) => around(write, true)),
    intercept(host[stream], ["write"], (write, chunk) => {
      const last = (chunk as string | Uint8Array | undefined)?.at?.(-1);
      return around(write, last === undefined ? last : last === "\n" || last === 0x0a);
    }),
  ];
  return () => undos.forEach((undo) => undo());
}

/** The same for the questions of Deno and Bun, which block the program until they are answered. */
export function aroundQuestions(around: (ask: () => unknown) => unknown): () => void {
  // deno-lint-ignore kit/web-standard-only -- these web-standard functions belong to no other object
  return intercept(globalThis, ["alert", "confirm", "prompt"], around);
}
