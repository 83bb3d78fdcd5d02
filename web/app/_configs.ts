import type { Config } from "../config/types.ts";

/** The config of each app that `createApp` has made. */
export const configs: WeakMap<object, Config> = /* @__PURE__ */ new WeakMap();
