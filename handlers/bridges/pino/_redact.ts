// pino's `redact`. It works on the record, where every value is plain data and a copy.
import {
  arrayOf,
  BOOLEAN,
  isObject,
  problem,
  problemsOf,
  refuse,
  type Rule,
  show,
  STRING,
  UNCHECKED,
} from "../../../internal/options.ts";
import type { Censor } from "../../../internal/record/rules.ts";
import { askCensor } from "../../../internal/record/walk.ts";
import { PINO_MASK } from "../../../internal/secrets/keys/guards.ts";
import { display } from "../../../internal/values/display.ts";
import { put } from "../../../internal/values/markers.ts";
import { peek } from "../../../internal/values/peek.ts";
import { insideOf } from "../../../log/internal.ts";
import type { Fields, Logger } from "../../../log/types.ts";
import type { Redact } from "./_state.ts";

const PATHS: Rule = /* @__PURE__ */ arrayOf(STRING);
const REDACT: Rule = { expected: "an array of paths, or an object with paths", test: isObject };

/** `.key`, `["key"]` in any quotes, or `[0]`. A `*` may stand for a whole key. */
const STEP = /\.(\*|[^.[\]*,]+)|\.?\[(?:(["'`])(.*?)\2|(\*|[^[\]*"'`]+))\]/gy;

/** Checks the option, and throws for whatever in it could not be obeyed. */
export function compileRedact(option: unknown): Redact {
  if (!isObject(option)) refuse("make a pino child", [problem("redact", REDACT, option)]);
  const options = (Array.isArray(option) ? { paths: option } : option) as Fields;
  const { paths, censor = PINO_MASK, remove } = options;
  const texts = PATHS.test(paths) ? paths as string[] : [];
  refuse("make a pino child", [
    ...paths === undefined ? [problem("redact.paths", PATHS, paths)] : [],
    ...problemsOf(options, {
      paths: PATHS,
      censor: UNCHECKED,
      remove: BOOLEAN,
    }, "redact."),
    ...texts.filter((text) => !stepsOf(text))
      .map((text) => `the redact path ${show(text)} is not like a.b, a["b-c"] or a[*].b`),
  ]);
  const all = texts.flatMap((text) => withKitNames(stepsOf(text)!));

  function censorPath(owner: unknown, steps: string[], path: string[]): void {
    if (!isObject(owner)) return;
    const step = steps[path.length];
    for (const key of step === "*" ? Object.keys(owner) : [step]) {
      if (!Object.prototype.propertyIsEnumerable.call(owner, key)) continue;
      if (path.length + 1 < steps.length) censorPath(owner[key], steps, [...path, key]);
      else {
        const shown = remove ? undefined : censored(censor, owner[key], [...path, key]);
        if (shown === undefined) delete owner[key];
        else put(owner, key, shown);
      }
    }
  }

  return (data) => all.forEach((steps) => censorPath(data, steps, []));
}

/** Has a logger and its descendants apply `redact` to each record, whoever gave the fields. */
export function applyRedact(logger: Logger, redact: Redact): void {
  const groups = insideOf(logger)?.groups ?? [];
  logger.use((record) => {
    redact(record.fields);
    // To the caller, the logger's group is the top.
    const group = groups.length > 0 && groups.reduce<unknown>(peek, record.fields);
    if (isObject(group)) redact(group);
    const line: Fields = { msg: record.message };
    redact(line);
    record.message = typeof line.msg === "object" ? PINO_MASK : display(line.msg ?? "");
  });
}

/** Undefined for a text that is no path. */
function stepsOf(path: string): string[] | undefined {
  const text = path.startsWith("[") ? path : `.${path}`;
  const found = [...text.matchAll(STEP)];
  return found.map(([step]) => step).join("") === text
    ? found.map(([, key, , quoted, index]) => key ?? quoted ?? index)
    : undefined;
}

/** A path, and the places where the kit writes what pino has there. */
function withKitNames(steps: string[]): string[][] {
  const [first, second, third = "*"] = steps;
  if (first !== "err") return [steps];
  const inner = [steps.slice(1)];
  if (second === "aggregateErrors") inner.push(["errors", ...steps.slice(2)]);
  // An HTTP client's error has the start of its response's body as one text.
  if (second === "data" || second === "response" && /^(data|body|\*)$/.test(third)) {
    inner.push(["body"]);
  }
  return inner.flatMap((rest) => [["err", ...rest], ["error", ...rest]]);
}

function censored(censor: unknown, value: unknown, path: string[]): unknown {
  if (typeof censor !== "function") return censor;
  // It must not throw: a middleware that does is passed over, which would write the value.
  return askCensor(censor as Censor, value, path, PINO_MASK);
}
