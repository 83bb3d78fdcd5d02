// What the kit knows of Workers RPC and its classes, without importing `cloudflare:workers`.

/**
 * The one method that `wrapClass` adds for `withIds`. A class that is not wrapped lacks it, and the
 * runtime's error then quotes this. So the name says what to do, and a call's promise need not be
 * wrapped, which would end its pipelining.
 */
export const WITH_IDS = "withIds: wrap this class in wrapClass";

/** The names that the runtime gives no RPC caller. */
export const RESERVED =
  /^(fetch|connect|alarm|webSocket(Message|Close|Error)|dup|constructor|then)$/;

/** An object, and those that it inherits from, but for `Object`'s prototype. */
export function lineOf(value: object): object[] {
  const all = [];
  for (let one = value; one && one !== Object.prototype; one = Object.getPrototypeOf(one)) {
    all.push(one);
  }
  return all;
}

/** The class of this name that an object inherits from, if there is one. */
export function classNamed(name: string, value: object): (new () => object) | undefined {
  const classes = lineOf(Object.getPrototypeOf(value)).map((one) => one.constructor);
  return classes.findLast((type) => type?.name === name) as (new () => object) | undefined;
}
