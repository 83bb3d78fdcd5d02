// From the flat pairs of a form or a query to nested data.
import { show } from "../../internal/options.ts";
import { toBool } from "../../txt/numbers/to_bool.ts";

/** How deep a request's data may be, which keeps every recursive reader of it within the stack. */
export const MAX_DEPTH = 64;

/** A form's fields cost far more than its bytes do. */
const MAX_FIELDS = 10_000;

export interface Decoder {
  encoding: string;
  decode(bytes: Uint8Array): string;
}

type Group = Map<string, Group | Values>;
class Values {
  items: unknown[] = [];
  isList = false;
}

/**
 * Reads URL-encoded pairs from text in which each character stands for one byte. `URLSearchParams`
 * knows only UTF-8, and replaces what it cannot read.
 *
 * @throws {SyntaxError} If bytes are not valid in the decoder's encoding.
 */
export function parsePairs(
  text: string,
  decoder: Decoder,
  most = MAX_FIELDS + 2,
): [string, string][] {
  const decode = (part: string) => {
    part = part.replaceAll("+", " ");
    if (!/[%\x80-\xff]/.test(part)) return part;
    const bytes = new Uint8Array(part.length);
    let size = 0;
    for (let i = 0; i < part.length; i++) {
      const hex = part[i] === "%" ? part.slice(i + 1, i + 3) : "";
      const isEscape = hex !== "" && /^[\da-f]{2}$/i.test(hex);
      bytes[size++] = isEscape ? parseInt(hex, 16) : part.charCodeAt(i);
      if (isEscape) i += 2;
    }
    try {
      return decoder.decode(bytes.subarray(0, size));
    } catch {
      throw new SyntaxError(`it is not valid ${decoder.encoding}`);
    }
  };
  return text.replace(/&&+/g, "&").split("&", most).filter((pair) => pair !== "").map(
    (pair) => {
      const at = pair.indexOf("=");
      return at < 0 ? [decode(pair), ""] : [decode(pair.slice(0, at)), decode(pair.slice(at + 1))];
    },
  );
}

/**
 * `a[b]` and `a.b` nest. A name that repeats or ends in `[]` is an array, and so is a group whose
 * keys count up from 0.
 *
 * @param declared The names that the schema has as they stand, which are not taken apart.
 * @throws {SyntaxError} If a name is both a value and a group, or past a limit.
 */
export function nest(
  pairs: [string, unknown][],
  declared: ReadonlySet<string>,
): Record<string, unknown> {
  if (pairs.length > MAX_FIELDS) throw new SyntaxError(`it has more than ${MAX_FIELDS} fields`);
  const root: Group = new Map();
  for (const [name, value] of pairs) {
    const steps = declared.has(name) ? [name] : stepsOf(name);
    const isList = steps.length > 1 && steps.at(-1) === "";
    if (isList) steps.pop();
    let node: Group | Values | undefined = root;
    for (const [i, step] of steps.entries()) {
      if (!(node instanceof Map)) break;
      if (!node.has(step)) node.set(step, i < steps.length - 1 ? new Map() : new Values());
      node = node.get(step);
      if (i < steps.length - 1 && node instanceof Values) node = undefined;
    }
    if (!(node instanceof Values)) {
      throw new SyntaxError(`${show(name)} is given both as a value and as a group of fields`);
    }
    // A browser sends each line break as CRLF, but has counted it as one character for `maxlength`.
    node.items.push(typeof value === "string" ? value.replaceAll("\r\n", "\n") : value);
    node.isList ||= isList;
  }
  return objectOf(root);
}

function stepsOf(name: string): string[] {
  if (name.split(/[.[]/, MAX_DEPTH + 1).length > MAX_DEPTH) {
    throw new SyntaxError(`${show(name)} is nested more than ${MAX_DEPTH} deep`);
  }
  // What does not follow the notation is a name like any other.
  if (!/^[^.[\]]+(?:\.[^.[\]]+|\[[^[\]]+\])*(?:\[\])?$/.test(name)) return [name];
  // Brackets hold one key, dots and all, as in `filter[author.name]`.
  return Array.from(name.matchAll(/\[(.*?)\]|[^.[]+/gs), ([step, inside]) => inside ?? step);
}

function objectOf(group: Group): Record<string, unknown> {
  // `fromEntries` defines its keys, so `__proto__` is one like any other.
  return Object.fromEntries(Array.from(group, ([key, node]) => [key, valueOf(node)]));
}

function valueOf(node: Group | Values): unknown {
  if (node instanceof Values) {
    return node.isList || node.items.length > 1 ? node.items : node.items[0];
  }
  const items = Array.from({ length: node.size }, (_, i) => node.get(String(i)));
  return items.every((item) => item !== undefined) ? items.map(valueOf) : objectOf(node);
}

/**
 * The checkbox's value, if these are the two that a ticked checkbox and its hidden field send. Rails
 * puts the hidden field first and ASP.NET puts it last, so the order says nothing.
 */
export function tickedIn(values: unknown): string | undefined {
  if (!Array.isArray(values) || values.length !== 2) return undefined;
  try {
    const ticked = values.filter((value) => value !== "" && toBool(value));
    return ticked.length === 1 ? ticked[0] : undefined;
  } catch {
    return undefined;
  }
}
