// From the settings of a file or the environment to a logger's options and its handler.
import { check, OBJECT, refuse } from "../internal/options.ts";
import { CONSOLE, levelNamed, THRESHOLD, variantOf } from "../log/internal.ts";
import type { LoggerOptions } from "../log/options.ts";
import type { Handler, Logger } from "../log/types.ts";
import { PRESETS, readSettings } from "./_logger_settings.ts";
import { restyleOf, type Style, withRestyle } from "./_restyle.ts";
import { pinoLines } from "./formats/_pino_lines.ts";
import { ecsHandler } from "./formats/cloud/ecs_handler.ts";
import { googleCloudHandler } from "./formats/cloud/google_cloud_handler.ts";
import { jsonHandler } from "./formats/json_handler.ts";
import { logfmtHandler } from "./formats/logfmt_handler.ts";
import { prettyHandler } from "./formats/pretty_handler.ts";
import { textHandler } from "./formats/text_handler.ts";
import type { Sink, SinkHandler } from "./sinks/sink.ts";

const FORMATS: Record<string, (sink?: Sink, options?: object) => SinkHandler> = {
  text: textHandler,
  json: jsonHandler,
  logfmt: logfmtHandler,
  pretty: prettyHandler,
  google: googleCloudHandler,
  ecs: ecsHandler,
  pino: pinoLines,
};

const STYLE = /^(format|color|time|timeZone|errors|pid|hostname)$/;

/** Checks some settings, and parts those of the logger from those of its lines. */
export function splitSettings(settings: object): { options: LoggerOptions; style: Style } {
  check("read logger settings", "they", OBJECT, settings);
  const problems: string[] = [];
  const { level, redact, ...others } = readSettings(settings, problems);
  refuse("read logger settings", problems);
  const part = (isStyle: boolean) =>
    Object.fromEntries(Object.entries(others).filter(([name]) => STYLE.test(name) === isStyle));
  const single = typeof level === "string" && THRESHOLD.test(levelNamed(level));
  const options = {
    ...part(false),
    ...level !== undefined && (single ? { level: levelNamed(level) } : { levels: level as string }),
    ...redact !== undefined && { redact: { keys: redact as string[] } },
  };
  return { options, style: part(true) };
}

/** The handler that writes in a style. What its format has no use for is passed over. */
export function handlerIn(style: Style, sink?: Sink): SinkHandler {
  const { format = "text", color, pid, hostname, ...others } = style;
  // One `color` can serve for every environment: only the pretty format has any. So can `pid` and
  // `hostname`, which only the pino format writes.
  for (const name of PRESETS[format as string] ?? []) delete others[name];
  const handler = FORMATS[format as string](sink, {
    ...others,
    ...format === "pretty" && { color },
    ...format === "pino" && { pid, hostname },
  });
  return withRestyle(handler, (make) => make(style, sink));
}

/** A child of a logger that differs from it only in what some settings name. */
export function withSettings(logger: Logger, settings: object): Logger {
  const { options, style } = splitSettings(settings);
  const restyle = (handler: Handler) =>
    handler === CONSOLE
      ? handlerIn(style)
      : restyleOf(handler)?.((own, sink) => handlerIn({ ...own, ...style }, sink)) ?? handler;
  return variantOf(logger, options, Object.keys(style).length > 0 ? restyle : undefined);
}
