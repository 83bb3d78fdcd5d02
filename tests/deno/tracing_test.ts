// The kit under Deno's own OpenTelemetry. Its collector is on loopback.
import { assertEquals, assertMatch } from "@std/assert";
import { it } from "@std/testing/bdd";
import { root, startDeno } from "./processes.ts";

const TRACE_ID = "4bf92f3577b34da6a3ce929d0e0e4736";

/** Calls `work` with the address of a server that has this handler. */
async function serving(handler, work) {
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, handler);
  try {
    return await work(`http://127.0.0.1:${server.addr.port}`);
  } finally {
    await server.shutdown();
  }
}

for (const OTEL_DENO of ["true", "false"]) {
  it(`the next service gets one traceparent from clientFetch, with OTEL_DENO=${OTEL_DENO}`, async () => {
    const received = [];
    const next = async (request) => {
      if (request.url.endsWith("/next")) received.push(request.headers.get("traceparent"));
      await request.arrayBuffer();
      return new Response();
    };
    await serving(next, async (url) => {
      const program = `
        import { clientFetch, wrapFetch } from "${root}handlers/mod.ts";
        import { setup } from "${root}mod.ts";
        import process from "node:process";
        setup(process);
        const server = Deno.serve({
          hostname: "127.0.0.1",
          port: 0,
          onListen: ({ port }) => console.log("port", port),
        }, wrapFetch(() => clientFetch()("${url}/next").finally(() => void server.shutdown())));`;
      const app = startDeno(["eval", program], { OTEL_DENO, OTEL_EXPORTER_OTLP_ENDPOINT: url });
      const [, port] = await app.printed(/port (\d+)/);
      const headers = { traceparent: `00-${TRACE_ID}-00f067aa0ba902b7-01` };
      await (await fetch(`http://127.0.0.1:${port}`, { headers })).text();
      await app.finished;
    });
    assertMatch(received.join(), new RegExp(`^00-${TRACE_ID}-[\\da-f]{16}-01$`));
    assertEquals(received[0].includes("00f067aa0ba902b7"), OTEL_DENO === "false");
  });
}
