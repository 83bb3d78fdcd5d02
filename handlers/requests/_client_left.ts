// How each server tells that a request's client has left.
import { chain } from "../../errors/chain/chain.ts";
import { intercept } from "../../internal/globals/patch.ts";
import { setHidden } from "../../internal/values/markers.ts";
import { messageOf, peek } from "../../internal/values/peek.ts";
import { hasMethod } from "./_server_info.ts";

/** Whether a request's connection is gone, on Bun or Hono's adapter for Node. Deno does not tell. */
export function isCut(request: Request, serverInfo: unknown): boolean {
  if (hasMethod(serverInfo, "requestIP")) return request.signal.aborted;
  // On Node, reading `signal` would take the adapter off its fast path. HTTP/2 has a `stream`.
  const outgoing = peek(serverInfo, "outgoing");
  return !!outgoing && peek(peek(outgoing, "stream") ?? outgoing, "destroyed") === true;
}

/** On a Worker's request: the error with which its body has stopped short. */
const CUT_BY = /* @__PURE__ */ Symbol();

/** Workers use the same words for a client that leaves as for any other server, so the reading is watched. */
export function watchUpload(request: Request): void {
  if (!request.body) return;
  const readers = ["json", "text", "arrayBuffer", "bytes", "blob", "formData"];
  intercept(request, readers, (read) =>
    (read() as Promise<unknown>).catch((error) => {
      if (/^Network connection lost|client disconnected/.test(messageOf(error))) {
        setHidden(request, CUT_BY, error);
      }
      throw error;
    }));
}

/** How Node, and the parsers of bodies and forms that build on it, say that a body has stopped short. */
const CUT_SHORT =
  /^((request )?aborted|premature close|unexpected end of form)$|^failed to parse body/i;

/** Whether what was thrown says that the client of one of Node's requests has left during its upload. */
export function isCutUploadOf(incoming: unknown, thrown: unknown): boolean {
  // A call to another server fails in the same words. If `pipeline` ends the request for that, it
  // takes its socket away first.
  return peek(incoming, "aborted") === true && peek(incoming, "socket") !== null &&
    chain(thrown).some((layer) =>
      CUT_SHORT.test(messageOf(layer)) ||
      peek(layer, "name") === "SyntaxError" && !peek(incoming, "complete")
    );
}

/** Whether what a handler threw only says that its client has left. */
export function isAbortOf(request: Request, serverInfo: unknown, thrown: unknown): boolean {
  const layers = chain(thrown);
  const says = (words: RegExp) => layers.some((layer) => words.test(messageOf(layer)));
  // `Deno.serve` prints a warning once a request's `signal` has been read, so there it is not.
  if (
    Object(serverInfo) === serverInfo && "completed" in (serverInfo as object) &&
    "remoteAddr" in (serverInfo as object)
  ) {
    return says(/request has been cancel|^Cannot read (request )?body as underlying resource/) ||
      layers.some((layer) => peek(layer, "name") === "Http"); // only its server throws those
  }
  if (isCutUploadOf(peek(serverInfo, "incoming"), thrown)) return true;
  if (CUT_BY in request && layers.includes(request[CUT_BY])) return true;
  const { signal } = request;
  const isAbort = (layer: unknown) =>
    peek(layer, "name") === "AbortError" || layer === signal.reason;
  return signal?.aborted === true && (layers.some(isAbort) || says(CUT_SHORT));
}
