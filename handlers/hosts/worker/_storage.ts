// `AsyncLocalStorage`, which a Worker has only under `nodejs_compat` or `nodejs_als`.
import type { ScopeStorage } from "../../../log/options.ts";

interface AsyncHooks {
  AsyncLocalStorage: new () => ScopeStorage;
}

let hooks: AsyncHooks | undefined;

/** Looks for it. Called while a Worker loads, it has the answer before the first event. */
export function findStorage(): void {
  // Not a literal, which a bundler would try to resolve.
  const name = ["node", "async_hooks"].join(":");
  // deno-lint-ignore kit/web-standard-only -- the point is that a Worker need not pass it in
  const node = (globalThis as { process?: { getBuiltinModule?(name: string): unknown } }).process;
  hooks ??= node?.getBuiltinModule?.(name) as AsyncHooks | undefined;
  if (hooks) return;
  // deno-lint-ignore kit/layers -- under `nodejs_als` alone, there is no `process` to ask
  import(/* @vite-ignore */ /* webpackIgnore: true */ name).then(
    (found) => hooks = found,
    () => {},
  );
}

/** Undefined where the runtime has none. */
export function newStorage(): ScopeStorage | undefined {
  return hooks && new hooks.AsyncLocalStorage();
}
