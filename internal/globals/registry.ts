// What all the copies of the kit in a process share. A bundler may give each route a copy, and a
// dependency may bring another version. So this is a contract between versions: it has only public
// options and plain functions, a copy passes over what it does not know, and a change that an older
// copy could misread needs a new key.
import type { PathSteps } from "../record/paths.ts";
import type { Find } from "../secrets/mask.ts";

const KEY = /* @__PURE__ */ Symbol.for("@scope/kit.default.1");

/** Applies one setting of the default logger to one copy. */
export type Member = (setting: string, value: unknown) => void;

/**
 * What finds the program's own secrets: its known values, and what the default logger was told to
 * hide. It is replaced whenever those change, by which every logger notices.
 */
export interface OwnSecrets {
  isOwnKey(key: string): boolean;
  /** Finds its known values, and the values that a text gives under its own keys. */
  readonly inText: Find;
  readonly inValues: Find;
  readonly inPatterns?: Find;
  readonly paths?: PathSteps;
}

interface Registry {
  /** Each setting's last value, in the order in which a copy that loads later must apply them. */
  readonly settings: Map<string, unknown>;
  readonly members: Set<Member>;
  secrets: OwnSecrets | undefined;
  // An error, a call and a library's logger import neither the rules for secrets nor a logger. They
  // borrow the next four from whatever in the program has them.
  /** What a client may see of an error's exposed layer. */
  exposed?(error: unknown, layer: unknown): object;
  /** What `console.log` prints in an error's place. */
  printed?(error: Error): unknown;
  /** Finds the secrets in a text. */
  findSecrets?: Find;
  /** The default logger, once the application has set it up. */
  log?: object;
  /** From the last `setupPage`: ends its watch for uncaught errors, and is told of each `clientFetch`. */
  stopPage?(): void;
  noteCall?(call: object): void;
  /** From the last `setup` or `runScript`: removes its listeners from the process. */
  removeHooks?(): void;
  /** From `setup`: whether it is about to end the process, so that no more requests are taken. */
  isEnding?: boolean;
  /** From `setup`: looks for new secrets in the environment. It is called before anything is written. */
  rereadEnv?(now: number, isFailure: boolean): void;
}

let found: Registry | undefined;

export function registry(): Registry {
  if (found !== undefined) return found;
  // deno-lint-ignore kit/web-standard-only -- nothing else is the same object for every copy
  const shared = globalThis;
  const fresh: Registry = { settings: new Map(), members: new Set(), secrets: undefined };
  // This fails, and leaves each copy to itself, only where the global object is frozen.
  if (!(KEY in shared)) Reflect.defineProperty(shared, KEY, { value: fresh, configurable: true });
  return found = Reflect.get(shared, KEY) as Registry | undefined ?? fresh;
}

/** What another library shares among its copies, under a registered symbol on the global object. */
export function sharedByOthers(key: string): unknown {
  // deno-lint-ignore kit/web-standard-only -- that is where such a library keeps it
  return Reflect.get(globalThis, Symbol.for(key));
}

/** Gives a setting to every copy's default logger, this one's included. */
export function announce(setting: string, value: unknown): void {
  const { settings, members } = registry();
  // Of the two ways to set a level, the later wins.
  if (setting.startsWith("level")) settings.delete(setting);
  settings.set(setting, value);
  for (const member of members) member(setting, value);
}
