import { createLogger } from "@scope/kit/log";

const CALLS = 10_000;

/**
 * The heap's growth for each call. A collection in the middle would hide growth, so it takes the
 * median of several short rounds.
 */
function bytesPerCall(call: () => void): number {
  for (let i = 0; i < 100 * CALLS; i++) call(); // until it is compiled
  const rounds = Array.from({ length: 21 }, () => {
    const before = Deno.memoryUsage().heapUsed;
    for (let i = 0; i < CALLS; i++) call();
    return (Deno.memoryUsage().heapUsed - before) / CALLS;
  });
  return rounds.sort((a, b) => a - b)[10];
}

const log = createLogger().named("db").with({ shard: 3 });
const fields = { orderId: 1 };
const kept = [{}];
const disabled = bytesPerCall(() => log.debug("request served", fields)).toFixed(1);
const conditional = bytesPerCall(() => {
  log.if(false).warn("slow", fields);
  log.ifError(null).error("failed", fields);
}).toFixed(1);
const several = bytesPerCall(() => {
  log.ifAnyError(null, undefined).error("failed", fields);
  log.ifAllErrors(kept, null).error("failed", fields);
}).toFixed(1);
// A call known to allocate shows that the method works.
const control = bytesPerCall(() => kept[0] = { fields }).toFixed(1);
console.log(`| call | bytes allocated |
| --- | --: |
| at a disabled level | ${disabled} |
| \`if\` and \`ifError\`, false | ${conditional} |
| \`ifAnyError\` and \`ifAllErrors\`, false | ${several} |
| making a small object | ${control} |`);
