// Reads the fields of a request's body or query.
import type { HonoRequest } from "hono";
import { KitError } from "../../errors/kit_error.ts";
import { InvalidInputError } from "../../errors/standard.ts";
import { encodingOf } from "../../internal/files/encoding.ts";
import { show } from "../../internal/options/rules.ts";
import { binary } from "../../internal/text/binary.ts";
import { peek } from "../../internal/values/peek.ts";
import { MAX_DEPTH, nest, parsePairs } from "./_form.ts";

export interface Fields {
  data: unknown;
  /** Whether its values are all text or files, and a list of one looks like a single value. */
  isForm: boolean;
}

type Kind = "json" | "form" | "multipart";

function kindOf(contentType: string): Kind | undefined {
  const type = contentType.split(";", 1)[0].trim().toLowerCase();
  if (/^application\/([\w.-]+\+)?json$/.test(type)) return "json";
  if (type === "application/x-www-form-urlencoded") return "form";
  return type === "multipart/form-data" ? "multipart" : undefined;
}

/** Whether a request says that its body is of a kind that has fields. */
export function hasFields(request: Request): boolean {
  return kindOf(request.headers.get("content-type") ?? "") !== undefined;
}

export function brokenBody(reason: string, cause?: unknown): KitError {
  const message = `the body cannot be read: ${reason}`;
  return new InvalidInputError(message, { code: "MALFORMED_BODY", cause, stack: false });
}

/**
 * A 400 in place of what `c.req.json()` throws, which quotes the body. Undefined for anything else.
 */
export async function fromBrokenJson(
  request: HonoRequest,
  error: unknown,
): Promise<KitError | undefined> {
  if (!(error instanceof SyntaxError) || !request.bodyCache.text) return undefined;
  const again = await request.json().then(() => undefined, (again) => again);
  return peek(again, "message") === error.message ? brokenBody("it is not valid JSON") : undefined;
}

function unsupported(message: string): KitError {
  return new KitError(message, { status: 415, code: "UNSUPPORTED_MEDIA_TYPE", stack: false });
}

/** @throws {KitError} A 400. */
export function readQuery(url: string): Fields {
  const query = /\?([^#]*)/.exec(url.split("#", 1)[0])?.[1] ?? "";
  try {
    const bytes = /[^\0-\x7f]/.test(query) ? binary(new TextEncoder().encode(query)) : query;
    return { data: nest(parsePairs(bytes, decoderFor("utf-8"))), isForm: true };
  } catch (error) {
    const message = `the query cannot be read: ${(error as Error).message}`;
    throw new InvalidInputError(message, { code: "MALFORMED_QUERY", stack: false });
  }
}

/** @throws {KitError} A 400 or a 415. Neither quotes the body, which may hold secrets. */
export async function readBody(request: HonoRequest): Promise<Fields> {
  if (request.raw.bodyUsed && Object.keys(request.bodyCache).length === 0) {
    throw new TypeError("Cannot validate the body: it was read through c.req.raw, and is gone");
  }
  const contentType = request.header("content-type") ?? "";
  const kind = kindOf(contentType);
  // Hono keeps only the form that was asked for first, and would make other bytes of this one.
  if (request.bodyCache.formData && !request.bodyCache.arrayBuffer) {
    return { data: reading(nest, entriesOf(await request.formData())), isForm: true };
  }
  const bytes = new Uint8Array(
    await request.arrayBuffer().catch((cause) => {
      throw brokenBody("it did not arrive whole", cause);
    }),
  );
  // So that the client is told which fields are required.
  if (bytes.length === 0) return { data: {}, isForm: kind !== "json" };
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
  const charset = parameterOf(contentType, "charset");
  if (kind === "json") return { data: parseJson(bytes, charset), isForm: false };
  const decoder = decoderFor(charset ?? "utf-8");
  const pairs = kind === "form"
    ? reading((text) => parsePairs(text, decoder), binary(bytes).replace(/^\xef\xbb\xbf/, ""))
    : await parseMultipart(bytes, parameterOf(contentType, "boundary"), decoder);
  return { data: reading(nest, pairs), isForm: true };
}

function reading<In, Out>(parse: (input: In) => Out, input: In): Out {
  try {
    return parse(input);
  } catch (error) {
    throw brokenBody((error as Error).message);
  }
}

function parameterOf(contentType: string, name: string): string | undefined {
  for (
    const [, key, quoted, bare] of contentType.matchAll(/;\s*([\w-]+)=(?:"([^"]*)"|([^;\s]*))/g)
  ) {
    if (key.toLowerCase() === name) return quoted ?? bare;
  }
  return undefined;
}

function decoderFor(charset: string): TextDecoder {
  try {
    return new TextDecoder(charset, { fatal: true, ignoreBOM: true });
  } catch {
    throw unsupported(`the charset ${show(charset)} is not known`);
  }
}

function parseJson(bytes: Uint8Array, charset = "utf-8"): unknown {
  // JSON starts with ASCII, so its bytes tell the Unicode encodings apart better than a header
  // does.
  const isUnicode = decoderFor(charset).encoding.startsWith("utf-") || bytes[0] === 0xef;
  const decoder = decoderFor(isUnicode ? encodingOf(bytes) : charset);
  let text, data;
  try {
    text = decoder.decode(bytes).replace(/^\ufeff/, "");
  } catch {
    throw brokenBody(`it is not valid ${decoder.encoding}`);
  }
  if (isTooDeep(text)) throw brokenBody(`it is nested more than ${MAX_DEPTH} deep`);
  try {
    data = JSON.parse(text);
  } catch (error) {
    // The engine's message quotes the text.
    const position = / at position (\d+)/.exec((error as Error).message)?.[0] ?? "";
    throw brokenBody(`it is not valid JSON${position}`);
  }
  return data;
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

async function parseMultipart(
  bytes: Uint8Array<ArrayBuffer>,
  boundary: string | undefined,
  decoder: TextDecoder,
): Promise<[string, unknown][]> {
  if (!boundary) throw brokenBody("its Content-Type names no boundary");
  // Some runtimes give the parts that they could read, and say nothing of the rest.
  if (!binary(bytes.subarray(-1024)).includes(`--${boundary}--`)) {
    throw brokenBody("it does not end with its boundary");
  }
  const value = /^[\w'+.-]+$/.test(boundary) ? boundary : `"${boundary}"`;
  const headers = { "content-type": `multipart/form-data; boundary=${value}` };
  const pairs = entriesOf(
    await new Response(bytes, { headers }).formData().catch(() => {
      throw brokenBody("it is not valid multipart data");
    }),
  );
  // The runtime reads every part as UTF-8, and leaves U+FFFD where it could not.
  const isDamaged = pairs.some(([name, value]) => `${name}${value}`.includes("\ufffd"));
  if (isDamaged && !binary(bytes).includes("\xef\xbf\xbd")) {
    throw decoder.encoding === "utf-8"
      ? brokenBody("it is not valid utf-8")
      : unsupported(`multipart text must be UTF-8, not ${decoder.encoding}`);
  }
  return pairs;
}

/** A browser sends a file input that was left empty as a file with no name and no bytes. */
function entriesOf(form: FormData): [string, unknown][] {
  return [...form].filter(([, value]) => typeof value === "string" || value.name || value.size > 0);
}
