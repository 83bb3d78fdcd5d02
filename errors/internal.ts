// The one door to the private files of errors/, for the folders above it. It is no entry point.
// What needs nothing from this folder belongs in internal/ instead. Deno loads every module that is
// named here, so what is heavy and seldom needed has a file without an underscore instead.
export { addContext, partsOf } from "./_params.ts";
export { neverConnected } from "./chain/_foreign.ts";
export { retryAfterOf, retryVerdictOf } from "./chain/_retryable.ts";
export { membersOf } from "./chain/_search.ts";
export { verdictOf } from "./chain/_verdict.ts";
export { DURATION, MAX_TIMER_MS, sleep, untilAborted, within } from "./flow/_timing.ts";
