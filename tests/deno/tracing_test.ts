// The kit under Deno's own OpenTelemetry. Its collector is on loopback.
import { assertEquals, assertMatch } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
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

describe("under OTEL_DENO=true, setup's records are exported once", () => {
  /** The exported records' texts and severities, and what was printed. */
  async function exported(options) {
    const records = [];
    const collector = async (request) => {
      const { resourceLogs = [] } = await request.json();
      records.push(
        ...resourceLogs.flatMap(({ scopeLogs }) => scopeLogs).flatMap((one) => one.logRecords),
      );
      return Response.json({});
    };
    return await serving(collector, async (url) => {
      const { finished, errors } = startDeno([
        "eval",
        `import process from "node:process";
        import { handlers, setup } from "${root}mod.ts";
        const log = setup(process, ${options});
        log.info("mark 100%% %s");
        log.error("mark 2");`,
      ], {
        OTEL_DENO: "true",
        OTEL_EXPORTER_OTLP_ENDPOINT: url,
        OTEL_EXPORTER_OTLP_PROTOCOL: "http/json",
      });
      const marksIn = (text) => text.match(/mark [^"]*/g) ?? [];
      const printed = [await finished, await errors].map(marksIn);
      return [
        records.map(({ body, severityNumber }) => [...marksIn(body.stringValue), severityNumber]),
        printed,
      ];
    });
  }
  const [first, second] = ["mark 100%% %s", "mark 2"];

  it("by Deno, with their severities", async () => {
    assertEquals(await exported("{}"), [[[first, 9], [second, 17]], [[first], [second]]]);
  });

  it("by Deno, and stay on a stream that is named", async () => {
    assertEquals(await exported('{ stream: "stderr" }'), [[[first, 13], [second, 13]], [[], [
      first,
      second,
    ]]]);
  });

  it("by an otlpHandler, if there is one", async () => {
    const options = "{ also: handlers.otlpHandler({ env: process.env }) }";
    assertEquals(await exported(options), [[[first, 9], [second, 17]], [[first, second], []]]);
  });
});
