// What identifies a class of errors where `instanceof` cannot: in another bundle, Worker or service.
import {
  BRAND,
  DEFAULTS,
  FOREIGN,
  RPC_IDENTITY,
  type RpcIdentity,
  rpcIdentityOf,
  TEMPLATE,
} from "../internal/values/brand.ts";
import { peek } from "../internal/values/peek.ts";
import type { KitErrorOptions } from "./options.ts";

interface Class {
  readonly name: string;
  readonly prototype: object;
}

/** What a class made by `defineError` starts its errors with, as far as a client must know it. */
export type Definition = Pick<KitErrorOptions, "code" | "category" | "retryable"> & {
  message?: string;
};

/** The code of a class's errors: by its definition, or for one written by hand, its `static code`. */
export function codeOfClass(type: unknown): unknown {
  return peek(peek(type, DEFAULTS), "code") ?? peek(type, "code");
}

/** The definition of an error's class, also if the error has come through Workers RPC. */
export function definitionOf(error: unknown): Definition {
  const type = peek(error, "constructor");
  const { code, category, retryable }: Definition = peek(type, DEFAULTS) ?? {};
  return rpcIdentityOf(error)?.get("definition") ??
    { code, category, retryable, message: peek(type, TEMPLATE) as string };
}

/** The name that a class says its errors have. One that only an instance has cannot be known. */
export function nameOfClass(type: Class): string {
  const own = Object.hasOwn(type.prototype, "name") && peek(type.prototype, "name");
  return typeof own === "string" ? own : type.name;
}

/** Whether an error that has come through Workers RPC was of a class, or of one that extends it. */
export function arrivedAs(error: unknown, type: Class): boolean {
  const classes = rpcIdentityOf(error)?.get("classes");
  return Array.isArray(classes) && BRAND in type.prototype &&
    classes.some((one) => peek(one, 0) === nameOfClass(type) && peek(one, 1) === codeOfClass(type));
}

let keepsFields: boolean | undefined;

/** Whether the runtime keeps an error's fields when it clones one, as Workers RPC does. */
export function clonesFields(): boolean {
  try {
    return keepsFields ??= "kept" in structuredClone(Object.assign(new Error(), { kept: true }));
  } catch {
    return keepsFields = false; // jsdom cannot clone
  }
}

const RPC_IDENTITY_FIELD: PropertyDescriptor & ThisType<Error> = {
  configurable: true,
  get(): RpcIdentity | undefined {
    if (peek(this, FOREIGN)) return undefined;
    const classes = [];
    for (let one = Object.getPrototypeOf(this); BRAND in one; one = Object.getPrototypeOf(one)) {
      classes.push([nameOfClass(one.constructor), codeOfClass(one.constructor)]);
      if (one.constructor.name === "KitError") break;
    }
    return new Map().set("classes", classes).set("definition", definitionOf(this));
  },
};

/** Gives a new KitError its identity, where that can travel. */
export function withRpcIdentity<E extends Error>(error: E): E {
  return clonesFields() ? Object.defineProperty(error, RPC_IDENTITY, RPC_IDENTITY_FIELD) : error;
}
