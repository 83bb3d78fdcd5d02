// The format "pino": JSON lines with pino's keys and numbers.
import { integer, STRING } from "../../internal/options.ts";
import { jsonForm } from "../bytes/_json_form.ts";
import { LineStart } from "../bytes/_line_start.ts";
import { openOutput, sinkHandler } from "../sinks/_sink_handler.ts";
import type { Sink, SinkHandler } from "../sinks/sink.ts";
import { writeMember } from "./_json.ts";
import { without } from "./_known_fields.ts";
import { CUSTOM_LEVEL, levelForCustom, PINO_NUMBERS, withPinoErrors } from "./_pino.ts";
import { TIME, TIME_ZONE, timeFormatter } from "./_time.ts";
import type { FormatOptions } from "./options.ts";

interface PinoLineOptions extends Pick<FormatOptions, "time" | "timeZone"> {
  pid?: number;
  hostname?: string;
}

export function pinoLines(sink?: Sink, options: PinoLineOptions = {}): SinkHandler {
  const rules = { time: TIME, timeZone: TIME_ZONE, pid: integer(0), hostname: STRING };
  const output = openOutput("pino", sink, options as object, rules);
  const { time = "epoch", timeZone = "UTC", pid, hostname } = options;
  const formatTime = timeFormatter(time, timeZone);

  // To pino, `pid`, `hostname` and `name` are fields like any other. So a field may have one of
  // these names wherever the line does not need it.
  const isOwn = (key: string) =>
    key === "level" || key === "time" || key === "msg" || key === "pid" && pid !== undefined ||
    key === "hostname" && hostname !== undefined;
  const [unnamed, named] = [jsonForm(isOwn), jsonForm((key) => key === "name" || isOwn(key))];
  const start = new LineStart<unknown, undefined>(
    (writer, time) => {
      writeMember(writer, "time", time);
      writeMember(writer, "pid", pid);
      writeMember(writer, "hostname", hostname);
    },
    (writer, _, name) => writeMember(writer, "name", name || undefined),
  );

  return sinkHandler(output, (writer, { time, level, name, message, fields }) => {
    const custom = fields[CUSTOM_LEVEL];
    // A field that a caller has filled with a user's data must not make an error pass for less.
    const isCustom = Number.isFinite(custom) && levelForCustom(custom as number) === level;
    if (isCustom) fields = without(fields, (key) => key === CUSTOM_LEVEL);
    writer.open(name ? named : unnamed);
    writer.ascii(',"level":');
    writer.number(isCustom ? custom as number : PINO_NUMBERS[level]);
    start.write(writer, formatTime(time), undefined, name, "");
    writer.fields(withPinoErrors(fields));
    writeMember(writer, "msg", message || undefined);
    writer.close();
  });
}
