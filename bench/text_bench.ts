import { format as nodeFormat } from "node:util";
import { fill, format } from "@scope/kit/txt";
import { flat } from "./data.ts";
import { textLoggers } from "./loggers.ts";
import { measureLogging, measureValue } from "./measure.ts";

const { text, logfmt, pretty, LogTape, winston } = textLoggers;

const lines = "text: ten flat fields";
measureLogging(lines, "kit", (i) => text.info("request served", flat(i)));
measureLogging(lines, "kit logfmt", (i) => logfmt.info("request served", flat(i)));
measureLogging(lines, "kit pretty", (i) => pretty.info("request served", flat(i)));
// LogTape's text format shows only the fields that the message names.
measureLogging(lines, "LogTape", (i) => LogTape.info("request served {*}", flat(i)));
measureLogging(lines, "winston", (i) => winston.info("request served", flat(i)));

const templates = "format: three values";
measureValue(templates, "kit", (i) => format("user {} from {} took {} ms", i, "web-7", 12.5));
measureValue(
  templates,
  "kit fill",
  (id) => fill("user {id} from {host} took {ms} ms", { id, host: "web-7", ms: 12.5 }),
);
measureValue(
  templates,
  "node:util",
  (i) => nodeFormat("user %d from %s took %d ms", i, "web-7", 12.5),
);
