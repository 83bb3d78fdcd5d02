// Makes an error of what another service said. None of it is trusted.
import { withObstacle } from "../../internal/http/repeating.ts";
import { OBJECT } from "../../internal/options.ts";
import { DEFAULTS } from "../../internal/values/brand.ts";
import { setHidden } from "../../internal/values/markers.ts";
import { peek } from "../../internal/values/peek.ts";
import { blankError } from "../_base.ts";
import { assignFields, isValidField } from "../_fields.ts";
import { addContext, placeholdersIn } from "../_params.ts";
import { retryableOf } from "../chain/_retryable.ts";
import { categoryOfStatus } from "../chain/_verdict.ts";
import { KitError } from "../kit_error.ts";
import type { ErrorClass, KitErrorOptions } from "../options.ts";
import { classNamed, classOf } from "./_revive.ts";

/** The members that become options. No other member can set one. */
export const MEMBERS = [
  "code",
  "requestId",
  "correlationId",
  "retryable",
  "retriesExhausted",
  "help",
  "suggestion",
  "docs",
  "details",
] as const;

export interface Report {
  message: string;
  /** What a service that does not use the kit has said in the message's place. */
  reason?: string;
  /** The message with all that is known of the failure. It is for an error of no known class. */
  explained?: string;
  /** Why the call must not be made again, even if the failure may pass. */
  obstacle?: string;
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
  const { accepted, restKey, here } = report;
  const options: Record<string, unknown> = { ...report.options };
  const rest = { ...report.members };
  for (const key of accepted) {
    if (!isValidField(key, rest[key])) continue;
    options[key] = rest[key];
    delete rest[key];
  }
  const { code, cause, status = 500 } = options as KitErrorOptions;
  const type = classOf(classes, rest.name, code) ?? KitError;
  const error: KitError = blankError(type.prototype);
  if (classNamed([type], rest.name, code)) {
    if (rest.name !== error.name) setHidden(error, "name", rest.name); // its constructor would have set it
    delete rest.name;
  }
  const params = placeholdersIn(rest.params ?? rest, error);
  if (OBJECT.test(rest.params) && Object.keys(rest.params!).length === Object.keys(params).length) {
    delete rest.params;
  }
  if (rest.status === status) delete rest.status;

  if (cause) setHidden(error, "cause", cause);
  assignFields(error, { category: categoryOfStatus(status) });
  assignFields(error, peek(type, DEFAULTS) ?? {});
  if (Object.keys(params).length > 0) assignFields(error, { context: params });
  assignFields(error, options);
  if (Object.keys(rest).length > 0) addContext(error, { [restKey]: rest });
  const obstacle = retryableOf(error) ? report.obstacle : undefined;
  if (obstacle) assignFields(error, { retryable: false, context: { notRetried: obstacle } });

  const message = type === KitError && report.explained !== undefined
    ? withObstacle(report.explained, obstacle)
    : report.reason || report.message;
  setHidden(error, "message", message);
  // `with` can make the error ours to answer with, and our client must not learn whom we call.
  if (message !== report.message) setHidden(error, "clientMessage", report.message);
  setHidden(error, "upstream", true);
  setHidden(error, "stack", here.stack?.replace(/^Error\b.*/, () => `${error.name}: ${message}`));
  return error;
}
