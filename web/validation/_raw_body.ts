// Hono's own ways to read a body take every one for UTF-8, and a broken one for the server's fault.
import type { HonoRequest } from "hono";
import type { KitError } from "../../errors/kit_error.ts";
import {
  bodyBytesOf,
  brokenJson,
  decoderFor,
  jsonText,
  kindOfBody,
  pairsIn,
  parameterOf,
  parseMultipart,
  unsupported,
} from "./_decode.ts";

/** The 400 for each `SyntaxError` of `c.req.json()`. A handler may catch that, so it is not replaced. */
export const brokenBodies: WeakMap<object, KitError> = /* @__PURE__ */ new WeakMap();

const subclasses = /* @__PURE__ */ new WeakMap<object, object>();

/** Has `json`, `text`, `formData` and `parseBody` obey the charset, and fail with a 400 or a 415. */
export function readStrictly(request: HonoRequest): void {
  if (request.method === "GET" || request.method === "HEAD") return;
  const base = Object.getPrototypeOf(request);
  if (!subclasses.has(base)) {
    const subclass = subclassOf(base);
    subclasses.set(base, subclass).set(subclass, subclass);
  }
  Object.setPrototypeOf(request, subclasses.get(base)!);
}

function subclassOf(base: HonoRequest): object {
  const methods: ThisType<HonoRequest> & Record<string, unknown> = {
    async text() {
      if (this.bodyCache.text) return await base.text.call(this);
      const charset = parameterOf(typeOf(this), "charset");
      return decoderFor(charset, false).decode(await bodyBytesOf(this)).replace(/^\ufeff/, "");
    },
    async json() {
      const text = await this.bodyCache.text ?? jsonText(await bodyBytesOf(this), typeOf(this));
      try {
        return JSON.parse(text);
      } catch (error) {
        brokenBodies.set(error as object, brokenJson(error));
        throw error;
      }
    },
    formData() {
      return formOf(this);
    },
    async parseBody(options: never) {
      if (/form|multipart/.test(`${kindOfBody(typeOf(this))}`)) await formOf(this);
      return await base.parseBody.call(this, options);
    },
  };
  return Object.setPrototypeOf(methods, base);
}

/** A charset that nobody knows is ignored here, as it is by Hono. */
function typeOf(request: HonoRequest): string {
  const type = request.header("content-type") ?? "";
  try {
    if (/charset/i.test(type)) decoderFor(parameterOf(type, "charset"));
    return type;
  } catch {
    return type.replace(/charset=/gi, "unknown=");
  }
}

async function formOf(request: HonoRequest): Promise<FormData> {
  const { bodyCache } = request;
  if (bodyCache.formData) return await bodyCache.formData;
  const type = typeOf(request);
  const kind = kindOfBody(type);
  if (kind !== "form" && kind !== "multipart") {
    throw unsupported("the body must be URL-encoded or multipart");
  }
  const bytes = await bodyBytesOf(request);
  const form = kind === "form" ? new FormData() : await parseMultipart(bytes, type);
  for (const [name, value] of kind === "form" ? pairsIn(bytes, type, -1) : []) {
    form.append(name, value);
  }
  bodyCache.formData = Promise.resolve(form) as never;
  return form;
}
