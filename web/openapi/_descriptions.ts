// What a middleware says of itself, for `openApi` to read. An app that makes no document bundles
// only this file.
import { messageOf } from "../../internal/values/peek.ts";
import { componentName, detach, type Side, toJsonSchema } from "../validation/_json_schema.ts";
import type { StandardSchema, Target } from "../validation/standard_schema.ts";

/** Options for {@linkcode responds}. All but `strict` only change the document. */
export interface RespondsOptions {
  /** Makes a success whose status the route does not declare a 500, even if its body fits. */
  strict?: boolean;
  /**
   * What the route may throw: classes, or an error itself where its class does not fix its status
   * and code. A class is constructed once with no arguments, to learn those.
   */
  errors?: readonly (Error | (new (...args: never[]) => Error))[];
  /** What this response means. The default is the status's name. */
  description?: string;
  /** The media type of a body that has no schema, such as `text/csv`. */
  contentType?: string;
  /** What the route does, in a few words. */
  summary?: string;
  /** The route's name in a generated client. The default is made from its method and path. */
  operationId?: string;
  /** The groups that the route is shown in. The default is the first step of its path. */
  tags?: readonly string[];
  /** Whether clients should stop using the route. */
  deprecated?: boolean;
  /**
   * Middleware from {@linkcode jwtAuth} or {@linkcode basicAuth}, any one of which lets a request in.
   * Only for those that are hidden inside another function, such as `some` from `hono/combine`.
   */
  security?: readonly object[];
}

interface Takes {
  kind: "request";
  target: Target;
  schema: StandardSchema;
}

export interface Gives extends RespondsOptions {
  kind: "response";
  status: number;
  description: string;
  schema: StandardSchema | undefined;
}

export interface Admits {
  kind: "security";
  scheme: "bearer" | "basic";
}

export type Description = Takes | Gives | Admits;

/** It is in the registry, so that a router from another copy of the kit is described too. */
const DESCRIPTION = /* @__PURE__ */ Symbol.for("@scope/kit.description");

export function described<M extends object>(middleware: M, description: Description): M {
  return Object.assign(middleware, { [DESCRIPTION]: description });
}

export function descriptionOf(middleware: object): Description | undefined {
  return (middleware as { [DESCRIPTION]?: Description })[DESCRIPTION];
}

// Lets the hono-openapi package see the schemas behind `validate` and `responds`.

/** @param entryOf Gives what that package expects to find on a middleware, when it looks. */
export function showToHonoOpenApi(middleware: object, entryOf: () => object | undefined): void {
  Object.defineProperty(middleware, Symbol.for("hono-openapi"), { get: entryOf });
}

/** A schema as that package reads one. If it cannot be converted, its description says why. */
export function resolverOf(
  given: StandardSchema,
  side: Side,
): { toOpenAPISchema(): object; hasFile?: boolean; hasFailed?: boolean } {
  try {
    const json = toJsonSchema(given, side);
    const text = JSON.stringify(json);
    // It merges all routes' definitions by name, so those that have none get one from their content.
    const hash = [...text].reduce((sum, char) => Math.imul(sum, 31) + char.charCodeAt(0) >>> 0, 0);
    const rename = (name: string) => componentName(name) ?? `Schema${name}_${hash.toString(36)}`;
    const { schema, definitions } = detach(json, "#/components/schemas/", rename);
    return {
      toOpenAPISchema: () => ({ schema, components: { schemas: definitions } }),
      hasFile: text.includes('"format":"binary"'),
    };
  } catch (error) {
    const schema = { description: `This cannot be described: ${messageOf(error)}` };
    return { toOpenAPISchema: () => ({ schema }), hasFailed: true };
  }
}
