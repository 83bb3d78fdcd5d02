// A logger's level, by pino's names and numbers.
import { OBJECT, problem, refuse, show } from "../../../internal/options.ts";
import type { Level, Threshold } from "../../../log/types.ts";
import { levelForCustom, PINO_NUMBERS } from "../../formats/_pino.ts";
import type { Settings, State } from "./_state.ts";
import type { PinoCompatible } from "./types.ts";

const NAMES = ["trace", "debug", "info", "warn", "error", "fatal"] as const;

export function levelsOf({ customLevels }: Settings): PinoCompatible["levels"] {
  const values = {
    ...Object.fromEntries(NAMES.map((name) => [name, PINO_NUMBERS[name]])),
    ...customLevels,
  };
  const labels = Object.fromEntries(Object.entries(values).map(([name, value]) => [value, name]));
  // As in pino, `silent` can be looked up, which Fastify does, but is not listed.
  return {
    values: Object.defineProperty(values, "silent", { value: Infinity }),
    labels: Object.defineProperty(labels, Infinity, { value: "silent" }),
  };
}

function customNumber({ customLevels }: Settings, name: string): number | undefined {
  return customLevels && Object.hasOwn(customLevels, name) ? customLevels[name] : undefined;
}

export function numberOf(settings: Settings, name: string): number {
  return customNumber(settings, name) ?? PINO_NUMBERS[name as Level] ?? Infinity;
}

/** The custom level that was last set, unless the kit's logger has been given another level since. */
function customInForce(state: State): string | undefined {
  let owner: State | undefined = state;
  while (owner && owner.level === undefined) owner = owner.parent;
  const value = owner && customNumber(state.settings, owner.level!);
  return value !== undefined && levelForCustom(value) === state.base.level
    ? owner!.level
    : undefined;
}

export function levelOfPino(state: State): string {
  const { level } = state.base;
  return customInForce(state) ??
    (level === "verbose" ? "info" : level === "critical" ? "fatal" : level);
}

export function setLevel(state: State, level: string | number): void {
  const name = typeof level === "number" ? levelsOf(state.settings).labels[level] ?? level : level;
  const custom = customNumber(state.settings, name);
  state.base.setLevel(custom === undefined ? name as Threshold : levelForCustom(custom));
  state.level = name;
}

export function isEnabled(state: State, name: string): boolean {
  const { logger, settings } = state;
  if (settings.customLevels === undefined) return logger.enabled(name as Level);
  const custom = customNumber(settings, name);
  const level = custom === undefined ? name as Level : levelForCustom(custom);
  if (!logger.enabled(level)) return false;
  // Several of pino's levels may be one of the kit's, and then only their numbers tell them apart.
  const value = numberOf(settings, name);
  return levelForCustom(value) !== logger.level && name !== "fatal" ||
    value >= numberOf(settings, levelOfPino(state));
}

/** The parent's custom levels and a child's own. `isMember` knows the names that a logger has. */
export function withCustomLevels(
  parent: Settings,
  given: unknown,
  isMember: (name: string) => boolean,
): Settings["customLevels"] {
  if (!OBJECT.test(given)) refuse("make a pino child", [problem("customLevels", OBJECT, given)]);
  const { values, labels } = levelsOf(parent);
  const problems = [];
  for (const [name, value] of Object.entries(given as object)) {
    if (values[name] === value) continue;
    if (!Number.isFinite(value)) {
      problems.push(`customLevels.${name} must be a number, not ${show(value)}`);
    } else if (name in values || isMember(name)) {
      problems.push(`the level ${show(name)} has a name that is taken`);
    } else if (value in labels) {
      problems.push(`the level ${show(name)} has the number of ${show(labels[value])}`);
    } else labels[value] = name;
  }
  refuse("make a pino child", problems);
  const own = Object.entries(given as object).filter(([name]) => !(name in values));
  return { ...parent.customLevels, ...Object.fromEntries(own) };
}
