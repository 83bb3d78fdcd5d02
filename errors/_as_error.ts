import { isError } from "../internal/values/kinds.ts";
import { toError } from "./to_error.ts";

/** What was thrown, as an error. Unlike `toError`, it adds no layer over a foreign one. */
export function asError(thrown: unknown): Error {
  return isError(thrown) ? thrown : toError(thrown);
}
