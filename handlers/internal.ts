// The one door to the private files of handlers/, for the folders above it. It is no entry point.
// What needs nothing from this folder belongs in internal/ instead.
export { wantsColor } from "./_environment.ts";
export { readSettings, withSettings } from "./_logger_settings.ts";
export { entryPrinter, plainText } from "./reader/_entry_printer.ts";
export { type LogReader, logReader } from "./reader/_log_reader.ts";
export type { ReadRecord } from "./reader/_records.ts";
export { dataOfEntry, type Entry, levelOfText, stampOfEntry } from "./reader/_line_reader.ts";
export { TIME_ZONE, timeFormatter } from "./formats/_time.ts";
export { hostOf, RUNTIME, StopSignals } from "./hosts/process/_life.ts";
export { readableEnv } from "./hosts/_permissions.ts";
export { attachExchange } from "./requests/_exchange.ts";
export { CLIENT_LEFT, Served, SERVING_RULES } from "./requests/_served.ts";
export { meaningOf, problemFor, reportFailure, takeResponse } from "./requests/answers/_answer.ts";
export { isAbortOf } from "./requests/_client_left.ts";
export { honoPatterns } from "./requests/_path.ts";
export { GZIP, otherPacking } from "./reader/pretty_lines.ts";
