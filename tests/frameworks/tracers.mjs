// The trace that the next service gets from `clientFetch`, under OpenTelemetry's instrumentations.
import assert from "node:assert/strict";
import { it } from "node:test";
import { App, collector, listen } from "./_apps.mjs";

const TRACE_ID = "4bf92f3577b34da6a3ce929d0e0e4736";
const traceparent = `00-${TRACE_ID}-00f067aa0ba902b7-01`;

for (const TRACERS of ["", "http", "undici", "http,undici"]) {
  it(`the next service gets one trace, under ${TRACERS || "no instrumentation"}`, async (t) => {
    const app = new App();
    const traces = await collector();
    const next = await listen((req, res) => res.end(JSON.stringify(req.headersDistinct)));
    t.after(() => app.stop().then(() => Promise.all([traces.close(), next.close()])));
    await app.start("tracers", ["server.js"], {
      TRACERS,
      NEXT: next.url,
      OTEL_EXPORTER_OTLP_ENDPOINT: traces.url,
      OTEL_METRICS_EXPORTER: "none",
      OTEL_LOGS_EXPORTER: "none",
      OTEL_NODE_RESOURCE_DETECTORS: "none",
    });
    const received = async (headers) => JSON.parse((await app.ask("/", { headers })).body);

    const got = await received({ traceparent, tracestate: "a=1,b=2" });
    assert.match(got.traceparent.join(), new RegExp(`^00-${TRACE_ID}-[\\da-f]{16}-01$`));
    assert.deepEqual(got.tracestate, ["a=1,b=2"]);
    // A tracer's span is the parent of the next service's.
    assert.equal(got.traceparent[0] === traceparent, TRACERS === "");

    const { traceparent: started = [] } = await received({});
    assert.match(started.join(), TRACERS ? /^00-[\da-f]{32}-[\da-f]{16}-0[13]$/ : /^$/);
  });
}
