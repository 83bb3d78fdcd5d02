// Makes an error of what another service said. None of it is trusted.
import { DEFAULTS } from "../../internal/values/brand.ts";
import { hide, put } from "../../internal/values/markers.ts";
import { peek } from "../../internal/values/peek.ts";
import { blankError } from "../_base.ts";
import { assignFields, isValidField } from "../_fields.ts";
import { codeOfClass } from "../chain/_search.ts";
import type { ErrorClass } from "../chain/find.ts";
import { KitError } from "../kit_error.ts";
import type { KitErrorOptions } from "../options.ts";
import { categoryOfStatus } from "./_categories.ts";
import { classNamed } from "./_revive.ts";

/** The members that become options. No other member can set one. */
export const MEMBERS = ["code", "requestId", "help", "suggestion", "docs", "details"] as const;

export interface Report {
  message: string;
  /** What is known from outside the members. */
  options: KitErrorOptions;
  /** The members as they came. Those that the error does not take go to `context[restKey]`. */
  members: Record<string, unknown>;
  accepted: readonly (keyof KitErrorOptions)[];
  restKey: string;
  /** An error made in the caller's own call, which lends its frames. */
  here: Error;
}

export function upstreamError(report: Report, classes: readonly ErrorClass<KitError>[]): KitError {
  const { message, accepted, restKey, here } = report;
  const options: Record<string, unknown> = { ...report.options };
  const rest = { ...report.members };
  for (const key of accepted) {
    if (!isValidField(key, rest[key])) continue;
    options[key] = rest[key];
    delete rest[key];
  }
  const { code, cause, status = 500 } = options as KitErrorOptions;
  const type = classNamed(classes, rest.name, code) ??
    classes.find((type) => code !== undefined && codeOfClass(type) === code) ?? KitError;
  if (rest.name === type.name) delete rest.name;
  if (rest.status === status) delete rest.status;
  if (Object.keys(rest).length > 0) options.context = { [restKey]: rest };

  const error: KitError = blankError(type.prototype);
  hide(error, "message", message);
  if (cause) hide(error, "cause", cause);
  assignFields(error, { category: categoryOfStatus(status) });
  assignFields(error, peek(type, DEFAULTS) ?? {});
  assignFields(error, options);
  put(error, "upstream", true);
  hide(error, "stack", here.stack?.replace(/^Error\b.*/, () => `${error.name}: ${message}`));
  return error;
}
