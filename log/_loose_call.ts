// A call of `log.log` that does not start with a level. Other libraries call it in their own ways.
import type { Report } from "../internal/record/reporter.ts";
import { isError } from "../internal/values/kinds.ts";
import { peek } from "../internal/values/peek.ts";
import { merge } from "./_arguments.ts";
import { levelNamed, levelOfCall, THRESHOLD } from "./_levels.ts";
import type { Fields, Threshold } from "./types.ts";

/** winston's levels that the kit has under other names. */
const WINSTONS: Record<string, Threshold> = { silly: "trace", http: "verbose" };

/** A call's level, and the arguments for that level's method. */
export function readLooseCall(args: unknown[], report: Report): [Threshold, ...unknown[]] {
  while (args.length > 1 && args.at(-1) === undefined) args.pop();
  const [first, ...rest] = args;
  if (isMeantAsLevel(first, rest)) return [levelFor(first, report), ...rest];
  const level = peek(first, "level");
  // Nest and the console give no level, and start with the message.
  if (typeof level !== "string" || isError(first) || rest.length > 0) return ["info", ...args];
  // winston gives one object.
  const { level: _, message = "", ...fields } = merge(undefined, first as Fields);
  return [levelFor(level, report), message, fields];
}

function levelFor(given: unknown, report: Report): Threshold {
  const isWinstons = typeof given === "string" && Object.hasOwn(WINSTONS, given);
  return isWinstons ? WINSTONS[given] : levelOfCall(given, "info", report);
}

/** One word before a message is a level even if it is misspelt, so that the mistake is reported. */
function isMeantAsLevel(first: unknown, rest: unknown[]): boolean {
  if (typeof first !== "string") return Object(first) !== first && rest.length > 0;
  if (THRESHOLD.test(levelNamed(first)) || Object.hasOwn(WINSTONS, first)) return true;
  // Nest ends each call with the name of the class that logs.
  const last = rest.at(-1);
  const isNests = typeof last === "string" && /^[A-Z]\w*$/.test(last);
  return rest.length > 0 && !isNests && /^[a-z]{0,12}$/i.test(first);
}
