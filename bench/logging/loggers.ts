// The loggers under test. Each turns records into UTF-8 bytes and hands them to a sink that only
// counts them.
//
// The kit runs with its defaults: redaction, cycle checks and limits on, through a WritableStream.
// The peers get their cheapest route: no redaction, and `encodeInto` one reused buffer. pino also
// keeps its epoch timestamps and leaves out its pid and hostname.
import {
  configureSync,
  getJsonLinesFormatter,
  getLogger,
  getTextFormatter,
} from "@logtape/logtape";
import { Writable } from "node:stream";
import pino from "pino";
import winston from "winston";
import { jsonHandler, logfmtHandler, prettyHandler, textHandler } from "@scope/kit/handlers";
import { createLogger } from "@scope/kit/log";
import { countingStream, deliver } from "../sink.ts";

function kit(format: typeof jsonHandler) {
  return createLogger({ handler: format(countingStream()) });
}

function winstonWith(format: winston.Logform.Format) {
  const transport = new winston.transports.Stream({ stream: new Writable() });
  transport.log = (info, next) => {
    deliver(info[Symbol.for("message")] + "\n");
    next();
  };
  const { combine, errors, timestamp } = winston.format;
  return winston.createLogger({
    format: combine(errors({ stack: true }), timestamp(), format),
    transports: [transport],
  });
}

const json = getJsonLinesFormatter();
const text = getTextFormatter();
configureSync({
  sinks: { json: (record) => deliver(json(record)), text: (record) => deliver(text(record)) },
  loggers: [
    { category: "json", lowestLevel: "info", sinks: ["json"] },
    { category: "text", lowestLevel: "info", sinks: ["text"] },
    { category: ["logtape", "meta"], lowestLevel: "error", sinks: [] },
  ],
});

export const jsonLoggers = {
  kit: kit(jsonHandler),
  pino: pino({ base: null }, { write: deliver }),
  LogTape: getLogger("json"),
  winston: winstonWith(winston.format.json()),
};

export const textLoggers = {
  text: kit(textHandler),
  logfmt: kit(logfmtHandler),
  pretty: kit(prettyHandler),
  LogTape: getLogger("text"),
  winston: winstonWith(winston.format.simple()),
};
