// Where every logger's bytes go: they are counted, and discarded.

/** How many bytes all the loggers have delivered. */
export const sink = { bytes: 0 };

/** How many calls one iteration of a benchmark makes. */
export const CALLS = 100;

const encoder = new TextEncoder();
const buffer = new Uint8Array(256 * 1024);

let gathered = "";

/** The peers' cheapest route: 16 KB of lines at a time, encoded into one reused buffer. */
export function deliver(line: string) {
  if ((gathered += line).length >= 16 * 1024) drain();
}

/** A peer's flush. */
export function drain() {
  sink.bytes += encoder.encodeInto(gathered, buffer).written;
  gathered = "";
}

/** The kit's route. */
export function countingStream() {
  return new WritableStream<Uint8Array>({ write: (chunk) => void (sink.bytes += chunk.length) });
}

/** Long enough for a stream to finish a write, so that no logger's work is left for later. */
export async function settled() {
  for (let i = 0; i < 4; i++) await undefined;
}
