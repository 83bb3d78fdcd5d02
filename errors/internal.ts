// The one door to the private files of errors/, for the folders above it. It is no entry point.
// What needs nothing from this folder belongs in internal/ instead.
export { asError } from "./to_error.ts";
export { isKitError } from "./kit_error.ts";
export { membersOf } from "./chain/_search.ts";
export { summaryOf } from "./chain/summarize.ts";
export { backoffAfter, RETRY_RULES } from "./flow/retry_options.ts";
export { DURATION, MAX_TIMER_MS, sleep, untilAborted, within } from "./flow/_timing.ts";
export { repeatedFailures } from "./monitor/_logged.ts";
export { isKitFile } from "./stack/frames.ts";
export { verdictOf } from "./chain/_verdict.ts";
export { addContext, partsOf } from "./_params.ts";
export { shareExposed } from "./wire/_public.ts";
export { neverConnected } from "./chain/_foreign.ts";
export { retryVerdictOf } from "./chain/_retryable.ts";
export { readFailure } from "./wire/_read_failure.ts";
export { withObstacle } from "./wire/_upstream.ts";
