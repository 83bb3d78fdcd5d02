// From a body's bytes to text or pairs, in the charset that it declares. No error quotes the body.
import type { HonoRequest } from "hono";
import { KitError } from "../../errors/kit_error.ts";
import { InvalidInputError } from "../../errors/standard.ts";
import { show } from "../../internal/options.ts";
import { binary, encodingOf } from "../../internal/text/encoding.ts";
import { type Decoder, parsePairs } from "./_form.ts";

type Kind = "json" | "form" | "multipart";

export function kindOfBody(contentType: string): Kind | undefined {
  const type = contentType.split(";", 1)[0].trim().toLowerCase();
  if (/^application\/([\w.-]+\+)?json$/.test(type)) return "json";
  if (type === "application/x-www-form-urlencoded") return "form";
  return type === "multipart/form-data" ? "multipart" : undefined;
}

export function brokenBody(reason: string, cause?: unknown): KitError {
  const message = `the body cannot be read: ${reason}`;
  return new InvalidInputError(message, { code: "MALFORMED_BODY", cause, stack: false });
}

export function brokenJson(error: unknown): KitError {
  // The engine's message quotes the text.
  const position = / at position (\d+)/.exec((error as Error).message)?.[0] ?? "";
  return brokenBody(`it is not valid JSON${position}`);
}

export function unsupported(message: string): KitError {
  return new KitError(message, { status: 415, code: "UNSUPPORTED_MEDIA_TYPE", stack: false });
}

export function parameterOf(contentType: string, name: string): string | undefined {
  for (
    const [, key, quoted, bare] of contentType.matchAll(/;\s*([\w-]+)=(?:"([^"]*)"|([^;\s]*))/g)
  ) {
    if (key.toLowerCase() === name) return quoted ?? bare;
  }
  return undefined;
}

export async function bodyBytesOf(request: HonoRequest): Promise<Uint8Array<ArrayBuffer>> {
  try {
    return new Uint8Array(await request.arrayBuffer());
  } catch (cause) {
    if (
      request.raw.bodyUsed && cause instanceof TypeError &&
      /used|consumed|unusable/i.test(cause.message)
    ) {
      throw cause; // the program has read it through `c.req.raw`
    }
    throw brokenBody("it did not arrive whole", cause);
  }
}

export function decoderFor(charset = "utf-8", fatal = true): Decoder {
  let decoder;
  try {
    decoder = new TextDecoder(charset, { fatal, ignoreBOM: true });
  } catch {
    throw unsupported(`the charset ${show(charset)} is not known`);
  }
  const { encoding } = decoder;
  if (encoding !== "windows-1252") return decoder;
  // Unless it streams, Node 20 reads € and its neighbours as control characters.
  return { encoding, decode: (bytes: Uint8Array) => decoder.decode(bytes, { stream: true }) };
}

export function jsonText(bytes: Uint8Array, contentType: string): string {
  let decoder = decoderFor(parameterOf(contentType, "charset"));
  // JSON starts with ASCII, so its bytes tell the Unicode encodings apart better than a header does.
  const found = decoder.encoding.startsWith("utf-") || bytes[0] === 0xef
    ? encodingOf(bytes)
    : decoder.encoding;
  if (found !== decoder.encoding) decoder = decoderFor(found);
  try {
    return decoder.decode(bytes).replace(/^\ufeff/, "");
  } catch {
    throw brokenBody(`it is not valid ${decoder.encoding}`);
  }
}

/** The pairs of a URL-encoded body. */
export function pairsIn(bytes: Uint8Array, contentType: string, most?: number): [string, string][] {
  const decoder = decoderFor(parameterOf(contentType, "charset"));
  const text = binary(bytes).replace(/^\xef\xbb\xbf/, "");
  // `curl -d` calls anything a form. The JSON would become one field's name, and be left out.
  if (/^\s*(\{|\[(?!\w*\][^=&]*=))/.test(text)) {
    throw unsupported(
      "the body is JSON, but its Content-Type is application/x-www-form-urlencoded: send it as application/json",
    );
  }
  try {
    return parsePairs(text, decoder, most);
  } catch (error) {
    throw brokenBody((error as Error).message);
  }
}

export async function parseMultipart(
  bytes: Uint8Array<ArrayBuffer>,
  contentType: string,
): Promise<FormData> {
  const decoder = decoderFor(parameterOf(contentType, "charset"));
  const boundary = parameterOf(contentType, "boundary");
  if (!boundary) throw brokenBody("its Content-Type names no boundary");
  // Some runtimes give the parts that they could read, and say nothing of the rest.
  if (!binary(bytes.subarray(-1024)).includes(`--${boundary}--`)) {
    throw brokenBody("it does not end with its boundary");
  }
  const value = /^[\w'+.-]+$/.test(boundary) ? boundary : `"${boundary}"`;
  const headers = { "content-type": `multipart/form-data; boundary=${value}` };
  const form = await new Response(bytes, { headers }).formData().catch(() => {
    throw brokenBody("it is not valid multipart data");
  });
  // The runtime reads every part as UTF-8, and leaves U+FFFD where it could not.
  const isDamaged = [...form].some(([name, value]) => `${name}${value}`.includes("\ufffd"));
  if (isDamaged && !binary(bytes).includes("\xef\xbf\xbd")) {
    throw decoder.encoding === "utf-8"
      ? brokenBody("it is not valid utf-8")
      : unsupported(`multipart text must be UTF-8, not ${decoder.encoding}`);
  }
  return form;
}
