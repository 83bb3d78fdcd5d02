// What several test files share.
import fc from "fast-check";
import { memoryHandler } from "../handlers/mod.ts";
import { createLogger } from "../log/mod.ts";
import { misreadsLoneSurrogates } from "./engine.ts";

/** Checks a property on the same inputs in every run. */
export function holds(property, numRuns = 300) {
  return fc.assert(property, { seed: 9457, numRuns });
}

/** Runs `work` with one property of `target` replaced. */
export function replacing(target, key, value, work) {
  const original = Object.getOwnPropertyDescriptor(target, key);
  Object.defineProperty(target, key, { value, configurable: true, writable: true });
  try {
    return work();
  } finally {
    if (original) Object.defineProperty(target, key, original);
    else delete target[key];
  }
}

/** The console calls that `work` makes, each as `[method, ...arguments]`. */
export function consoleCalls(work) {
  const calls = [];
  ["log", "warn", "error"].reduce(
    (inner, method) => () =>
      replacing(console, method, (...args) => calls.push([method, ...args]), inner),
    work,
  )();
  return calls;
}

/** Resolves after every pending promise job has run. */
export function nextTurn() {
  return new Promise((resolve) => setTimeout(resolve));
}

/** An object on which every operation throws. */
export function revokedProxy() {
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();
  return proxy;
}

/** A logger that keeps its records and its own failures. */
export function testLogger(options = {}) {
  const handler = memoryHandler();
  const failures = [];
  const log = createLogger({ handler, onError: (error) => failures.push(error), ...options });
  return { log, records: handler.records, failures };
}

function textOf(chunks) {
  const decoder = new TextDecoder("utf-8", { fatal: true });
  return chunks.map((chunk) => decoder.decode(chunk, { stream: true })).join("") + decoder.decode();
}

/** A `writeSync` sink that takes at most `most` bytes a call. */
export function syncSink(most = Infinity) {
  const chunks = [];
  return {
    sink: { writeSync: (bytes) => chunks[chunks.push(bytes.subarray(0, most)) - 1].length },
    text: () => textOf(chunks),
  };
}

/** A stream that keeps its chunks. While it is paused, no write finishes. */
export function streamSink() {
  const chunks = [];
  let gate, open;
  return {
    sink: new WritableStream({ write: (chunk) => (chunks.push(chunk), gate) }),
    chunks,
    text: () => textOf(chunks),
    pause: () => void (gate = new Promise((resolve) => open = resolve)),
    resume: () => open(),
  };
}

export function jsonLines(text) {
  return text.split("\n").slice(0, -1).map((line) => JSON.parse(line));
}

/** Text with everything that an encoder can get wrong. */
export const awkwardText = fc.oneof(
  fc.string({ unit: "binary" }),
  fc.string({ unit: "binary-ascii", maxLength: 200, size: "max" }),
  fc.string({
    unit: fc.constantFrom(
      ...'"\\\n\r\t\x00\x1b\x7f\x85\x9b\u2028\u202e\u2066\ufffd\ufeff é°—日😀=[]a',
      "\ud800",
      "\udc00",
      "plain text",
    ),
    maxLength: 100,
    size: "max",
  }),
).filter((text) => !misreadsLoneSurrogates || !/[\ud800-\udbff][\ue000-\uffff]/.test(text));

/**
 * Runs `work`, and says what timers it set and how many are still pending. With `hurry`, they fire
 * at once: all of them, or those whose delay it picks.
 */
export async function watchingTimers(work, { hurry = false } = {}) {
  const { setTimeout, clearTimeout } = globalThis;
  const delays = [];
  const pending = new Set();
  globalThis.setTimeout = (callback, ms, ...args) => {
    delays.push(ms);
    const fire = () => (pending.delete(id), callback(...args));
    const id = setTimeout(fire, hurry === true || hurry && hurry(ms) ? 0 : ms);
    pending.add(id);
    return id;
  };
  globalThis.clearTimeout = (id) => (pending.delete(id), clearTimeout(id));
  try {
    return { result: await work(), delays, pending: pending.size };
  } finally {
    Object.assign(globalThis, { setTimeout, clearTimeout });
  }
}

/** A signal, and the listeners that are on it. */
export function countingSignal() {
  const controller = new AbortController();
  const { signal } = controller;
  const listeners = new Set();
  for (const [method, change] of [["addEventListener", "add"], ["removeEventListener", "delete"]]) {
    const original = signal[method].bind(signal);
    signal[method] = (type, listener) => (listeners[change](listener), original(type, listener));
  }
  return { signal, listeners, abort: (reason) => controller.abort(reason) };
}

/** What `work` rejects with. */
export function thrownBy(work) {
  return work().then(() => Promise.reject(new Error("it did not fail")), (error) => error);
}

/** Runs `work` with what tells a page from any other host that has global events. */
export function asInPage(work) {
  if ("onpagehide" in globalThis) return work();
  globalThis.onpagehide = null;
  try {
    return work();
  } finally {
    delete globalThis.onpagehide;
  }
}
