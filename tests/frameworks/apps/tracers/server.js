// Calls the next service for each request, under the instrumentations that TRACERS names.
import { HttpInstrumentation } from "@opentelemetry/instrumentation-http";
import { UndiciInstrumentation } from "@opentelemetry/instrumentation-undici";
import { NodeSDK } from "@opentelemetry/sdk-node";
import { setup } from "@scope/kit";
import { clientFetch, logNodeRequests } from "@scope/kit/handlers";
import { createRequire } from "node:module";
import process from "node:process";

const { TRACERS, NEXT, PORT, HOST } = process.env;
const all = { http: HttpInstrumentation, undici: UndiciInstrumentation };
if (TRACERS) {
  new NodeSDK({ instrumentations: TRACERS.split(",").map((name) => new all[name]()) }).start();
}
setup(process);

const [api, logged] = [clientFetch(), logNodeRequests()];
// The instrumentation sees only what is required.
createRequire(import.meta.url)("http").createServer((req, res) =>
  logged(req, res, async () => res.end(await (await api(NEXT)).text()))
).listen(PORT, HOST);
