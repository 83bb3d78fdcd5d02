import { recordOf } from "../../internal/record/record_of.ts";
import type { Reporter } from "../../internal/record/reporter.ts";
import { VERBATIM } from "../../internal/record/rules.ts";
import type { LogRecord } from "../../log/types.ts";

/** A record that a handler may change without another one seeing it. */
export function copyOf(record: LogRecord, reporter?: Reporter): LogRecord {
  return { ...record, fields: recordOf(record, VERBATIM, reporter).fields };
}
