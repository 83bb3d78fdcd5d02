// evlog's calls for the JSON cases. It writes only to the console, so importing this takes over
// `console.info` and `console.error`. It has no child loggers, so their fields are passed each time.
import { initLogger, log } from "evlog";
import { deliver } from "../sink.ts";
import { bindings, error, flat, long, nested, requestIds } from "./data.ts";

initLogger({ pretty: false, redact: false, minLevel: "info" });
console.info = console.error = (line) => deliver(line + "\n");

const message = "request served";

export const evlogCases = {
  "message only": () => log.info({ message }),
  "ten flat fields": (i) => log.info({ message, ...flat(i) }),
  "nested objects": (i) => log.info({ message, ...nested(i) }),
  "long strings": (i) => log.info({ message, ...long(i) }),
  "child with bound fields": (i) => log.info({ message, ...bindings, orderId: i }),
  "new child for each record": (i) => log.info({ message, requestId: requestIds[i], userId: i }),
  "an error": () => log.error({ message: "query failed", error }),
};
