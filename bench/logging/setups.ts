// Loggers as services set them up, each beside a pino that does the same work where it has the
// feature, and otherwise writes plain JSON. Each gives the two calls: the kit's, then pino's.
import { AsyncLocalStorage } from "node:async_hooks";
import pino from "pino";
import * as handlers from "@scope/kit/handlers";
import { createLogger } from "@scope/kit/log";
import { countingStream, deliver, sink } from "../sink.ts";
import { binary, flat, instance, large, nested, rows } from "./data.ts";

const message = "request served";
const json = (options?: object) => handlers.jsonHandler(countingStream(), options);
const kitWith = (options?: object) => createLogger({ handler: json(), ...options });
const pinoWith = (options?: object) => pino({ base: null, ...options }, { write: deliver });

function calls(kit, peer = pinoWith(), fields: (i: number) => object = flat) {
  return [(i) => kit.info(message, fields(i)), (i) => peer.info(fields(i), message)];
}

const through = (handler) => calls(createLogger({ handler }));

/** The sending is timed too: the race flushes after every 1,000 calls, which is one full batch. */
function shipping(make) {
  const fetch = (_, { body }) => (sink.bytes += body.length, Promise.resolve(new Response()));
  const kit = createLogger({ handler: make({ url: "http://127.0.0.1:1", fetch }) });
  return [...calls(kit), () => kit.flush()];
}

const ids = { requestId: "r-81f3a2c9", tenant: "acme" };
const paths = ["user.address.zip", "order.items[*].price"];

export const setups = {
  "a scope"() {
    const context = new AsyncLocalStorage();
    const pair = calls(
      kitWith({ context }),
      pinoWith({ mixin: () => ({ ...context.getStore() }) }),
    );
    return pair.map((call) => (i) => context.run(ids, call, i));
  },
  "`extract`": () =>
    calls(kitWith({ extract: [() => ({ ...ids })] }), pinoWith({ mixin: () => ({ ...ids }) })),
  "`redact.paths`, nested fields": () =>
    calls(kitWith({ redact: { paths } }), pinoWith({ redact: paths }), nested),
  "a class instance with a date": () => calls(kitWith(), pinoWith(), instance),
  "20 rows in an array": () => calls(kitWith(), pinoWith(), rows),
  "a 10 KB object, four deep": () => calls(kitWith(), pinoWith(), large),
  "2,000 random bytes as text": () => calls(kitWith(), pinoWith(), binary),
  "one middleware"() {
    const kit = kitWith();
    kit.use((record) => void (record.fields.build = 7));
    return calls(kit, pinoWith({ formatters: { log: (fields) => (fields.build = 7, fields) } }));
  },
  "a user's wrapper"() {
    const inner = json();
    return through({
      handle: (record) => record.fields.path !== "/health" && inner.handle(record),
    });
  },
  "`replace`"() {
    const replace = (path, value) => path === "region" ? value.toUpperCase() : value;
    const serializers = { region: (value) => value.toUpperCase() };
    return calls(kitWith({ handler: json({ replace }) }), pinoWith({ serializers }));
  },
  "logfmt": () => through(handlers.logfmtHandler(countingStream())),
  "text": () => through(handlers.textHandler(countingStream())),
  "ECS": () => through(handlers.ecsHandler(countingStream())),
  "Google Cloud": () => through(handlers.googleCloudHandler(countingStream())),
  "VictoriaLogs": () => shipping(handlers.victoriaLogsHandler),
};

export const shippers = {
  "OTLP": () => shipping(handlers.otlpHandler),
  "Loki": () => shipping(handlers.lokiHandler),
};
