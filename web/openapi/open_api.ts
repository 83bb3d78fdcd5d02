import { forExit } from "../../internal/secrets/exits.ts";
import { isSecretOf } from "../validation/_messages.ts";
import {
  arrayOf,
  isObject,
  OBJECT,
  problem,
  problemsOf,
  refuse,
  STRING,
} from "../../internal/options.ts";
import { peek } from "../../internal/values/peek.ts";
import type { Hono } from "../app/_hono.ts";
import { openIntersections } from "./_intersections.ts";
import { Components } from "./document/_components.ts";
import { Operation } from "./document/_operation.ts";
import { problemSchemas } from "./document/_problems.ts";
import { endpointsOf, isWild, type Step } from "./document/_routes.ts";

/** Options for {@linkcode openApi}. */
export interface OpenApiOptions {
  /** The API's name. */
  title: string;
  /** The API's own version. */
  version: string;
  /** What the API is for, in Markdown. */
  description?: string;
  /** Where the API is. The default is the origin that the document came from. */
  servers?: readonly { url: string; description?: string }[];
  /** Paths to leave out, written as for Hono: `/health`, `/admin/*`. */
  exclude?: readonly string[];
  /** A library's own options for its conversion to JSON Schema, under its name: `{ zod: { … } }`. */
  libraryOptions?: Readonly<Record<string, Record<string, unknown>>>;
}

/** An OpenAPI 3.1 document. It is plain data, and yours to change. */
export interface OpenApiDocument {
  /** The version of OpenAPI. */
  openapi: string;
  /** What the options said of the API. */
  info: { title: string; version: string; description?: string };
  /** Where the API is. */
  servers: { url: string; description?: string }[];
  /** It is empty: each operation that needs a sign-in says so itself. */
  security: Record<string, string[]>[];
  /** The operations, by path and then by method. */
  paths: Record<string, Record<string, Record<string, unknown>>>;
  /** What the operations refer to. */
  components: {
    schemas: Record<string, Record<string, unknown>>;
    securitySchemes?: Record<string, Record<string, unknown>>;
  };
}

/**
 * Describes the routes that a Hono app has by now as an OpenAPI 3.1 document. It reads
 * {@linkcode validate}, {@linkcode responds}, {@linkcode jwtAuth} and {@linkcode basicAuth}, on a
 * route or in front of it. Their schemas must implement Standard JSON Schema.
 *
 * - A body with an upload is listed as multipart. Any other is JSON, and also URL-encoded if a form
 *   can carry it.
 * - A schema with a name, such as Zod's `.meta({ id })`, becomes a component.
 * - A route from `app.all`, or with `*` in its path, is listed only if it has `responds`.
 * - The parts of an intersection, such as `User.and(Extra)`, must allow each other's members. So the
 *   document leaves out their `additionalProperties: false`, even for a named component. The route
 *   still sends only what is declared.
 * - Any route may also fail in a way that it does not list. So in a generated client `code` does not
 *   narrow `details`: cast a 422's to `InvalidField[]`.
 * - `openapi-typescript` types an upload as text, unless its `transform` makes a `Blob` of
 *   `format: "binary"`. `openapi-fetch` then needs a `bodySerializer` that makes a `FormData`.
 *
 * @example
 * ```ts
 * import { createApp, openApi, responds, rules, validate } from "@scope/kit/web";
 * import { assertEquals } from "@std/assert";
 *
 * const note = rules({ text: ["required", "string"] });
 * const app = createApp();
 * app.post("/notes", validate("body", note), responds(201, note), (c) => c.json(c.req.valid("json"), 201));
 * const document = openApi(app, { title: "Notes", version: "1.0" });
 * assertEquals(document.paths["/notes"].post.operationId, "postNotes");
 * ```
 *
 * @throws {TypeError} If a schema cannot be converted. The message names each such route.
 */
