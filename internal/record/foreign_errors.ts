// In a record, every error is plain data. But another library's `status: 401` tells what a server
// said to us, and must not be summarized as what we answered. So its data has `foreign: true`.
import { speaksForKit } from "../values/brand.ts";
import { isError } from "../values/kinds.ts";
import { setHidden } from "../values/markers.ts";
import { peek } from "../values/peek.ts";

/** The options of the kit's errors whose names other libraries use too. */
const SHARED_NAMES = [
  "status",
  "category",
  "retryable",
  "retryAfter",
  "context",
  "details",
  "tags",
  "labels",
  "requestId",
  "timestamp",
  "duration",
];

/** Marks a copy if it is of another library's error, or is a cause that is no kit error. */
export function markIfForeign(
  copy: Record<string, unknown>,
  source: object,
  parent: unknown,
): void {
  if (!isForeign(source) && (!isError(source) && !isError(parent) || speaksForKit(source))) return;
  // With nothing that could be misread, the mark would only lengthen every line.
  if (SHARED_NAMES.some((name) => name in copy)) copy.foreign = true;
  else setHidden(copy, "foreign", true);
}

export function isForeign(data: unknown): boolean {
  return peek(data, "foreign") === true;
}
