// What several test files share.
import fc from "fast-check";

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