export function openApi(app: Pick<Hono, "routes">, options: OpenApiOptions): OpenApiDocument {
  refuse("describe API", problemsOfArguments(app, options));
  const { title, version, description, servers, exclude = [], libraryOptions } = options;
  const components = new Components(problemSchemas(), libraryOptions);
  const problems: string[] = [];
  let cause: unknown;

  const paths = new Map<string, { steps: Step[]; methods: Map<string, Operation> }>();
  for (const endpoint of endpointsOf(app.routes, exclude)) {
    const { method, path, steps } = endpoint;
    if (endpoint.isOutOfOrder) {
      problems.push(`in ${method} ${path}, middleware stands after the handler, and never runs`);
    }
    // OpenAPI forbids `/users/{id}` beside `/users/{name}`, so the first route gives the names.
    const key = templateOf(steps).replace(/\{.*?\}/g, "{}");
    if (!paths.has(key)) paths.set(key, { steps, methods: new Map() });
    const { steps: first, methods } = paths.get(key)!;
    if (!methods.has(method)) methods.set(method, new Operation(components));
    methods.get(method)!.add(endpoint, namesOf(first), (reason, error) => {
      problems.push(`in ${method} ${path}, ${reason}`);
      cause ??= error;
    });
  }
  refuse("describe API", problems, { cause });

  const all = [...paths.values()].flatMap(({ steps, methods }) =>
    Array.from(
      methods,
      ([method, operation]) => ({ steps, method: method.toLowerCase(), operation }),
    )
  );
  const result: OpenApiDocument = {
    openapi: "3.1.0",
    info: { title, version, description },
    // Both say what would hold anyway, but linters ask for them.
    servers: [...servers ?? [{ url: "/" }]],
    security: [],
    paths: {},
    components: { schemas: components.schemas },
  };
  const ids = new Set<string>();
  const chosenIds = new Set(all.map(({ operation }) => operation.about.operationId));
  for (const { steps, method, operation } of all) {
    const chosen = operation.about.operationId;
    const base = chosen ?? idOf(method, steps);
    let operationId = base;
    // One route may be several operations, and `/a-b` and `/a/b` would get the same name.
    for (
      let n = 2;
      ids.has(operationId) || operationId !== chosen && chosenIds.has(operationId);
      n++
    ) {
      operationId = base + n;
    }
    ids.add(operationId);
    const tags = steps.filter(({ text }) => /^(?!(api|v\d+)$)\w[^*]*$/.test(text)).slice(0, 1).map((
      { text },
    ) => text);
    (result.paths[templateOf(steps)] ??= {})[method] = {
      ...tags.length > 0 && { tags },
      ...operation.toJson(),
      operationId,
    };
    for (const scheme of operation.security.flat()) {
      const format = scheme === "bearer" && { bearerFormat: "JWT" };
      (result.components.securitySchemes ??= {})[`${scheme}Auth`] = {
        type: "http",
        scheme,
        ...format,
      };
    }
  }
  // Through text, so that nothing is undefined, and no two places share an object.
  const copy = JSON.parse(JSON.stringify(result, secretRemover()));
  openIntersections(copy);
  return copy;
}

/** The document is public, so a schema loses a value that is a secret, or is that of a secret's name. */
function secretRemover(): (key: string, node: unknown) => unknown {
  const { inText } = forExit();
  return function (this: unknown, key, node) {
    const owner = key === "schema" ? peek(this, "name") : key;
    const isSecret = (text: unknown) =>
      typeof text === "string" && (isSecretOf(owner, text) || inText(text)?.length);
    const keywords = ["const", "enum", "default"].filter((name) =>
      [peek(node, name)].flat().some(isSecret)
    );
    if (keywords.length === 0) return node;
    return Object.fromEntries(Object.entries(node!).filter(([name]) => !keywords.includes(name)));
  };
}

function problemsOfArguments(app: unknown, options: OpenApiOptions): string[] {
  const problems = problemsOf(options, {
    title: STRING,
    version: STRING,
    description: STRING,
    servers: arrayOf({
      expected: "an object with a url",
      test: (server) => STRING.test(peek(server, "url")),
    }),
    exclude: arrayOf({
      expected: "a path",
      test: (path) => STRING.test(path) && (path as string).startsWith("/"),
    }),
    libraryOptions: OBJECT,
  });
  for (const name of isObject(options) ? ["title", "version"] as const : []) {
    if (options[name] === undefined) problems.push(`${name} is missing`);
  }
  if (!Array.isArray(peek(app, "routes"))) {
    problems.push(problem("the app", { expected: "a Hono app", test: () => false }, app));
  }
  return problems;
}

/** Each step's name as a parameter. A `*` has none of its own. */
function namesOf(steps: Step[]): (string | undefined)[] {
  let count = 0;
  return steps.map((step) => isWild(step) ? `wildcard${++count > 1 ? count : ""}` : step.name);
}

function templateOf(steps: Step[]): string {
  return namesOf(steps).map((name, i) => {
    const { text } = steps[i];
    return name === undefined
      ? `/${text}`
      : `/${isWild(steps[i]) ? text.slice(0, -1) : ""}{${name}}`;
  }).join("");
}

/** `GET /users/:id` is `getUsersById`. */
function idOf(method: string, steps: Step[]): string {
  const words = templateOf(steps).replaceAll("{", " by ").match(/[\p{L}\p{N}]+/gu) ?? ["index"];
  return method + words.map((word) => word[0].toUpperCase() + word.slice(1)).join("");
}
