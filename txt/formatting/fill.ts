import { display } from "../../internal/values/display.ts";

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
  let result = "";
  let from = 0;
  for (let open = template.indexOf("{"); open >= 0; open = template.indexOf("{", open + 1)) {
    const close = template.indexOf("}", open);
    if (close < 0) break;
    open = template.lastIndexOf("{", close);
    const name = template.slice(open + 1, close);
    if (name === "" || !Object.hasOwn(values, name)) continue;
    result += template.slice(from, open) + display((values as Record<string, unknown>)[name]);
    from = close + 1;
  }
  return result + template.slice(from);
}
