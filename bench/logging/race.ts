// Races one set-up on whichever runtime runs this, and prints a line of JSON for each record, with
// nanoseconds of CPU time for a call. It can run under a profiler:
//   node --cpu-prof bench/logging/race.ts "As set up" access body
import process from "node:process";
import { drain, sink } from "../sink.ts";
import { takeTurns } from "../turns.ts";
import { callSites, RECORDS } from "./corpus/call_sites.ts";
import { makeErrors } from "./corpus/errors.ts";
import { makeBodies, makeVisits } from "./corpus/traffic.ts";
import { columns, opened, peers, setups } from "./setups.ts";

const TURN_MS = Number(process.env.TURN_MS ?? 20);

const [name = "As set up", ...records] = process.argv.slice(2);
const all = { ...columns, ...setups, ...peers };
if (!all[name]) throw new Error(`Cannot race "${name}" (expected ${Object.keys(all).join(", ")})`);
const corpus = { visits: makeVisits(), errors: await makeErrors(), bodies: makeBodies() };
const contenders = (await all[name]()).map((one) => ({ ...one, calls: callSites(one, corpus) }));

/** Both are flushed after every 100 records. A shipper, whose sending is timed too, gets 1,000. */
async function turn({ calls, around, flush = drain, perFlush = 100 }, record: string) {
  const [call, { visits }] = [calls[record], corpus];
  const count = record === "request" ? perFlush / 4 : perFlush;
  const [before, end, started] = [sink.bytes, performance.now() + TURN_MS, process.cpuUsage()];
  let made = 0;
  do {
    for (let i = 0; i < count; i++, made++) {
      around ? around(call, visits[made % visits.length]) : call();
    }
    await flush();
  } while (performance.now() < end);
  const { user, system } = process.cpuUsage(started);
  const lossy = opened.find(({ dropped }) => dropped > 0);
  if (lossy) throw new Error(`${name}: the kit dropped records`, { cause: lossy.error });
  if (sink.bytes > before === (record === "disabled")) {
    throw new Error(`${name}: a logger wrote ${sink.bytes - before} bytes for "${record}"`);
  }
  return (user + system) * 1000 / made;
}

// Each logger meets every shape before any is timed, as it would in a real program.
for (const record of [...Object.keys(RECORDS), ...Object.keys(RECORDS)]) {
  for (const contender of contenders) await turn(contender, record);
}
for (const record of records.length > 0 ? records : Object.keys(RECORDS)) {
  const result = await takeTurns(contenders.map((contender) => () => turn(contender, record)));
  console.log(JSON.stringify({ record, ...result }));
}
