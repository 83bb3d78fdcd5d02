// What `console.log` prints for a kit error on Deno, Node and Bun.
import { isObject } from "../internal/options.ts";
import { forExit } from "../internal/secrets/exits.ts";
import { put, setHidden } from "../internal/values/markers.ts";
import { looksLikeError } from "../internal/values/peek.ts";
import { blankError } from "./_base.ts";
import { toJsonSafe } from "./wire/_json.ts";

/** A masked copy of an error, made of plain errors, which the runtime prints as it does any. */
export function maskedCopy(error: Error): unknown {
  return asErrors(toJsonSafe(error, { redaction: forExit() }), true);
}

function asErrors(data: unknown, errorExpected: boolean): unknown {
  if (Array.isArray(data)) return data.map((item) => asErrors(item, errorExpected));
  if (!isObject(data)) return data;
  const isError = looksLikeError(data) && (errorExpected || typeof data.stack === "string");
  // The runtimes print the name of an error's class, so the copy gets a class of that name.
  const name = `${isError && data.name}`;
  const copy = isError ? blankError({ [name]: class extends Error {} }[name].prototype) : {};
  for (const [key, value] of Object.entries(data)) {
    const item = asErrors(value, isError && (key === "cause" || key === "errors"));
    (isError && /^(name|message|stack)$/.test(key) ? setHidden : put)(copy, key, item);
  }
  return copy;
}
