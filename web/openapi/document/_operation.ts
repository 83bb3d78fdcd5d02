// One method on one path of the document.
import { titleOf } from "../../../internal/http/statuses.ts";
import { messageOf } from "../../../internal/values/peek.ts";
import { isOptional } from "../../validation/_declared.ts";
import { type JsonSchema, VENDOR } from "../../validation/_json_schema.ts";
import type { Target } from "../../validation/standard_schema.ts";
import { type Admits, type Description, descriptionOf, type Gives } from "../_descriptions.ts";
import { type Components, joined } from "./_components.ts";
import { type Problem, problemsOfEndpoint, schemaOfProblem } from "./_problems.ts";
import {
  bodyContent,
  type Content,
  type Parameter,
  pathParameters,
  queryParameters,
  takesEmptyObject,
} from "./_request.ts";
import type { Endpoint } from "./_routes.ts";

const PROBLEM_TYPE = "application/problem+json";

/**
 * Gathers an operation from its routes. It has several if their paths differ only in a parameter's
 * name or pattern, which OpenAPI cannot tell apart: a client may then send what any of them takes.
 */
export class Operation {
  readonly #components: Components;
  readonly #parameters: Parameter[][] = [];
  readonly #bodies: ({ required: boolean; content: Content } | undefined)[] = [];
  readonly #responses: { status: number; description: string; content: Content }[] = [];
  readonly #problems: Problem[] = [];
  /** The ways to be let in. Each is a list of schemes that must all be met. */
  readonly security: Admits["scheme"][][] = [];
  readonly about: Pick<Gives, "summary" | "operationId" | "tags" | "deprecated"> = {};

  constructor(components: Components) {
    this.#components = components;
  }

  /**
   * @param names Each step's name in the document, if it is a parameter.
   * @param fail Is told of what cannot be described.
   */
  add(
    { method, steps, descriptions }: Endpoint,
    names: (string | undefined)[],
    fail: (reason: string, cause: unknown) => void,
  ): void {
    const components = this.#components;
    const taken: Record<Target, JsonSchema[]> = { params: [], query: [], body: [] };
    let readsText = true;
    let needsBody = false;
    let ways: Admits["scheme"][][] = [[]];
    for (const one of descriptions) {
      try {
        if (one.kind === "request") {
          const json = components.add(one.schema, "input");
          taken[one.target].push(json);
          if (one.target === "body") {
            readsText &&= one.schema["~standard"].vendor === VENDOR;
            // An answer that is only promised comes too late for the document.
            needsBody ||= !takesEmptyObject(json, components) && isOptional(one.schema) !== true;
          }
        } else if (one.kind === "response") this.#addResponse(one);
        const anyOf = securityOf(one);
        if (anyOf.length > 0) {
          ways = ways.flatMap((way) => anyOf.map(({ scheme }) => [...new Set([...way, scheme])]));
        }
        this.#problems.push(...[one, ...anyOf].flatMap(problemsOfEndpoint));
      } catch (error) {
        fail(`${partOf(one)}: ${messageOf(error)}`, error);
      }
    }
    const [params, query, body] = [taken.params, taken.query, taken.body]
      .map((schemas) => schemas.length > 0 ? joined("allOf", schemas) : undefined);
    this.#parameters.push([
      ...pathParameters(steps, names, params, components),
      ...query ? queryParameters(query, components) : [],
    ]);
    const hasBody = body && method !== "GET" && method !== "HEAD";
    this.#bodies.push(
      hasBody
        ? { required: needsBody, content: bodyContent(body, readsText, components) }
        : undefined,
    );
    this.security.push(
      ...ways.filter((way) => !this.security.some((other) => `${other}` === `${way}`)),
    );
  }

  #addResponse({ status, schema, contentType, description, ...more }: Gives): void {
    const content: Content = schema
      ? { "application/json": { schema: this.#components.add(schema, "output") } }
      : contentType
      ? { [contentType]: {} }
      : {};
    this.#responses.push({ status, description, content });
    for (const name of ["summary", "operationId", "tags", "deprecated"] as const) {
      if (more[name] !== undefined) Object.assign(this.about, { [name]: more[name] });
    }
  }

  toJson(): Record<string, unknown> {
    const byName = groups(this.#parameters.flat(), (one) => `${one.in} ${one.name}`);
    const parameters = byName.map((like) => {
      const isRequired = like.filter(({ required }) => required).length === this.#parameters.length;
      const schema = joined("anyOf", like.map(({ schema }) => schema));
      return { ...like[0], required: isRequired || undefined, schema };
    });
    const bodies = this.#bodies.filter((body) => !!body);
    return {
      ...this.about,
      ...parameters.length > 0 && { parameters },
      ...bodies.length > 0 && {
        requestBody: {
          required: this.#bodies.every((body) => body?.required),
          content: merged(bodies.map(({ content }) => content)),
        },
      },
      responses: this.#responsesJson(),
      ...this.security.some((way) => way.length > 0) && {
        security: this.security.map((way) =>
          Object.fromEntries(way.map((scheme) => [`${scheme}Auth`, []]))
        ),
      },
    };
  }

  #responsesJson(): Record<string, unknown> {
    const failures = groups(this.#problems, ({ status }) => status).map((problems) => {
      const { status } = problems[0];
      const codes = [...new Set(problems.flatMap(({ codes }) => codes))];
      const schema = joined("anyOf", problems.map(schemaOfProblem));
      const description = titleOf(status) + (codes.length > 0 ? `: ${codes.join(", ")}` : "");
      return { status, description, content: { [PROBLEM_TYPE]: { schema } } };
    });
    const declared = groups([...this.#responses, ...failures], ({ status }) => status).map(
      (like) => {
        const content = merged(like.map(({ content }) => content));
        const description = [...new Set(like.map(({ description }) => description))].join("; ");
        return [like[0].status, { description, ...Object.keys(content).length > 0 && { content } }];
      },
    );
    const any = { [PROBLEM_TYPE]: { schema: schemaOfProblem({ status: 500, codes: [] }) } };
    return {
      ...Object.fromEntries(declared),
      // Without this, the default below would claim that every answer is a failure.
      ...!this.#responses.some(({ status }) => status < 400) && {
        "2XX": { description: "A response that the route does not declare" },
      },
      default: { description: "Any other failure", content: any },
    };
  }
}

/** The schemes that one middleware asks for, any one of which will do. */
function securityOf(description: Description): Admits[] {
  if (description.kind === "request") return [];
  if (description.kind === "security") return [description];
  return (description.security ?? []).map(descriptionOf) as Admits[];
}

function partOf(description: Description): string {
  return description.kind === "request"
    ? `the ${description.target}`
    : `the ${(description as Gives).status} response`;
}

function groups<T>(items: T[], keyOf: (item: T) => unknown): T[][] {
  return [...new Set(items.map(keyOf))].map((key) => items.filter((item) => keyOf(item) === key));
}

function merged(contents: Content[]): Content {
  return Object.fromEntries(
    groups(contents.flatMap((content) => Object.entries(content)), ([type]) => type).map((like) => {
      const [type, first] = like[0];
      const schemas = like.flatMap(([, { schema }]) => schema ? [schema] : []);
      return [type, { ...first, ...schemas.length > 0 && { schema: joined("anyOf", schemas) } }];
    }),
  );
}
