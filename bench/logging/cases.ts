// The JSON cases. Each logger has calls of its own, so that none shares a call site with another.
import { bindings, error, flat, long, nested, requestIds } from "./data.ts";

const message = "request served";

export function kitCases(kit) {
  const child = kit.with(bindings);
  return {
    "message only": () => kit.info(message),
    "ten flat fields": (i) => kit.info(message, flat(i)),
    "nested objects": (i) => kit.info(message, nested(i)),
    "long strings": (i) => kit.info(message, long(i)),
    "child with bound fields": (i) => child.info(message, { orderId: i }),
    "new child for each record": (i) =>
      kit.with({ requestId: requestIds[i], userId: i }).info(message),
    "an error": () => kit.error("query failed", error),
  };
}

export function pinoCases(pino) {
  const child = pino.child(bindings);
  return {
    "message only": () => pino.info(message),
    "ten flat fields": (i) => pino.info(flat(i), message),
    "nested objects": (i) => pino.info(nested(i), message),
    "long strings": (i) => pino.info(long(i), message),
    "child with bound fields": (i) => child.info({ orderId: i }, message),
    "new child for each record": (i) =>
      pino.child({ requestId: requestIds[i], userId: i }).info(message),
    "an error": () => pino.error(error, "query failed"),
  };
}
