// The one door to the private files of log/, for the folders above it. It is no entry point.
// What needs nothing from this folder belongs in internal/ instead.
export { merge } from "./_arguments.ts";
export { CONSOLE, flushConsole, writeToConsole } from "./_console.ts";
export { ASYNC_DISPOSE, DISPOSE } from "./_dispose.ts";
export {
  HOLD,
  type Hold,
  LOGGED,
  type LoggedErrors,
  writesAll,
  writingAll,
} from "./_request_hooks.ts";
export {
  isAtLeast,
  isSevere,
  LEVEL,
  levelNamed,
  parseLevels,
  THRESHOLD,
  THRESHOLDS,
} from "./_levels.ts";
export { type Inside, insideOf, redactionOf, variantOf, withMerged } from "./_inside.ts";
export { LOGGER, LOGGER_RULES } from "./_settings.ts";
export { takesLevel } from "./_unwritable.ts";
