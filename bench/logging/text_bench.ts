import { flat } from "./data.ts";
import { textLoggers } from "./loggers.ts";
import { measureLogging } from "../measure.ts";

const { text, logfmt, pretty, LogTape, winston } = textLoggers;

const lines = "text: ten flat fields";
measureLogging(lines, "kit", (i) => text.info("request served", flat(i)));
measureLogging(lines, "kit logfmt", (i) => logfmt.info("request served", flat(i)));
measureLogging(lines, "kit pretty", (i) => pretty.info("request served", flat(i)));
// LogTape's text format shows only the fields that the message names.
measureLogging(lines, "LogTape", (i) => LogTape.info("request served {*}", flat(i)));
measureLogging(lines, "winston", (i) => winston.info("request served", flat(i)));
