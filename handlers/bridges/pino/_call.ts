// One logging call with pino's arguments.
import { isObject } from "../../../internal/options.ts";
import { snapshot } from "../../../internal/record/record_of.ts";
import { display } from "../../../internal/values/display.ts";
import { headlineOf } from "../../../internal/values/headline.ts";
import { isError } from "../../../internal/values/kinds.ts";
import { peek } from "../../../internal/values/peek.ts";
import { merge } from "../../../log/internal.ts";
import type { Fields, Level } from "../../../log/types.ts";
import { CUSTOM_LEVEL, levelForCustom } from "../../formats/_pino_levels.ts";
import { isEnabled } from "./_levels.ts";
import { applySerializer, fieldsOf } from "./_serializers.ts";
import { pinoRulesOf, type State } from "./_state.ts";

export type Method = (...args: unknown[]) => void;

// It has the name by which `source` knows a helper, written out because Safari leaves a computed one
// out of a stack. What `logHelper` makes is slow to bind.
export const emit = /* @__PURE__ */ (() =>
  ({
    $logHelper(this: State, name: string, ...args: unknown[]) {
      if (!isEnabled(this, name)) return;
      const { logger, settings } = this;
      // `log.info(null, "text")` is how pino is told that there are no fields.
      const hasFields = isObject(args[0]) || args.length > 1 && (args[0] ?? null) === null;
      const first = hasFields ? args.shift() : undefined;
      let fields = isObject(first) ? fieldsOf(first, settings) : undefined;
      let message;
      if (args[0] !== undefined) message = interpolate(args, this);
      else {
        args.shift();
        ({ message, fields } = withoutMessage(first, fields));
      }
      message = settings.prefix + message;
      const { msg } = settings.serializers;
      if (msg !== undefined) message = textOf(applySerializer(message, msg) ?? "", this);
      for (let i = 0; i < args.length; i++) {
        if (isObject(args[i])) args[i] = fieldsOf(args[i] as object, settings);
      }
      const custom = settings.customLevels?.[name];
      if (custom !== undefined) args.push({ [CUSTOM_LEVEL]: custom });
      const level = custom === undefined ? name as Level : levelForCustom(custom);
      (logger[level] as Method)(message, fields, ...args);
    },
  }).$logHelper)();

/** A call with no message of its own has that of its `msg`, or else of its error. */
function withoutMessage(first: unknown, fields: unknown): { message: string; fields: unknown } {
  if (isError(first)) return { message: headlineOf(first), fields };
  const msg = peek(fields, "msg");
  if (/^(string|number|boolean)$/.test(typeof msg)) {
    const { msg: _, ...rest } = merge(undefined, fields as Fields);
    return { message: `${msg}`, fields: peek(fields, "constructor") === Object ? rest : fields };
  }
  const error = peek(first, "err") ?? peek(first, "error");
  return { message: isObject(error) ? headlineOf(error) : "", fields };
}

/** Takes the message and the values for its placeholders out of `args`. Any others stay. */
function interpolate(args: unknown[], state: State): string {
  if (args.length === 1 && typeof args[0] === "string") return args.pop() as string;
  const template = textOf(args.shift(), state);
  if (args.length === 0) return template;
  return template.replace(/%[sdifjoO%]/g, (verb) => {
    if (verb === "%%" || args.length === 0) return verb === "%%" ? "%" : verb;
    const value = args.shift();
    return verb === "%i" && typeof value === "number"
      ? `${Math.floor(value)}`
      : textOf(value, state);
  });
}

/** An object is redacted by its keys and paths while it still has them. */
function textOf(value: unknown, { logger, settings }: State): string {
  if (!isObject(value) || isError(value)) return display(value);
  const copy = snapshot(value, pinoRulesOf(logger));
  if (isObject(copy)) { for (const redact of settings.redacts) redact(copy); }
  return display(copy);
}
