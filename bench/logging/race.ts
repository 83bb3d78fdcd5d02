// The kit beside pino, on whichever runtime runs this. It prints one JSON line for each case.
// Arguments, if any, are parts of the names of the cases to run.
import fs from "node:fs";
import { tmpdir } from "node:os";
import process from "node:process";
import pino from "pino";
import { failover, fanout, fileSink, jsonHandler, rateLimit, sample } from "@scope/kit/handlers";
import { createLogger } from "@scope/kit/log";
import { kitCases, pinoCases } from "./cases.ts";
import { flat, long, messages, nested, unrepeated, varied } from "./data.ts";
import { setups, shippers } from "./setups.ts";
import { CALLS, countingStream, deliver, settled, sink } from "../sink.ts";

const WARM_UP_MS = 400;
const ROUNDS = 31;
const ROUND_MS = 25;

/** Nanoseconds for one call, with a microtask checkpoint after every `perTurn` calls. */
async function time(call, ms, perTurn, flush?) {
  const started = performance.now();
  let calls = 0;
  for (; performance.now() - started < ms; calls += CALLS) {
    for (let i = 0; i < CALLS;) {
      for (const end = i + perTurn; i < end; i++) call(i);
      await settled();
    }
    if (flush && calls % 1000 === 1000 - CALLS) await flush();
  }
  await flush?.();
  return (performance.now() - started) * 1e6 / calls;
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const wanted = process.argv.slice(2);
const isWanted = (group, name) =>
  wanted.length === 0 || wanted.some((part) => `${group}: ${name}`.includes(part));

/** The two take turns, so that a busy machine slows both. */
async function race(
  group,
  name,
  [ours, theirs, flush],
  { perTurn = CALLS, written = () => sink.bytes } = {},
) {
  if (!isWanted(group, name)) return;
  const turns = [(ms) => time(ours, ms, perTurn, flush), (ms) => time(theirs, ms, perTurn)];
  for (const turn of turns) {
    const before = written();
    await turn(WARM_UP_MS);
    if (written() === before) throw new Error(`${name}: a logger wrote nothing`);
  }
  const rounds = [];
  while (rounds.length < ROUNDS) {
    rounds.push([await turns[0](ROUND_MS), await turns[1](ROUND_MS)]);
  }
  const [kit, peer] = [0, 1].map((at) => median(rounds.map((round) => round[at])));
  const ratio = median(rounds.map(([kit, peer]) => peer / kit));
  console.log(JSON.stringify({ group, name, kit, pino: peer, ratio }));
}

const kit = createLogger({ handler: jsonHandler(countingStream()) });
const peer = pino({ base: null }, { write: deliver });
const cases = [kitCases(kit), pinoCases(peer)];
for (const name in cases[0]) await race("json", name, cases.map((calls) => calls[name]));

for (
  const [name, fields] of Object.entries({
    "ten flat fields": flat(0),
    "nested objects": nested(0),
    "long strings": long(0),
  })
) {
  if (!isWanted("other", `${name}, never the same`)) continue;
  const next = unrepeated(fields);
  await race("other", `${name}, never the same`, [
    () => kit.info("served", next()),
    () => peer.info(next(), "served"),
  ]);
}
for (
  const [name, keys] of [["200 messages, 500 shapes of 300 keys", 300], [
    "200 messages, 5,000 shapes that share no key",
    0,
  ]]
) {
  const records = varied(keys);
  let at = 0;
  const next = () => at = (at + 1) % records.length;
  const level = (at) => at % 5 === 0 ? "warn" : "info";
  await race("other", name, [
    () => kit[level(next())](messages[at % 200], records[at]),
    () => peer[level(next())](records[at], messages[at % 200]),
  ]);
}
const flatCalls = cases.map((calls) => calls["ten flat fields"]);
await race("other", "one record a turn, to a stream", flatCalls, { perTurn: 1 });

const folder = fs.mkdtempSync(`${tmpdir()}/kit-bench-`);
try {
  const toFile = createLogger({ handler: jsonHandler(fileSink(`${folder}/kit`, { fs })) });
  const peerToFile = pino({ base: null }, pino.destination({ dest: `${folder}/pino`, sync: true }));
  const written = () =>
    fs.readdirSync(folder).reduce((sum, name) => sum + fs.statSync(`${folder}/${name}`).size, 0);
  await race("other", "to a file, each line at once", [
    (i) => toFile.info("request served", flat(i)),
    (i) => peerToFile.info(flat(i), "request served"),
  ], { written });
  await toFile.close();
} finally {
  fs.rmSync(folder, { recursive: true });
}

const json = (options?: object) => jsonHandler(countingStream(), options);
const handlers = {
  "with a time option": json({ time: "epoch" }),
  "under `fanout`": fanout([json(), { handler: json(), level: "error" }]),
  "under `sample` and `rateLimit`": sample(rateLimit(json(), { limits: { info: 1e9 } }), {
    rates: { info: 1 },
  }),
  "under `failover`": failover([json(), json()]),
  "under `fanout` with `when`": fanout([{ handler: json(), when: (r) => r.fields.path }]),
};
for (const [name, handler] of Object.entries(handlers)) {
  const log = createLogger({ handler });
  await race("other", name, [(i) => log.info("request served", flat(i)), flatCalls[1]]);
}

// Last, because a scope turns on async hooks, which slow every later promise on Node.
for (const [group, table] of Object.entries({ shipper: shippers, setup: setups })) {
  for (const [name, make] of Object.entries(table).toReversed()) {
    if (isWanted(group, name)) await race(group, name, make());
  }
}
