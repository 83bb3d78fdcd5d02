// What a monitor counts, each in bounded memory.
import { ownCopy } from "../../internal/text/own_copy.ts";
import { TRUNCATED } from "../../internal/values/markers.ts";
import { peek } from "../../internal/values/peek.ts";
import { truncate } from "../../txt/slicing/truncate.ts";
import { outermost } from "../chain/_verdict.ts";
import { chain } from "../chain/chain.ts";
import type { AlertThreshold, ErrorKind } from "./types.ts";

/** It reads a logged error, which is plain data, as it reads the error itself. */
export function kindOf(error: unknown): ErrorKind {
  const layers = chain(error);
  const names = layers.map((layer) => peek(layer, "name")).filter((name) =>
    typeof name === "string"
  );
  return {
    // A plain outer layer says what was being done, not what went wrong.
    name: names.find((name) => name !== "KitError") ?? names[0] ?? "Error",
    code: outermost(layers, "code"),
    category: outermost(layers, "category"),
  };
}

function keyOf(value: string | number): string {
  return truncate(`${value}`, 256, TRUNCATED);
}

export class Tally {
  readonly #counts = new Map<string, number>();
  readonly #maxKeys: number;

  constructor(maxKeys: number) {
    this.#maxKeys = maxKeys;
  }

  add(value: string | number | undefined): void {
    if (value === undefined) return;
    let key = keyOf(value);
    if (!this.#counts.has(key)) key = this.#counts.size < this.#maxKeys ? ownCopy(key) : "[Other]";
    this.#counts.set(key, (this.#counts.get(key) ?? 0) + 1);
  }

  delete(value: string | number | undefined): void {
    if (value !== undefined) this.#counts.delete(keyOf(value));
  }

  counts(): Record<string, number> {
    return Object.fromEntries(this.#counts);
  }
}

/** Watches one threshold. */
export class Watch {
  readonly threshold: AlertThreshold;
  /** The times of the last `count` matching errors, as a ring. Only a window needs them. */
  readonly #times: number[] = [];
  #seen = 0;
  #quietUntil = -Infinity;

  constructor(threshold: AlertThreshold) {
    this.threshold = Object.freeze({ ...threshold });
  }

  /** Counts an error if it matches, and says whether that raises an alert. */
  add(kind: ErrorKind, time: number): boolean {
    const { name = kind.name, code = kind.code, category = kind.category, count, window: span } =
      this.threshold;
    if (name !== kind.name || code !== kind.code || category !== kind.category) return false;
    if (span === undefined) return ++this.#seen === count;
    this.#times[this.#seen++ % count] = time;
    const oldest = this.#times[this.#seen % count];
    if (this.#seen < count || time - oldest >= span || time < this.#quietUntil) return false;
    this.#quietUntil = time + span;
    return true;
  }
}
