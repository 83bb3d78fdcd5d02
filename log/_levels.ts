import { oneOf, problem, refuse, type Rule, STRING } from "../internal/options.ts";
import type { Report } from "../internal/record/reporter.ts";
import { type Hold, holdFor } from "./_request_hooks.ts";
import type { Level, Threshold } from "./types.ts";

/** Least severe first. A level's rank is its index. */
export const THRESHOLDS: readonly Threshold[] = [
  "trace",
  "debug",
  "verbose",
  "info",
  "warn",
  "error",
  "critical",
  "fatal",
  "silent",
];

const SILENT = 8;

export const THRESHOLD: Rule = /* @__PURE__ */ oneOf(THRESHOLDS);
export const LEVEL: Rule = /* @__PURE__ */ oneOf(/* @__PURE__ */ THRESHOLDS.slice(0, -1));

/** Reads a level from the environment or a file: in any letter case, and `warning` for `warn`. */
export function levelNamed(text: string): Threshold {
  return text.trim().toLowerCase().replace(/^warning$/, "warn") as Threshold;
}

/** The level that a call names at run time. A wrong one is reported, and costs no record. */
export function levelOfCall(given: unknown, usual: Level, report: Report): Threshold {
  if (THRESHOLDS.includes(given as Threshold)) return given as Threshold;
  const named = typeof given === "string" && levelNamed(given);
  if (named && THRESHOLDS.includes(named)) return named;
  report(new TypeError(`Cannot use a call's level: ${problem("it", THRESHOLD, given)}`));
  return usual;
}

export function isAtLeast(level: Level, threshold: Threshold): boolean {
  return THRESHOLDS.indexOf(level) >= THRESHOLDS.indexOf(threshold);
}

/** Reads `info,app/db=debug` as ranks by name, and adds what is wrong with it to `problems`. */
export function parseLevels(spec: string, problems: string[]): Map<string, number> {
  const byName = new Map<string, number>();
  for (const part of spec.split(",")) {
    if (part.trim() === "") continue;
    const at = part.lastIndexOf("=");
    const name = part.slice(0, Math.max(0, at)).trim();
    const level = part.slice(at + 1).trim();
    const rank = THRESHOLDS.indexOf(levelNamed(level));
    if (rank < 0) problems.push(problem(name ? `the level of ${name}` : "level", THRESHOLD, level));
    byName.set(name, rank);
  }
  return byName;
}

export function isSevere(level: Level): boolean {
  return level === "error" || level === "critical" || level === "fatal";
}

/** What a logger and all its relatives share. */
interface Table {
  /** The rank where nothing else applies. */
  fallback: number;
  byName: Map<string, number>;
  /** Counts changes, so that a logger notices one without its parent keeping a list of children. */
  version: number;
  /** Gives the running scope, once any of them has had a hold. */
  scope: (() => unknown) | undefined;
}

/** One logger's level. */
export class LevelControl {
  readonly name: string;
  readonly #table: Table;
  readonly #parent: LevelControl | undefined;
  /** Set by `setLevel`. It holds until `setLevels` replaces the map that it was set under. */
  #own: { rank: number; under: Table["byName"] } | undefined;
  #hold: Hold | undefined;
  #suspended = false;
  #rank = 0;
  #version = -1;

  constructor(name: string, from: LevelControl | Threshold) {
    this.name = name;
    if (typeof from === "string") {
      this.#table = {
        fallback: THRESHOLDS.indexOf(from),
        byName: new Map(),
        version: 0,
        scope: undefined,
      };
    } else {
      this.#table = from.#table;
      this.#parent = from;
      this.#hold = from.#hold;
      if (name === from.name) {
        // A child made for one request need not work out what its parent already knows.
        this.#rank = from.#rank;
        this.#version = from.#version;
      }
    }
  }

  /** The lowest rank that is written or held. A disabled call runs only this. */
  get gate(): number {
    const { rank } = this;
    if (this.#table.scope === undefined || rank === SILENT) return rank;
    return Math.min(rank, this.hold?.rank ?? rank);
  }

  /** What takes the records below the level, if anything does. */
  get hold(): Hold | undefined {
    const { scope } = this.#table;
    return scope && holdFor(this.#hold, scope());
  }

  /**
   * Gives this logger and its later children a hold. From now on, every disabled call of its
   * relatives asks whether the scope has one.
   */
  holdWith(hold: Hold | undefined, scope: () => unknown): void {
    this.#hold = hold;
    this.#table.scope = scope;
  }

  /** The lowest rank that is written. */
  get rank(): number {
    if (this.#version !== this.#table.version) {
      this.#rank = LevelControl.#resolve(this);
      this.#version = this.#table.version;
    }
    return this.#rank;
  }

  /** The nearest setting wins: a logger's own, then a rule for its name, then its parent's. */
  static #resolve(start: LevelControl): number {
    const { byName, fallback, version } = start.#table;
    for (let node: LevelControl | undefined = start; node; node = node.#parent) {
      if (node.#suspended) return SILENT;
    }
    for (let node: LevelControl | undefined = start; node; node = node.#parent) {
      if (node.#version === version) return node.#rank;
      if (node.#own?.under === byName) return node.#own.rank;
      const inherited = node.#parent?.name.length ?? 0;
      for (let end = node.name.length; end > inherited; end = node.name.lastIndexOf("/", end - 1)) {
        const rank = byName.get(node.name.slice(0, end));
        if (rank !== undefined) return rank;
      }
    }
    return fallback;
  }

  set(level: Threshold): void {
    const rank = THRESHOLDS.indexOf(level);
    if (rank < 0) refuse("set level", [problem("level", THRESHOLD, level)]);
    this.#own = { rank, under: this.#table.byName };
    if (!this.#parent) this.#table.fallback = rank;
    this.#table.version++;
  }

  suspend(suspended: boolean): void {
    this.#suspended = suspended;
    this.#table.version++;
  }

  /** `prefix` is a name that `configure` has put before every logger's own. */
  setAll(spec: string, prefix = ""): void {
    if (typeof spec !== "string") refuse("set levels", [problem("the spec", STRING, spec)]);
    const problems: string[] = [];
    const byName = parseLevels(spec, problems);
    for (const [name, rank] of [...byName]) {
      if (`${name}/`.startsWith(`${prefix}/`)) byName.set(name.slice(prefix.length + 1), rank);
    }
    refuse("set levels", problems);
    this.#table.fallback = byName.get("") ?? this.#table.fallback;
    this.#table.byName = byName;
    this.#table.version++;
  }
}
