import { kitCases, pinoCases } from "./cases.ts";
import { bindings, error, flat, long, nested, requestIds } from "./data.ts";
import { evlogCases } from "./evlog_cases.ts";
import { jsonLoggers } from "./loggers.ts";
import { measureLogging } from "../measure.ts";

const { kit, pino, LogTape, winston } = jsonLoggers;

type Calls = Record<keyof typeof jsonLoggers, (i: number) => void>;

function compare(group: string, calls: Calls, options?: Parameters<typeof measureLogging>[3]) {
  for (const [name, call] of Object.entries(calls)) measureLogging(group, name, call, options);
}

function withFields(fields: (i: number) => Record<string, unknown>) {
  return {
    LogTape: (i) => LogTape.info("request served", fields(i)),
    winston: (i) => winston.info("request served", fields(i)),
  };
}

const child = { LogTape: LogTape.with(bindings), winston: winston.child(bindings) };
const others = {
  "message only": {
    LogTape: () => LogTape.info("request served"),
    winston: () => winston.info("request served"),
  },
  "ten flat fields": withFields(flat),
  "nested objects": withFields(nested),
  "long strings": withFields(long),
  "child with bound fields": {
    LogTape: (i) => child.LogTape.info("request served", { orderId: i }),
    winston: (i) => child.winston.info("request served", { orderId: i }),
  },
  "new child for each record": {
    LogTape: (i) => LogTape.with({ requestId: requestIds[i], userId: i }).info("request served"),
    winston: (i) => winston.child({ requestId: requestIds[i], userId: i }).info("request served"),
  },
  "an error": {
    LogTape: () => LogTape.error("query failed", { error }),
    winston: () => winston.error("query failed", error),
  },
};
const cases = { kit: kitCases(kit), pino: pinoCases(pino) };
const callsOf = (name: string) => ({
  kit: cases.kit[name],
  pino: cases.pino[name],
  ...others[name],
  evlog: evlogCases[name],
});
for (const name in others) compare(`json: ${name}`, callsOf(name));

compare("other: disabled level", {
  kit: (i) => kit.debug("request served", { orderId: i }),
  pino: (i) => pino.debug({ orderId: i }, "request served"),
  LogTape: (i) => LogTape.debug("request served", { orderId: i }),
  winston: (i) => winston.debug("request served", { orderId: i }),
}, { writes: false });
