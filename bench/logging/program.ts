// A whole program that logs to its standard output. For each line of its input it takes a turn, and
// answers on standard error with the microseconds of CPU time that it has used since the last one.
import process from "node:process";
import { createInterface } from "node:readline";
import { setImmediate } from "node:timers";
import { callSites } from "./corpus/call_sites.ts";
import { makeErrors } from "./corpus/errors.ts";
import { makeVisits } from "./corpus/traffic.ts";

const [logger, mode] = process.argv.slice(2);
const corpus = { visits: makeVisits(), errors: await makeErrors() };
const { visits } = corpus;
const answer = (value: unknown) => process.stderr.write(`${value}\n`);
const options = mode === "batch" ? { batch: true } : {};
const setUp = async () => (await import("@scope/kit")).setup(process, options);

let turn, app;
if (mode === "fastify") {
  const { default: Fastify } = await import("fastify");
  const handlers = logger === "kit" && await import("@scope/kit/handlers");
  app = Fastify(handlers ? { loggerInstance: handlers.asPino(await setUp()) } : { logger: true });
  // With Fastify's own two records, a request has four.
  const { work } = callSites({ dialect: "pino" }, { visits });
  let served = 0;
  app.all("/api/v1/:kind/:id", (request, reply) => {
    work(request.log, visits[served++ % visits.length]);
    reply.send(request.params);
  });
  answer(await app.listen({ host: "127.0.0.1", port: 0 }));
} else {
  const log = logger === "kit" ? await setUp() : (await import("pino")).default();
  const { request } = callSites({ dialect: logger, log }, corpus);
  turn = (left: number) =>
    new Promise(function next(done) {
      request();
      setImmediate(--left > 0 ? next : done, done);
    });
  answer("ready");
}

// Counting from one answer to the next takes in what a logger writes after its turn has ended.
let before = 0;
for await (const requests of createInterface({ input: process.stdin })) {
  await turn?.(Number(requests));
  const { user, system } = process.cpuUsage();
  answer(user + system - before);
  before = user + system;
}
await app?.close();
