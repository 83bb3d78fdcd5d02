// What is raced: the kit, and then its peer. pino does the same work where it has the feature, and
// otherwise writes plain JSON. No peer hides anything that it is not told to.
import { AsyncLocalStorage } from "node:async_hooks";
import { nextTick } from "node:process";
import { Writable } from "node:stream";
import pino from "pino";
import * as handlers from "@scope/kit/handlers";
import { createLogger } from "@scope/kit/log";
import { countingStream, deliver, drain, sink } from "../sink.ts";
import { redact } from "./known.ts";

/** The kit's handlers, so that a race can tell whether one has dropped records. */
export const opened: { dropped: number }[] = [];

const watch = (handler) => (opened.push(handler), handler);
const open = (format = handlers.jsonHandler, options?) => watch(format(countingStream(), options));

function kit(options?) {
  const onError = (error) => void opened.push({ dropped: 1, error });
  const log = createLogger({ handler: open(), redact, onError, ...options });
  return { dialect: "kit", log, flush: () => log.flush() };
}

const toSink = (options) => pino({ base: null, ...options }, { write: deliver });
const peer = (options?) => ({ dialect: "pino", log: toSink(options) });
const through = (handler) => [kit({ handler }), peer()];
const fetch = (_, { body }) => (sink.bytes += body.length, Promise.resolve(new Response()));
const shipping = (make) =>
  through(watch(make({ url: "http://127.0.0.1:1", fetch })))
    .map((one) => ({ ...one, perFlush: 1000 }));

/** These log every kind of record. */
export const columns = {
  "No options": () => [kit({ redact: undefined }), peer()],
  "As set up": () => [kit(), peer()],
  "Bare `JSON.stringify`": () => [{ dialect: "bare", to: deliver }, peer()],
};

/** These log the access line. */
export const setups = {
  "logfmt": () => through(open(handlers.logfmtHandler)),
  "Text": () => through(open(handlers.textHandler)),
  "ECS": () => through(open(handlers.ecsHandler)),
  "Google Cloud": () => through(open(handlers.googleCloudHandler)),
  "A time option": () => through(open(handlers.jsonHandler, { time: "epoch" })),
  "`replace`"() {
    const replace = (path, value) => path === "region" ? value.toUpperCase() : value;
    const serializers = { region: (value) => value.toUpperCase() };
    return [kit({ handler: open(handlers.jsonHandler, { replace }) }), peer({ serializers })];
  },
  "A middleware"() {
    const ours = kit();
    ours.log.use((record) => void (record.fields.build = 7));
    return [ours, peer({ formatters: { log: (fields) => (fields.build = 7, fields) } })];
  },
  "A user's wrapper"() {
    const inner = open();
    return through({ handle: (record) => record.fields.url !== "/health" && inner.handle(record) });
  },
  "`fanout`": () => through(handlers.fanout([open(), { handler: open(), level: "error" }])),
  "`failover`": () => through(handlers.failover([open(), open()])),
  "A scope"() {
    const context = new AsyncLocalStorage();
    const [ours, theirs] = [kit({ context }), peer({ mixin: () => ({ ...context.getStore() }) })];
    return [
      { ...ours, around: (call, { user }) => ours.log.scope({ user }, call) },
      { ...theirs, around: (call, { user }) => context.run({ user }, call) },
    ];
  },
  "`redact.paths`"() {
    const paths = ["ip", "body.customer.email", "body.items[*].price"];
    return [kit({ redact: { ...redact, paths } }), peer({ redact: paths })];
  },
  "OTLP": () => shipping(handlers.otlpHandler),
  "Loki": () => shipping(handlers.lokiHandler),
  "VictoriaLogs": () => shipping(handlers.victoriaLogsHandler),
};

/** These log a request. */
export const peers = {
  async LogTape() {
    const { configureSync, getJsonLinesFormatter, getLogger } = await import("@logtape/logtape");
    const json = getJsonLinesFormatter();
    configureSync({
      sinks: { json: (record) => deliver(json(record)) },
      loggers: [
        { category: "app", lowestLevel: "info", sinks: ["json"] },
        { category: ["logtape", "meta"], lowestLevel: "error", sinks: [] },
      ],
    });
    return [kit(), { dialect: "kit", log: getLogger("app") }];
  },
  async winston() {
    const { createLogger, format, transports } = (await import("winston")).default;
    const transport = new transports.Stream({ stream: new Writable() });
    transport.log = (info, next) => (deliver(info[Symbol.for("message")] + "\n"), next());
    const json = format.combine(format.timestamp(), format.json());
    const log = createLogger({ format: json, transports: [transport] });
    // Its streams leave a callback for each record, which would pile up without a tick.
    return [kit(), { dialect: "winston", log, flush: () => new Promise(nextTick).then(drain) }];
  },
  async evlog() {
    const { initLogger, log } = await import("evlog");
    initLogger({ pretty: false, redact: false, minLevel: "info" });
    // It writes only to the console.
    console.info = console.warn = console.error = (line) => deliver(line + "\n");
    return [kit(), { dialect: "evlog", to: log }];
  },
};
