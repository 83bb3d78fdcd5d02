// The one door to the private files of log/, for the folders above it. It is no entry point.
// What needs nothing from this folder belongs in internal/ instead.
export { merge } from "./_arguments.ts";
export { CONSOLE, flushConsole, writeToConsole } from "./_console.ts";
export { ASYNC_DISPOSE, DISPOSE } from "./_dispose.ts";
export { HOLD, type Hold } from "./_hold.ts";
export {
  isAtLeast,
  isSevere,
  LEVEL,
  levelNamed,
  parseLevels,
  THRESHOLD,
  THRESHOLDS,
} from "./_levels.ts";
export { type Inside, insideOf, redactionOf } from "./_inside.ts";
export { LOGGED, type LoggedErrors, writesAll, writingAll } from "./_logged_errors.ts";
export { LOGGER, LOGGER_RULES } from "./_settings.ts";
export { takesLevel } from "./_takes.ts";
export { variantOf } from "./_variant.ts";
export { withMerged } from "./_with_merged.ts";
