/** How many keys one step remembers. They may be data, such as ids or an array's indices. */
const MAX_KEYS = 256;

/** Any other key may be long, or be a URL with a password, and must not stay in memory. */
function isWord(key: string | number): boolean {
  return /^[\w$.-]{0,64}$/.test(`${key}`);
}

/** `users[0].email` and `headers["x-key"]` mean `users.0.email` and `headers.x-key`. */
export function dotted(path: string): string {
  return path.replace(/\[["']?([^[\]"']*)["']?\]/g, (_, key, at) => at ? `.${key}` : key);
}

export function pathStepsOf(paths: readonly string[]): PathSteps | undefined {
  return paths.length > 0 ? new PathSteps(paths.map(dotted)) : undefined;
}

/** What is left to match of each of `redact.paths` that leads to the current value. */
export class PathSteps {
  readonly #paths: string[];
  readonly #known = new Map<string | number, PathSteps | boolean>();
  /** The steps after this one. Many keys lead to the same, so their number is bounded by the paths. */
  readonly #later = new Map<string, PathSteps>();

  /** @param paths Each with dots between its steps. */
  constructor(paths: string[]) {
    this.#paths = paths;
  }

  /** Follows the paths one key down: `true` if one of them ends there, `false` if none goes on. */
  follow(key: string | number): PathSteps | boolean {
    let next = this.#known.get(key);
    if (next === undefined) {
      next = this.#match(`${key}`);
      if (this.#known.size < MAX_KEYS && isWord(key)) this.#known.set(key, next);
    }
    return next;
  }

  /** The same paths, and each of them one step further down, as for the rows of a table. */
  orBelowAny(): PathSteps {
    return new PathSteps(this.#paths.flatMap((path) => [path, `*.${path}`]));
  }

  /** Whether a path ends in this very key, and not in a `*`. */
  names(key: string): boolean {
    return this.#paths.includes(key);
  }

  #match(key: string): PathSteps | boolean {
    const rest = [];
    for (const path of this.#paths) {
      const step = path[0] === "*" ? 1 : path.startsWith(key) ? key.length : -1;
      if (step === path.length) return true;
      if (path[step] === ".") rest.push(path.slice(step + 1));
    }
    if (rest.length === 0) return false;
    const id = rest.join("\0");
    if (!this.#later.has(id)) this.#later.set(id, new PathSteps(rest));
    return this.#later.get(id)!;
  }
}
