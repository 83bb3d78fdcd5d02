// Reading a response that may be anything.
import { OBJECT } from "../options.ts";

const MAX_BODY_BYTES = 1024 * 1024;

/** The start of the body, and why it is not the whole. An abort ends it where it is. */
export async function readBody(
  response: Response | Request,
  signal?: AbortSignal,
  maxBytes: number = MAX_BODY_BYTES,
): Promise<{ text: string; chunks: Uint8Array[]; failure?: unknown }> {
  let text = "";
  const chunks: Uint8Array[] = [];
  try {
    const reader = response.body?.getReader();
    signal?.addEventListener("abort", () => void reader?.cancel().catch(() => {}));
    const decoder = new TextDecoder();
    for (let size = 0; reader;) {
      const { done, value } = await reader.read();
      if (done) return { text: text + decoder.decode(), chunks };
      chunks.push(value.subarray(0, maxBytes - size));
      text += decoder.decode(chunks.at(-1), { stream: true });
      size += value.length;
      if (size > maxBytes) {
        // Not awaited: a cloned body's cancel settles only when its twin is cancelled too.
        reader.cancel().catch(() => {});
        throw new RangeError(`Cannot read response: its body is over ${maxBytes} bytes`);
      }
    }
    return { text, chunks };
  } catch (failure) {
    return { text, chunks, failure };
  }
}

/**
 * Parsed whatever the content type says, because proxies and hand-written servers mislabel it.
 *
 * @param change Is applied to each string in it, keys included.
 */
export function parseObject(
  text: string,
  change?: (text: string) => string,
): Record<string, unknown> | undefined {
  try {
    let data = JSON.parse(text);
    if (change) {
      const changed = (literal: string) => JSON.stringify(change(JSON.parse(literal)));
      data = JSON.parse(text.replace(/"[^"\\]*(\\.[^"\\]*)*"/g, changed));
    }
    return OBJECT.test(data) ? data : undefined;
  } catch {
    return undefined;
  }
}

/** Milliseconds to wait, from seconds or an HTTP date. */
export function parseRetryAfter(header: string | null, now = Date.now()): number | undefined {
  if (header === null) return undefined;
  // Date.parse makes a date of almost anything, so the header must start with a day's name. The
  // asctime form names no zone, and means GMT.
  const wait = /^\d+(\.\d+)?$/.test(header)
    ? Number(header) * 1000
    : /^[a-z]{3,9},? /i.test(header)
    ? Date.parse(header.replace(/:\d\d \d{4}$/, "$& GMT")) - now
    : NaN;
  return Number.isFinite(wait) ? wait : undefined;
}

/** A client's id is kept only if it is short and safe in a header, a log line and a query. */
export function requestIdOf(id: unknown): string | undefined {
  return typeof id === "string" && /^[\w.:=+/@-]{1,128}$/.test(id) ? id : undefined;
}
