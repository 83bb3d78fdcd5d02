// evlog's calls for the JSON cases. It has no child loggers, so their fields are passed each time.
import { initLogger, log } from "evlog";
import { deliver } from "../sink.ts";
import { bindings, error, flat, long, nested, requestIds } from "./data.ts";

initLogger({ pretty: false, redact: false, minLevel: "info" });
const write = (line) => deliver(line + "\n");

/** evlog writes only to the console, and `deno bench` makes a new console for each measurement. */
function logger() {
  if (console.info !== write) console.info = console.error = write;
  return log;
}

const message = "request served";

export const evlogCases = {
  "message only": () => logger().info({ message }),
  "ten flat fields": (i) => logger().info({ message, ...flat(i) }),
  "nested objects": (i) => logger().info({ message, ...nested(i) }),
  "long strings": (i) => logger().info({ message, ...long(i) }),
  "child with bound fields": (i) => logger().info({ message, ...bindings, orderId: i }),
  "new child for each record": (i) =>
    logger().info({ message, requestId: requestIds[i], userId: i }),
  "an error": () => logger().error({ message: "query failed", error }),
};
