/** Goes around a function's last call, so that JavaScriptCore keeps the frame for `hideFrame`. */
export function keepingFrame<T>(result: T): T {
  return result;
}
