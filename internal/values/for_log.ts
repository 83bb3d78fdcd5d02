import { mask } from "../secrets/mask.ts";
import type { Redaction } from "../secrets/redaction.ts";
import { summarizeHttpError, summaryOfLive } from "./foreign.ts";
import type { ForLog } from "./simplify.ts";

export function forLogWith(redaction: Redaction): ForLog {
  return {
    url: (href, end) => mask(href, redaction.inUrl, end),
    bytes: (text, end) => mask(text, redaction.inKey, end),
    error: (error, fields) => summarizeHttpError(error as never, fields, redaction),
    live: (value) => summaryOfLive(value as never, redaction),
  };
}
