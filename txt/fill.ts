import { display } from "./_display.ts";

/**
 * Replaces each `{name}` in a template with that property of `values`, printed as
 * {@linkcode format} would print it. Only own properties count, and an unknown name stays as
 * written.
 *
 * @example
 * ```ts
 * import { fill } from "@scope/kit/txt";
 * import { assertEquals } from "@std/assert";
 *
 * assertEquals(fill("user {id} in {team}", { id: 42 }), "user 42 in {team}");
 * ```
 */
export function fill(template: string, values: object): string {
  return template.replace(
    /\{([^{}]+)\}/g,
    (placeholder, name: string) =>
      Object.hasOwn(values, name) ? display(Reflect.get(values, name)) : placeholder,
  );
}
