// Notices the responses that a context makes, because a handler may forget to return one.
import type { Context } from "hono";
import { isObject } from "../../../internal/options.ts";
import { servedOf } from "../_served.ts";
import { APP, watchSwallowed } from "./_swallowed.ts";

/** The others, such as `redirect` and `render`, call these. */
const MAKERS = ["json", "text", "html", "body", "newResponse"] as const;
const LAST = /* @__PURE__ */ Symbol("lastMade");

type Maker = (data: unknown, ...rest: unknown[]) => unknown;
type Noticed = Record<typeof MAKERS[number], Maker> & { [LAST]?: unknown };

/** Hono 5 has the makers as getters of the class, so a context is moved to a subclass. */
const subclasses = /* @__PURE__ */ new WeakMap<object, object>();

/** The last response that the context has made since it was first asked, or the promise of one. */
export function lastMade(c: Context): unknown {
  const own = c as unknown as Noticed;
  if (own[LAST] !== undefined) return own[LAST];
  if (!Object.hasOwn(c, "json")) Object.setPrototypeOf(c, subclassOf(Object.getPrototypeOf(c)));
  else for (const name of MAKERS) own[name] = noticing(c, own[name]);
  return own[LAST] = null;
}

function subclassOf(base: object): object {
  if (!subclasses.has(base)) {
    const subclass = Object.create(base);
    for (const name of MAKERS) {
      Object.defineProperty(subclass, name, {
        get() {
          return noticing(this, Reflect.get(base, name, this));
        },
      });
    }
    subclasses.set(base, subclass);
  }
  return subclasses.get(base)!;
}

function noticing(c: Context, make: Maker): Maker {
  return (data, ...rest) => {
    const served = isObject(data) && data instanceof ReadableStream && servedOf(c);
    if (served) watchSwallowed(data as ReadableStream, served, c.get(APP));
    return (c as unknown as Noticed)[LAST] = make(data, ...rest);
  };
}
