// The one method that `wrapClass` adds for `withIds`.

/**
 * Its name. A class that is not wrapped lacks it, and the runtime's error then quotes this. So the
 * name says what to do, and a call's promise need not be wrapped, which would end its pipelining.
 */
export const WITH_IDS = "withIds: wrap this class in wrapClass";

/** The names that the runtime gives no RPC caller. */
export const RESERVED =
  /^(fetch|connect|alarm|webSocket(Message|Close|Error)|dup|constructor|then)$/;
