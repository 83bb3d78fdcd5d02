// A library closes each object of an intersection by itself, with `additionalProperties: false`.
// Each part then forbids the members of the others, and no value fits them all.
import { isObject } from "../../internal/options.ts";
import type { JsonSchema } from "../validation/_json_schema.ts";
import { applying, itemOf, memberOf } from "./_pointers.ts";

/**
 * Opens each closed object of a document to which an `allOf` adds members. A component is opened
 * where it is defined, so that a generated client keeps one type for it.
 */
export function openIntersections(root: object): void {
  const met = new Map<JsonSchema, Set<JsonSchema>>();

  /** Both apply to one value, and so do the members and the items that they share. */
  function meet(first: unknown, second: unknown): void {
    for (const a of applying(first, root)) {
      const partners = met.get(a) ?? new Set([a]);
      met.set(a, partners);
      for (const b of applying(second, root)) {
        if (partners.has(b)) continue;
        partners.add(b);
        openTo(a, b);
        openTo(b, a);
        for (const key of [...keysOf(a), ...keysOf(b)]) meet(memberOf(a, key), memberOf(b, key));
        meet(a.additionalProperties, b.additionalProperties);
        const places = Math.max(placesIn(a), placesIn(b));
        for (let i = 0; i <= places; i++) meet(itemOf(a, i), itemOf(b, i));
      }
    }
  }

  (function visit(node: unknown): void {
    if (!isObject(node)) return;
    const parts = Array.isArray(node.allOf) ? node.allOf : [];
    parts.forEach((part, i) => parts.slice(i + 1).forEach((other) => meet(part, other)));
    Object.values(node).forEach(visit);
  })(root);
}

function openTo(schema: JsonSchema, other: JsonSchema): void {
  if (schema.additionalProperties !== false) return;
  const addsMembers = other.additionalProperties || other.patternProperties ||
    keysOf(other).some((key) => !memberOf(schema, key));
  if (addsMembers) delete schema.additionalProperties;
}

function keysOf({ properties }: JsonSchema): string[] {
  return Object.keys(properties ?? {});
}

function placesIn({ prefixItems }: JsonSchema): number {
  return Array.isArray(prefixItems) ? prefixItems.length : 0;
}
