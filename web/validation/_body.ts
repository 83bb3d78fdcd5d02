// Reads the fields of a request's body or query.
import type { HonoRequest } from "hono";
import { InvalidInputError } from "../../errors/standard.ts";
import { show } from "../../internal/options.ts";
import { binary } from "../../internal/text/encoding.ts";
import { toFloat } from "../../txt/numbers/to_float.ts";
import {
  bodyBytesOf,
  brokenBody,
  brokenJson,
  decoderFor,
  jsonText,
  kindOfBody,
  pairsIn,
  parseMultipart,
  unsupported,
} from "./_decode.ts";
import { MAX_DEPTH, nest, parsePairs } from "./_form.ts";

export interface Fields {
  /** Undefined if there is no body. */
  data: unknown;
  /** Whether its values are all text or files, and a list of one looks like a single value. */
  isForm: boolean;
}

/** Whether a request says that its body is of a kind that has fields. */
export function hasFields(request: Request): boolean {
  return kindOfBody(request.headers.get("content-type") ?? "") !== undefined;
}

/** Gives the names that the schema has. It is asked only when a form has a name that might nest. */
export type Declared = () => Promise<ReadonlySet<string>>;

async function formOf(pairs: [string, unknown][], declared: Declared): Promise<Fields> {
  const names = pairs.some(([name]) => /[.[]/.test(name)) ? await declared() : new Set<string>();
  return { data: nest(pairs, names), isForm: true };
}

/** @throws {KitError} A 400. */
export async function readQuery(url: string, declared: Declared): Promise<Fields> {
  const query = /\?([^#]*)/.exec(url.split("#", 1)[0])?.[1] ?? "";
  try {
    const bytes = /[^\0-\x7f]/.test(query) ? binary(new TextEncoder().encode(query)) : query;
    return await formOf(parsePairs(bytes, decoderFor("utf-8")), declared);
  } catch (error) {
    const message = `the query cannot be read: ${(error as Error).message}`;
    throw new InvalidInputError(message, { code: "MALFORMED_QUERY", stack: false });
  }
}

/** @throws {KitError} A 400 or a 415. Neither quotes the body, which may hold secrets. */
export async function readRequestBody(request: HonoRequest, declared: Declared): Promise<Fields> {
  if (request.raw.bodyUsed && Object.keys(request.bodyCache).length === 0) {
    throw new TypeError("Cannot validate the body: it was read through c.req.raw, and is gone");
  }
  const contentType = request.header("content-type") ?? "";
  const kind = kindOfBody(contentType);
  const form = (pairs: [string, unknown][]) =>
    formOf(pairs, declared).catch((error: Error) => Promise.reject(brokenBody(error.message)));
  // Hono keeps only the form that was asked for first, and would make other bytes of this one.
  if (request.bodyCache.formData && !request.bodyCache.arrayBuffer) {
    return await form(entriesOf(await request.formData()));
  }
  const bytes = await bodyBytesOf(request);
  if (bytes.length === 0) return { data: undefined, isForm: kind !== "json" };
  if (kind === undefined) {
    throw unsupported(
      `the body must be JSON, URL-encoded or multipart, not ${
        contentType ? show(contentType) : "one without a Content-Type"
      }`,
    );
  }
  const coding = request.header("content-encoding") ?? "identity";
  if (!/^(identity)?$/i.test(coding)) {
    throw unsupported(`the body must not have the Content-Encoding ${show(coding)}`);
  }
  if (kind === "json") return { data: parseJson(jsonText(bytes, contentType)), isForm: false };
  const pairs = kind === "form"
    ? pairsIn(bytes, contentType)
    : entriesOf(await parseMultipart(bytes, contentType));
  return await form(pairs);
}

function parseJson(text: string): unknown {
  if (isTooDeep(text)) throw brokenBody(`it is nested more than ${MAX_DEPTH} deep`);
  let data;
  try {
    data = JSON.parse(text);
  } catch (error) {
    throw brokenJson(error);
  }
  return /\d{16}/.test(text) ? JSON.parse(withLongNumbersAsText(text)) : data;
}

/** A whole number that would lose digits becomes text, which no rule for numbers takes for another. */
function withLongNumbersAsText(json: string): string {
  let inString = false;
  return json.replace(/\\.|"|-?\d[\d.eE+-]*/g, (token) => {
    if (token === '"') inString = !inString;
    const whole = inString ? undefined : /^(-?\d{16,})(\.0+)?$/.exec(token)?.[1];
    try {
      if (whole) toFloat(whole);
      return token;
    } catch {
      return `"${whole}"`;
    }
  });
}

function isTooDeep(json: string): boolean {
  for (let i = 0, depth = 0, inString = false; i < json.length; i++) {
    const char = json[i];
    if (char === '"') inString = !inString;
    else if (inString) i += char === "\\" ? 1 : 0;
    else if (char === "]" || char === "}") depth--;
    else if ((char === "[" || char === "{") && ++depth > MAX_DEPTH) return true;
  }
  return false;
}

/** A browser sends a file input that was left empty as a file with no name and no bytes. */
function entriesOf(form: FormData): [string, unknown][] {
  return [...form].filter(([, value]) => typeof value === "string" || value.name || value.size > 0);
}
